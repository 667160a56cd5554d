using GhcLink.Channel;
using GhcLink.Pipeline;
using static GhcLink.Cli.Soaking;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Cli;

/// <summary>
/// One link with a random waveform and settings, run under random stalls, changes and pauses until a random stop. Every
/// frame must come out once and in order, and the newest must equal what the same stages give on one thread.
/// </summary>
internal sealed class SoakTrial : ISoakTrial
{
    private readonly Random random;
    private readonly Link link;
    private readonly LinkSettings initial;
    private readonly List<(long Frame, Func<LinkSettings, LinkSettings> Change)> changes = [];
    private readonly Queue<FrameMetrics> newest = new();
    private long admitted;
    private long received;

    public SoakTrial(int seed)
    {
        random = new Random(seed);
        (bool pilots, bool coded) = (random.Next(3) == 0, random.Next(3) == 0);
        var radio = new LinkSettings
        {
            Seed = (ulong)seed,
            Antennas = random.Pick(1, 4, 4, 8),
            ReceiveAntennas = random.Pick(1, 1, 2, 4),
            Mcs = coded ? 0 : null,
            Fading = random.Pick(FadingKind.Jakes, FadingKind.Jakes, FadingKind.Block, FadingKind.None),
            Csi = pilots ? CsiMode.Pilots : CsiMode.Perfect,
            FeedbackBer = random.Pick(0, 0, 0.01, 0.2),
        };
        initial = RandomChange(pilots, FadingKind.Block)(
            random.Next(4) == 0
                ? WithSmallSlots(radio)
                : radio with
                {
                    FrameSymbols = coded ? random.Pick(64, 150, 256, 1024) : random.Pick(2, 30, 256, 1024),
                }
        );
        link = new Link(
            initial,
            new RunOptions
            {
                QueueDepth = random.Pick(1, 2, 16, 64),
                Threads = random.Pick<int?>(null, null, 1, 2, 3, 6),
                Paced = random.Next(4) == 0,
                SampleRate = random.Pick(1e5, 1e7, 1e9),
            }
        );
        link.InsertAfter(LinkStage.Source, Stage.From<Frame>(_ => admitted++)).Observe(Check);
        foreach (
            string stage in link
                .Stages.Names.Intersect(["scheduler", "encoder", "overlap", "smoother", "decoder"])
                .Where(_ => random.Next(4) == 0)
        )
        {
            var stalls = new Random(random.Next());
            link.Stages.InsertAfter(stage, Stage.From<Frame>(_ => Stall(stalls)));
        }

        foreach (LinkStage stage in Enum.GetValues<LinkStage>().Where(_ => random.Next(4) == 0))
        {
            var stalls = new Random(random.Next());
            _ = random.Next(6) switch
            {
                0 => Splice(stage, stalls),
                1 => link.InsertAfter(stage, Stage.From<Frame>(_ => StallAsync(stalls))),
                _ => link.InsertAfter(stage, Stage.From<Frame>(_ => Stall(stalls))),
            };
        }
    }

    public long Frames => Volatile.Read(ref received);

    public long Samples => 0;

    public int Changes => changes.Count;

    public TimeSpan StopTime { get; private set; }

    public void Run(TimeSpan longest, CancellationToken cutShort)
    {
        Task<LinkStatus> run = link.RunAsync(CancellationToken.None);
        StopTime = Live(run, random.Lifetime(longest), Meddle, () => Frames, link.Stop, cutShort);
        LinkStatus summary = run.GetAwaiter().GetResult();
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
        var (outward, inward) = (Channels.CreateBounded<Frame>(random.Pick(1, 4)), Channels.CreateBounded<Frame>(random.Pick(1, 4)));
        _ = Stage.From<Frame>(_ => StallAsync(stalls)).RunAsync(outward.Reader, inward.Writer);
        return link.Splice(place, outward.Writer, inward.Reader);
    }

    /// <summary>The narrowest bands that hold every antenna's pilots, so that a trial still sees many slots.</summary>
    private LinkSettings WithSmallSlots(LinkSettings radio)
    {
        int blocks = radio.Antennas + random.Next(3);
        bool hasPaths = radio.Fading == FadingKind.Jakes;
        return radio with
        {
            Waveform = Waveform.Ofdm,
            SubcarrierSpacingHz = random.Pick(15_000, 30_000),
            ResourceBlocks = blocks,
            SubbandBlocks = random.Pick<int?>(null, 1 + random.Next(blocks)),
            Profile = hasPaths ? random.Pick(null, DelayProfile.Standard("TDLC300")) : null,
            MimoCorrelation = hasPaths ? random.Pick(AntennaCorrelation.Low, AntennaCorrelation.High) : AntennaCorrelation.Low,
        };
    }

    private void Meddle()
    {
        Thread.Sleep(random.Next(20));
        link.Paused = random.Next(20) == 0;
        if (random.Next(10) == 0)
        {
            Func<LinkSettings, LinkSettings> change = RandomChange(initial.Csi == CsiMode.Pilots, initial.Fading);
            changes.Add((link.Change(change), change));
        }
    }

    private Func<LinkSettings, LinkSettings> RandomChange(bool pilots, FadingKind fading)
    {
        (string codebook, int qam, int delay) = (
            random.Pick([.. LinkParts.CodebookNames(8)]),
            random.Pick(4, 16, 64, 256),
            random.Pick(pilots ? 1 : 0, 1, 2, 12, 12, 100)
        );
        (double snrDb, double doppler) = (30 * random.NextDouble(), random.Pick(0, 0.001, 0.01, 0.3));
        PredictorKind predictor =
            fading == FadingKind.Block ? PredictorKind.None : random.Pick(Enum.GetValues<PredictorKind>());
        (int mcs, int table, int harq) = (random.Pick(LinkSettings.AutoMcs, random.Next(28)), random.Pick(1, 2), random.Pick(1, 2, 4));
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
