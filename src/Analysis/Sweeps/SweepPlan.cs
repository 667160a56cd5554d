using System.Globalization;
using static System.FormattableString;

namespace GhcLink.Analysis;

/// <summary>The points of a sweep and its stopping rule: everything that decides its results.</summary>
internal sealed class SweepPlan
{
    public const int MaxPoints = 100_000;

    public SweepPlan(IEnumerable<LinkSettings> points, SweepOptions options)
    {
        options.Check();
        LinkSettings[] given = [.. points];
        Options = options;
        Layout = SweepLayout.For(given);

        // A file counts by its contents and not its path, so shards may run in different folders.
        Dictionary<Codebook, string> digests = given
            .Select(point => point.CustomCodebook)
            .OfType<Codebook>()
            .Distinct()
            .ToDictionary(codebook => codebook, Digest);
        string Describe(LinkSettings point)
        {
            string codebook = point.CustomCodebook is null ? "" : digests[point.CustomCodebook];
            return string.Join(',', SweepRow.SettingCells(point, Layout))
                + Invariant($",{codebook},{point.ChannelGroup.ChannelTraceHash}{Paths(point)}\n");
        }

        (LinkSettings Point, string Text)[] described =
        [
            .. given.Zip(given.Select(Describe)).DistinctBy(each => each.Second),
        ];
        Points = [.. described.Select(each => each.Point)];
        string floor = options.BerFloor is double ber ? Invariant($",{ber}") : "";
        Id = SweepRow.Digest(
            Invariant($"{options.Precision},{options.MaxBits}{floor}\n")
                + string.Concat(described.Select(each => each.Text))
        );
    }

    public IReadOnlyList<LinkSettings> Points { get; }

    public SweepOptions Options { get; }

    public SweepLayout Layout { get; }

    /// <summary>Equal for two plans just when they give the same results.</summary>
    public string Id { get; }

    private static string Digest(Codebook codebook)
    {
        IEnumerable<Complex> weights = codebook.SelectMany(entry => entry.ToMatrix().Enumerate());
        return SweepRow.Digest(string.Concat(weights.Select(w => Invariant($"{w.Real} {w.Imaginary} "))));
    }

    private static string Paths(LinkSettings point) =>
        point.ChannelModel?.MeanProfile?.Paths.Select(path =>
            Invariant($"{path.DelaySeconds} {path.PowerDb} {path.RayDoppler}")
        )
            is { } paths
            ? "," + SweepRow.Digest(string.Join(',', paths))
            : "";
}

/// <summary>
/// Part <paramref name="Index"/> of <paramref name="Count"/>, from 0: every Count-th point of a sweep.
/// </summary>
internal readonly record struct Shard(int Index, int Count)
{
    public static readonly Shard Whole = new(0, 1);

    /// <summary>K/N as typed, or "K of N" as stored, where a spreadsheet would make a date of the former.</summary>
    public static Shard Parse(string text) =>
        text.Split(["/", " of "], StringSplitOptions.TrimEntries) is [var k, var n]
        && int.TryParse(k, NumberStyles.None, null, out int index)
        && int.TryParse(n, NumberStyles.None, null, out int count)
        && index < count
        && count <= SweepPlan.MaxPoints
            ? new Shard(index, count)
            : throw new FormatException(
                $"{Wording.Quote(text)} is not a shard; use K/N with K from 0 to N - 1, such as 0/4"
            );

    public bool Has(int point) => point % Count == Index;

    public override string ToString() => Invariant($"{Index} of {Count}");
}
