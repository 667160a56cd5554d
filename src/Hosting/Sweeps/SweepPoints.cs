namespace GhcLink.Hosting;

/// <summary>The points that a sweep's lists of values stand for, with the defaults that suit a sweep.</summary>
internal sealed class SweepPoints(SettingValues given, Action<string> warn)
{
    public const string DefaultSnrs = "0:2:30";

    private const long DefaultSlots = 10_000;

    private readonly List<RunConfig> points = SettingGrid.Expand(
        given.Over(Defaults(given)),
        Analysis.SweepPlan.MaxPoints,
        warn
    );

    public IEnumerable<LinkSettings> Links => WithDistinctNames(WithDistinctProfiles([.. points.Select(LinkOf)]));

    /// <summary>The files that they name.</summary>
    public IEnumerable<string> Inputs => points.SelectMany(point => point.Inputs).Distinct();

    /// <summary>The most bits that a point should take, unless the user says otherwise.</summary>
    public long MostBits => points.Max(SlotBudget);

    /// <summary>A coded point carries the sample rate that its goodput is stated at.</summary>
    private static LinkSettings LinkOf(RunConfig point) =>
        point.Link is { IsCoded: true, IsOfdm: false }
            ? point.Link with { Impairments = point.Link.Impairments with { SampleRate = point.Run.SampleRate } }
            : point.Link;

    /// <summary>A narrow band would spend minutes on the bits that a wide one sends in seconds.</summary>
    private static long SlotBudget(RunConfig point) =>
        point.Link.IsOfdm
            ? DefaultSlots * point.Link.MostQamSymbols * int.Log2(point.Link.FixedQam ?? 256)
            : long.MaxValue;

    /// <summary>Files of one name in several folders must not pass for one curve.</summary>
    private static LinkSettings[] WithDistinctProfiles(LinkSettings[] points)
    {
        string?[] rays = [.. points.Select(point => point.ProfileChoice.Rays).Distinct()];
        BadInput.ThrowIf(
            rays.DistinctBy(Path.GetFileName).Count() < rays.Length,
            "--rays",
            "two files have one name, and their curves could not be told apart; rename one"
        );
        string?[] sources = [.. points.Select(point => point.ProfileChoice.Source).Distinct()];
        return Array.ConvertAll(
            points,
            point =>
                point is { Profile: { } profile, ProfileChoice.Source: string source }
                && sources.Count(other => Path.GetFileName(other) == Path.GetFileName(source)) > 1
                    ? point with { Profile = new($"{source} (profile {sources.IndexOf(source) + 1})", profile.Paths) }
                    : point
        );
    }

    /// <summary>
    /// Block fading converges far sooner, but if one curve needs a history all get it, so that they share their fades.
    /// </summary>
    private static SettingValues Defaults(SettingValues given) =>
        new()
        {
            ["snr"] = new(DefaultSnrs, "--snr"),
            ["fading"] = new(NeedsHistory(given) ? "jakes" : "block", "--fading"),
        };

    /// <summary>
    /// Block fading would give each retransmission a fresh fade, which flatters HARQ, and has no slow fades for an
    /// outer loop to follow. Nor has it paths.
    /// </summary>
    private static bool NeedsHistory(SettingValues given)
    {
        string[] Listed(string setting) =>
            given.GetValueOrDefault(setting)?.Text.ToLowerInvariant().Split(',', StringSplitOptions.TrimEntries) ?? [];
        return Listed("predictor").Any(name => name is "wiener" or "adaptive")
            || Listed("codebook").Contains(Tx.Codebooks.Tracking)
            || Listed("profile").Any(name => name != "flat")
            || given.ContainsKey("rays")
            || Listed("mimo-correlation").Any(level => level != "low")
            || Listed("mcs").Contains("auto")
            || Listed("report-period").Any(frames => frames != "1")
            || Listed("harq").Any(most => most != "1");
    }

    /// <summary>An edited copy of a codebook often keeps its name, and the two curves must not pass for one.</summary>
    private static IEnumerable<LinkSettings> WithDistinctNames(LinkSettings[] points)
    {
        LinkSettings[] books = [.. points.DistinctBy(point => point.Codebook)];
        static string Name(LinkSettings point) => point.CustomCodebook?.Name ?? point.Codebook;
        Dictionary<string, Codebook?> renamed = books
            .Index()
            .ToDictionary(
                book => book.Item.Codebook,
                book =>
                {
                    string file = Path.GetFileName(book.Item.Codebook);
                    LinkSettings[] twins =
                    [
                        .. books.Where(other => other != book.Item && Name(other) == Name(book.Item)),
                    ];
                    return book.Item.CustomCodebook is not Codebook custom || twins.Length == 0
                        ? book.Item.CustomCodebook
                        : new Codebook(
                            twins.Any(twin => Path.GetFileName(twin.Codebook) == file)
                                ? $"{custom.Name} (codebook {book.Index + 1})"
                                : $"{custom.Name} ({file})",
                            custom
                        );
                }
            );
        return points.Select(point => point with { CustomCodebook = renamed[point.Codebook] });
    }
}
