using GhcLink.Analysis;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class SweepCommand : Command
{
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
        var points = new SweepPoints(config.Values, Terminal.Warn);
        var standard = new SweepOptions();
        var plan = new SweepPlan(
            points.Links,
            new SweepOptions
            {
                Precision = parsed.Get(precision, text => Quantity.Real(text)) ?? standard.Precision,
                MaxBits = parsed.Get(maxBits, Quantity.Int64) ?? Math.Min(standard.MaxBits, points.MostBits),
                BerFloor = parsed.Get(floor, text => Quantity.Real(text)),
                Threads = parsed.Get(threads, Quantity.Int32),
            }
        );
        BadInput.ThrowIf(
            plan.Options.BerFloor is not null && plan.Points.All(point => point.IsCoded),
            floor.Name,
            "is for uncoded curves; a coded one spends little below its --target-bler"
        );
        Terminal.Messages.WarnOf(plan.Points.Select(Describe.NothingToTrack).OfType<string>().FirstOrDefault());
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
            [settings.ConfigPath(parsed), .. points.Inputs],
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
            "snr" => setting.WithDefault(SweepPoints.DefaultSnrs),
            "fading" => setting.WithDefault("block; jakes with prediction, tracking, HARQ, --mcs auto or multipath"),
            "sample-rate" => setting with { Help = "Samples per second of link time, for hertz and goodput [1M]" },
            _ => setting,
        };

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
}
