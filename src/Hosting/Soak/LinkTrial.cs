using GhcLink.Channel;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Hosting;

/// <summary>
/// One link with a random waveform and settings, run under random stalls, changes and pauses until a random stop. Every
/// frame must come out once and in order, and the newest must equal what the same stages give on one thread.
/// </summary>
internal sealed class LinkTrial : SoakTrial
{
    private readonly Link link;
    private readonly LinkSettings initial;
    private readonly List<(long Frame, Func<LinkSettings, LinkSettings> Change)> changes = [];
    private readonly Queue<FrameMetrics> newest = new();
    private long admitted;
    private long received;

    public LinkTrial(int seed)
        : base(seed)
    {
        (bool pilots, bool coded) = (Random.Next(3) == 0, Random.Next(3) == 0);
        var radio = new LinkSettings
        {
            Seed = (ulong)seed,
            Antennas = Pick(1, 4, 4, 8),
            ReceiveAntennas = Pick(1, 1, 2, 4),
            Mcs = coded ? 0 : null,
            Fading = Pick(FadingKind.Jakes, FadingKind.Jakes, FadingKind.Block, FadingKind.None),
            Csi = pilots ? CsiMode.Pilots : CsiMode.Perfect,
            FeedbackBer = Pick(0, 0, 0.01, 0.2),
        };
        initial = RandomChange(pilots, FadingKind.Block)(
            Random.Next(4) == 0
                ? WithSmallSlots(radio)
                : radio with
                {
                    FrameSymbols = coded ? Pick(64, 150, 256, 1024) : Pick(2, 30, 256, 1024),
                }
        );
        link = new Link(
            initial,
            new RunOptions
            {
                QueueDepth = Pick(1, 2, 16, 64),
                Threads = Pick<int?>(null, null, 1, 2, 3, 6),
                Paced = Random.Next(4) == 0,
                SampleRate = Pick(1e5, 1e7, 1e9),
            }
        );
        link.InsertAfter(LinkStage.Source, Stage.From<Frame>(_ => admitted++)).Observe(Check);
        foreach (
            string stage in link
                .Stages.Names.Intersect(["scheduler", "encoder", "overlap", "smoother", "decoder"])
                .Where(_ => Random.Next(4) == 0)
        )
        {
            var stalls = new Random(Random.Next());
            link.Stages.InsertAfter(stage, Stage.From<Frame>(_ => Stall(stalls)));
        }

        foreach (LinkStage stage in Enum.GetValues<LinkStage>().Where(_ => Random.Next(4) == 0))
        {
            var stalls = new Random(Random.Next());
            _ = Random.Next(6) switch
            {
                0 => Splice(stage, stalls),
                1 => link.InsertAfter(stage, Stage.From<Frame>(_ => StallAsync(stalls))),
                _ => link.InsertAfter(stage, Stage.From<Frame>(_ => Stall(stalls))),
            };
        }
    }

    public override long Frames => Volatile.Read(ref received);

    public override int Changes => changes.Count;

    public override void Run(TimeSpan longest, CancellationToken cutShort)
    {
        Task<LinkStatus> run = link.RunAsync(CancellationToken.None);
        DisturbAndStop(run, longest, link.Stop, cutShort);
        LinkStatus summary = run.Result;
        Expect(
            admitted == received && summary.Frames == received,
            $"{admitted} frames went in, {received} came out and {summary.Frames} were counted"
        );
        CompareWithOneThread();
    }

    private static Task StallAsync(Random stalls) =>
        stalls.Next(500) == 0 ? Task.Delay(stalls.Next(4)) : Task.CompletedTask;

    private Link Splice(LinkStage place, Random stalls)
    {
        var (outward, inward) = (Channels.CreateBounded<Frame>(Pick(1, 4)), Channels.CreateBounded<Frame>(Pick(1, 4)));
        _ = Stage.From<Frame>(_ => StallAsync(stalls)).RunAsync(outward.Reader, inward.Writer);
        return link.Splice(place, outward.Writer, inward.Reader);
    }

    /// <summary>The narrowest bands that hold every antenna's pilots, so that a trial still sees many slots.</summary>
    private LinkSettings WithSmallSlots(LinkSettings radio)
    {
        int blocks = radio.Antennas + Random.Next(3);
        bool hasPaths = radio.Fading == FadingKind.Jakes;
        return radio with
        {
            Waveform = Waveform.Ofdm,
            SubcarrierSpacingHz = Pick(15_000, 30_000),
            ResourceBlocks = blocks,
            SubbandBlocks = Pick<int?>(null, 1 + Random.Next(blocks)),
            Profile = hasPaths ? Pick(null, DelayProfile.Standard("TDLC300")) : null,
            MimoCorrelation = hasPaths ? Pick(AntennaCorrelation.Low, AntennaCorrelation.High) : AntennaCorrelation.Low,
        };
    }

    protected override void Disturb()
    {
        Thread.Sleep(Random.Next(20));
        link.Paused = Random.Next(20) == 0;
        if (Random.Next(10) == 0)
        {
            Func<LinkSettings, LinkSettings> change = RandomChange(initial.Csi == CsiMode.Pilots, initial.Fading);
            changes.Add((link.Change(change), change));
        }
    }

    private Func<LinkSettings, LinkSettings> RandomChange(bool pilots, FadingKind fading)
    {
        string codebook = Pick([.. AlamoutiRecipe.Instance.Fitting(new LinkSettings { Antennas = 8 })]);
        int qam = Pick(4, 16, 64, 256);
        int delay = Pick(pilots ? 1 : 0, 1, 2, 12, 12, 100);
        (double snrDb, double doppler) = (30 * Random.NextDouble(), Pick(0, 0.001, 0.01, 0.3));
        PredictorKind predictor =
            fading == FadingKind.Block ? PredictorKind.None : Pick(Enum.GetValues<PredictorKind>());
        int mcs = Pick(LinkSettings.AutoMcs, Random.Next(28));
        int table = Pick(1, 2);
        int harq = Pick(1, 2, 4);
        return now =>
            (now.IsCoded ? now with { Mcs = mcs, McsTable = table, Harq = harq } : now with { Qam = qam }) with
            {
                Codebook = codebook,
                Delay = delay,
                SnrDb = snrDb,
                Doppler = doppler,
                Predictor = predictor,
            };
    }

    private void Check(in FrameMetrics metrics, Frame frame)
    {
        if (metrics.Frame != received)
        {
            throw new InvalidOperationException($"frame {metrics.Frame} came out in place of frame {received}");
        }

        newest.Enqueue(metrics with { LatencyUs = 0, Segment = 0 });
        _ = newest.Count > 200 && newest.TryDequeue(out _);
        Volatile.Write(ref received, received + 1);
    }

    private void CompareWithOneThread()
    {
        var timeline = new LinkTimeline(initial);
        changes.ForEach(change => timeline.Schedule(change.Frame, change.Change));
        var chain = new SignalChain(timeline);
        var meter = new FrameMeter(link.Options.SampleRate);
        chain.Seek(received - newest.Count);
        foreach (FrameMetrics live in newest)
        {
            Expect(
                meter.Measure(chain.Run(live.Frame)) == live,
                $"frame {live.Frame} differs from the same frame on one thread"
            );
        }
    }
}
