using System.Text;
using GhcLink.Analysis;

namespace GhcLink.Hosting;

/// <summary>
/// Keeps a sweep's finished points safe on disk. Rows are appended as they come, and put in order at the end.
/// </summary>
internal sealed class SweepJournal(string? path, SweepPlan plan, Shard shard)
{
    private readonly Dictionary<int, SweepRow> rows = [];
    private readonly Lock gate = new();
    private bool closed;

    public IReadOnlyCollection<SweepRow> Rows => rows.Values;

    public int[] Remaining() =>
        [.. Enumerable.Range(0, plan.Points.Count).Where(point => shard.Has(point) && !rows.ContainsKey(point))];

    /// <summary>Takes the points that an earlier run of the same sweep finished.</summary>
    public void Resume()
    {
        if (path is null || new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return;
        }

        foreach (SweepRow row in SweepFile.Parse(UserText.ReadFile(path), path))
        {
            BadInput.ThrowIf(
                row["sweep"] != plan.Id,
                path,
                $"was made with other settings ({Difference(row)}); repeat them, or write to another file"
            );
            BadInput.ThrowIf(
                row["shard"] != shard.ToString(),
                path,
                $"holds shard {row["shard"]}, and this is shard {shard}"
            );
            rows[row.Point] = row;
        }
    }

    public void Add(SweepResult result)
    {
        SweepRow row = SweepRow.From(result, plan, shard);
        lock (gate)
        {
            if (!closed && rows.TryAdd(result.Point, row) && path is not null)
            {
                using var file = new FileStream(path, FileMode.Append);
                file.Write(Encoding.UTF8.GetBytes(row.ToCsv()));
                file.Flush(flushToDisk: true);
            }
        }
    }

    /// <summary>Takes no more rows. A point that ends after a stop is left for a resumed run.</summary>
    public void Close()
    {
        lock (gate)
        {
            closed = true;
        }
    }

    /// <summary>Writes the file afresh, clean and in order.</summary>
    public void Tidy()
    {
        if (path is not null)
        {
            AtomicFile.Write(path, SweepFile.Format(Rows, plan.Layout));
        }
    }

    private string Difference(SweepRow row)
    {
        if (row.Layout != plan.Layout)
        {
            return row.Layout.Version > plan.Layout.Version
                ? $"{row.Layout.Adds} only there"
                : $"{plan.Layout.Adds} only here";
        }

        string[] here = row.Point < plan.Points.Count ? SweepRow.SettingCells(plan.Points[row.Point], plan.Layout) : [];
        return here.Zip(plan.Layout.Columns)
            .Where(cell => cell.First != row[cell.Second])
            .Select(cell => $"{cell.Second} {row[cell.Second]} there, {cell.First} here")
            .FirstOrDefault()
            ?? "other points, --precision, --max-bits, --ber-floor, or contents of a codebook, trace or ray file";
    }
}
