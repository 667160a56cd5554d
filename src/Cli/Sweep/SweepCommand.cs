using GhcLink.Analysis;

namespace GhcLink.Cli;

internal sealed class SweepCommand : CurveCommand
{
    private readonly SettingFlags settings = new(SettingTable.For(SettingUse.Link).Select(WithOwnDefault));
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
        this.AddAll([.. settings.Options, .. OutputFlags, precision, maxBits, floor, threads, shard, resume]);
    }

    protected override void Run()
    {
        ConfigFile config = settings.Read(Parsed);
        BadInput.ThrowIf(
            config.Changes is not null,
            settings.ConfigPath(Parsed)!,
            "has 'changes', which only run can use"
        );
        var points = new SweepPoints(config.Values, Terminal.Warn);
        var standard = new SweepOptions();
        var plan = new SweepPlan(
            points.Links,
            new SweepOptions
            {
                Precision = Parsed.Get(precision, text => Quantity.Real(text)) ?? standard.Precision,
                MaxBits = Parsed.Get(maxBits, Quantity.Int64) ?? Math.Min(standard.MaxBits, points.MostBits),
                BerFloor = Parsed.Get(floor, text => Quantity.Real(text)),
                Threads = Parsed.Get(threads, Quantity.Int32),
            }
        );
        BadInput.ThrowIf(
            plan.Options.BerFloor is not null && plan.Points.All(point => point.IsCoded),
            floor.Name,
            "is for uncoded curves; a coded one spends little below its --target-bler"
        );
        Terminal.Messages.WarnOf(plan.Points.Select(Describe.NothingToTrack).OfType<string>().FirstOrDefault());
        Shard part = Parsed.Get(shard, Shard.Parse) ?? Shard.Whole;
        BadInput.ThrowIf(
            !Parsed.GetValue(resume)
                && !Parsed.GetValue(ForceFlag)
                && Parsed.GetValue(OutFlag) is [_, ..] existing
                && new FileInfo(existing) is { Exists: true, Length: > 0, LinkTarget: null },
            "--out",
            $"{Parsed.GetValue(OutFlag)} exists; add --resume to go on with it, or --force to overwrite it"
        );
        ClaimOutputs([settings.ConfigPath(Parsed), .. points.Inputs], Parsed.GetValue(resume) ? plan.Id : null);
        var journal = new SweepJournal(ResultsFile, plan, part);
        if (Parsed.GetValue(resume))
        {
            journal.Resume();
        }

        Terminal.Messages.WarnOf([.. IdleOptions.OfSweep(config.Values, plan.Points), IdleTarget(plan.Points, part)]);
        DescribeChannel.AnnounceRays(plan.Points, Terminal.Messages);
        bool finished = Measure(plan, journal);
        SweepAxis axis = config.Values.ContainsKey("ebn0") ? SweepAxis.Ebn0 : SweepAxis.Snr;
        SweepRow[] rows = [.. journal.Rows.Select(row => row.LabelledBy(plan.Points[row.Point]))];
        Write(rows, plan.Layout, axis);
        if (!finished)
        {
            Terminal.Say(
                $"stopped with {journal.Remaining().Length} points to go"
                    + (ResultsFile is null ? "" : "; add --resume to go on")
            );
        }
        else if (part == Shard.Whole)
        {
            try
            {
                Headline(rows, axis, new CrossingSearch(plan, axis, Interrupts.Token));
            }
            catch (OperationCanceledException) when (Interrupts.Token.IsCancellationRequested)
            {
                Headline(rows, axis);
            }
        }
    }

    private static Setting WithOwnDefault(Setting setting) =>
        setting.Name switch
        {
            "snr" => setting.WithDefault(SweepPoints.DefaultSnrs),
            "fading" => setting.WithDefault("block; jakes with prediction, tracking, HARQ, --mcs auto or multipath"),
            "sample-rate" => setting with { Help = "Samples per second of link time, for hertz and goodput [1M]" },
            _ => setting,
        };

    private string? IdleTarget(IEnumerable<LinkSettings> points, Shard part) =>
        Parsed.GetValue(TargetFlag) is null ? null
        : points.All(point => point.IsCoded) ? IdleOptions.Warning(TargetFlag.Name, "every curve is coded")
        : part != Shard.Whole ? IdleOptions.Warning(TargetFlag.Name, "a shard has no whole curve; give it to merge")
        : null;

    private bool Measure(SweepPlan plan, SweepJournal journal)
    {
        int[] remaining = journal.Remaining();
        var scheduler = new SweepScheduler([.. remaining.Select(point => plan.Points[point])], plan.Options);
        Terminal.Messages.WarnOf(SweepMemory.Risk([.. plan.Points], plan.Options, MemoryLimit.OfProcess));
        if (scheduler.Threads < (plan.Options.Threads ?? Environment.ProcessorCount))
        {
            Terminal.Messages.Note($"memory has room for only {Describe.Some(scheduler.Threads, "thread")}");
        }

        Interrupts.BeginOutput();
        journal.Tidy();
        using var progress = new ProgressLine(() =>
            (scheduler.Progress.Ended, scheduler.Progress.Done, remaining.Length)
        );
        CancellationToken stop = Interrupts.Token;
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
