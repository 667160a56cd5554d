using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Analysis;

public sealed class ReplicationTests
{
    private static readonly LinkSettings Small = new()
    {
        Mcs = 12,
        Harq = 4,
        FrameSymbols = 64,
        Doppler = 0.02,
        Delay = 5,
        SnrDb = 1,
    };

    private static readonly LinkSettings Slots = Small with
    {
        Waveform = Waveform.Ofdm,
        FrameSymbols = 1024,
    };

    private static readonly Dictionary<string, LinkSettings> Links = new()
    {
        ["harq"] = Small,
        ["no delay"] = Small with { Delay = 0 },
        ["damaged reports"] = Small with { FeedbackBer = 0.2, Mcs = LinkSettings.AutoMcs, TargetBler = 0.5 },
        ["smoother"] = Small with
        {
            Csi = CsiMode.Pilots,
            Predictor = PredictorKind.Adaptive,
            Codebook = "ghc-tracking",
            Impairments = new() { CarrierOffsetHz = 100, ClockOffsetPpm = 50 },
        },
        ["late paths"] = Slots with
        {
            ResourceBlocks = 4,
            SubbandBlocks = 2,
            Csi = CsiMode.Pilots,
            Profile = new DelayProfile("late", [new(0, 0), new(40e-6, -3)]),
            Codebook = "ghc-tracking",
        },
        ["subbands"] = Slots with { ResourceBlocks = 2, SubbandBlocks = 1, Profile = DelayProfile.Standard("TDLC300") },
    };

    public static TheoryData<string> Names => [.. Links.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Replications_that_take_turns_on_one_signal_path_give_the_frames_of_unbroken_links(string name)
    {
        const int Turns = 6, Frames = 23;
        var timeline = new LinkTimeline(Links[name]);
        Segment segment = timeline.Current;
        var path = new SignalPath(segment, new StageList(segment).Close(0));
        long[] starts = [1 << 20, 1 << 21];
        Replication[] replications = [.. starts.Select(at => new Replication(segment, null, at, timeline.Memory))];
        SignalChain[] unbroken = [.. starts.Select(_ => new SignalChain(new LinkTimeline(Links[name])))];
        int repeats = 0;
        for (int turn = 0; turn < 2 * Turns; turn++)
        {
            (int round, int which) = Math.DivRem(turn, 2);
            if (round == 0)
            {
                unbroken[which].Seek(starts[which]);
            }

            replications[which].Advance(path, Frames, batchFrames: 1, CancellationToken.None);
            foreach ((int index, CodedBatch batch) in replications[which].Batches.Index())
            {
                Frame frame = unbroken[which].Run(starts[which] + round * Frames + index);
                Assert.Equal(BlockCounts.Of(BlockMetrics.Of(frame.Block!)), batch.Blocks);
                Assert.Equal(frame.Errors.BitErrors, batch.BitErrors);
                repeats += frame.Block!.Plan.FirstFrame < starts[which] + round * Frames && round > 0 ? 1 : 0;
            }
        }

        Assert.True(repeats > 0, "No block was under way across a turn.");
    }
}
