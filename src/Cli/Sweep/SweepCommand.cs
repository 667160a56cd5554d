using System.CommandLine;
using GhcLink.Analysis;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class SweepCommand : Command
{
    private const long DefaultSlots = 10_000;

    private const string DefaultSnrs = "0:2:30";

    private readonly SettingFlags settings = new(SettingTable.For(SettingUse.Link).Select(WithOwnDefault));
    private readonly SweepOutput.Flags output = new();
    private readonly Option<string> precision = Text(
        "--precision",
        "share",
        "End a point when its interval's half-width is this share of its BER or BLER [0.05]"
    );
    private readonly Option<string> maxBits = Text(
        "--max-bits",
        "n",
        "End a point after this many bits [1e9; with ofdm, at most those of 10,000 slots]"
    );
    private readonly Option<string> floor = Text(
        "--ber-floor",
        "ber",
        "End an uncoded point, and its curve in the plot, once the BER is surely below this [none]"
    );
    private readonly Option<string> threads = Text(
        "--threads",
        "n",
        "Threads to use; the results do not depend on it [all cores]"
    );
    private readonly Option<string> shard = Text(
        "--shard",
        "K/N",
        "Run only part K of N, counting from 0, for merge to join"
    );
    private readonly Option<bool> resume = Switch("--resume", "Keep the points that --out already holds");

    public SweepCommand()
        : base(
            "sweep",
            "Measure BER, BLER and throughput curves. Each option of the link takes a list: a,b or FIRST:STEP:LAST"
        )
    {
        this.AddAll([.. settings.Options, .. output.Options, precision, maxBits, floor, threads, shard, resume]);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        ConfigFile config = settings.Read(parsed);
        BadInput.ThrowIf(
            config.Changes is not null,
            settings.ConfigPath(parsed)!,
            "has 'changes', which only run can use"
        );
        List<RunConfig> points = SettingGrid.Expand(
            config.Values.Over(Defaults(config.Values)),
            SweepPlan.MaxPoints,
            Terminal.Warn
        );
        var standard = new SweepOptions();
        var plan = new SweepPlan(
            WithDistinctNames(WithDistinctProfiles([.. points.Select(LinkOf)])),
            new SweepOptions
            {
                Precision = parsed.Get(precision, text => Quantity.Real(text)) ?? standard.Precision,
                MaxBits = parsed.Get(maxBits, Quantity.Int64) ?? Math.Min(standard.MaxBits, points.Max(SlotBudget)),
                BerFloor = parsed.Get(floor, text => Quantity.Real(text)),
                Threads = parsed.Get(threads, Quantity.Int32),
            }
        );
        BadInput.ThrowIf(
            plan.Options.BerFloor is not null && plan.Points.All(point => point.IsCoded),
            floor.Name,
            "is for uncoded curves; a coded one spends little below its --target-bler"
        );
        if (plan.Points.Select(Describe.NothingToTrack).OfType<string>().FirstOrDefault() is string futile)
        {
            Terminal.Warn(futile);
        }

        Shard part = parsed.Get(shard, Shard.Parse) ?? Shard.Whole;
        BadInput.ThrowIf(
            !parsed.GetValue(resume)
                && !parsed.GetValue(output.Force)
                && parsed.GetValue(output.Out) is [_, ..] existing
                && new FileInfo(existing) is { Exists: true, Length: > 0, LinkTarget: null },
            "--out",
            $"{parsed.GetValue(output.Out)} exists; add --resume to go on with it, or --force to overwrite it"
        );
        var files = new SweepOutput(
            output,
            parsed,
            [settings.ConfigPath(parsed), .. points.SelectMany(point => point.Inputs).Distinct()],
            parsed.GetValue(resume) ? plan.Id : null
        );
        var journal = new SweepJournal(files.ResultsFile, plan, part);
        if (parsed.GetValue(resume))
        {
            journal.Resume();
        }

        bool finished = Measure(plan, journal, interrupts);
        SweepAxis axis = config.Values.ContainsKey("ebn0") ? SweepAxis.Ebn0 : SweepAxis.Snr;
        files.Write(journal.Rows, plan.Layout, axis);
        if (!finished)
        {
            Terminal.Say(
                $"stopped with {journal.Remaining().Length} points to go"
                    + (files.ResultsFile is null ? "" : "; add --resume to go on")
            );
        }
        else if (part == Shard.Whole)
        {
            try
            {
                files.Headline(journal.Rows, axis, new CrossingSearch(plan, axis, interrupts.Token));
            }
            catch (OperationCanceledException) when (interrupts.Token.IsCancellationRequested)
            {
                files.Headline(journal.Rows, axis);
            }
        }

        return ExitCode.Done;
    }

    private static Setting WithOwnDefault(Setting setting) =>
        setting.Name switch
        {
            "snr" => setting.WithDefault(DefaultSnrs),
            "fading" => setting.WithDefault("block; jakes with prediction, tracking, HARQ, --mcs auto or multipath"),
            "sample-rate" => setting with { Help = "Samples per second of link time, for hertz and goodput [1M]" },
            _ => setting,
        };

    /// <summary>A coded point carries the sample rate that its goodput is stated at.</summary>
    private static LinkSettings LinkOf(RunConfig point) =>
        point.Link is { IsCoded: true, IsOfdm: false }
            ? point.Link with { Impairments = point.Link.Impairments with { SampleRate = point.Run.SampleRate } }
            : point.Link;

    /// <summary>A narrow band would spend minutes on the bits that a wide one sends in seconds.</summary>
    private static long SlotBudget(RunConfig point) =>
        point.Link.IsOfdm
            ? DefaultSlots * point.Link.FrameSymbols * int.Log2(point.Link.FixedQam ?? 256)
            : long.MaxValue;

    /// <summary>Files of one name in several folders must not pass for one curve.</summary>
    private static LinkSettings[] WithDistinctProfiles(LinkSettings[] points)
    {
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

    private static bool Measure(SweepPlan plan, SweepJournal journal, Interrupts interrupts)
    {
        int[] remaining = journal.Remaining();
        var scheduler = new SweepScheduler([.. remaining.Select(point => plan.Points[point])], plan.Options);
        interrupts.BeginOutput();
        journal.Tidy();
        using var progress = new ProgressLine(() =>
            (scheduler.Progress.Ended, scheduler.Progress.Done, remaining.Length)
        );
        CancellationToken stop = interrupts.Token;
        try
        {
            // The theory of a large codebook takes seconds and cannot be cancelled, so a stop does not wait for it.
            Task.Run(
                    () => scheduler.Run(result => journal.Add(result with { Point = remaining[result.Point] }), stop),
                    stop
                )
                .WaitAsync(stop)
                .GetAwaiter()
                .GetResult();
            return true;
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            journal.Close();
            return false;
        }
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
            || Listed("mimo-correlation").Any(level => level != "low")
            || Listed("mcs").Contains("auto")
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
