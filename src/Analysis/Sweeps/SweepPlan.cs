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
        (Options, Layout) = (options, SweepLayout.For(given));

        // A file counts by its contents and not its path, so shards may run in different folders.
        Dictionary<Codebook, string> contents = [];
        string Contents(Codebook? codebook) =>
            codebook is null
                ? ""
                : contents.GetValueOrDefault(codebook)
                    ?? (
                        contents[codebook] = SweepRow.Digest(
                            string.Concat(
                                codebook
                                    .SelectMany(entry => entry.ToMatrix().Enumerate())
                                    .Select(weight => Invariant($"{weight.Real} {weight.Imaginary} "))
                            )
                        )
                    );
        var described = given
            .Select(point =>
                (
                    Point: point,
                    Text: string.Join(',', SweepRow.SettingCells(point, Layout))
                        + Invariant(
                            $",{Contents(point.CustomCodebook)},{point.ChannelGroup.ChannelTraceHash}{Paths(point)}\n"
                        )
                )
            )
            .DistinctBy(each => each.Text)
            .ToList();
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

    private static string Paths(LinkSettings point) =>
        point.Profile?.Paths.Select(path => Invariant($"{path.DelaySeconds} {path.PowerDb} {path.RayDoppler}"))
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
