using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Analysis;

public sealed class CodedSweepTests
{
    /// <summary>The shortest frames, and fast fades, so that many of both are cheap.</summary>
    private static readonly LinkSettings Small = new()
    {
        Mcs = 4,
        FrameSymbols = 64,
        Doppler = 0.05,
        Delay = 4,
        SnrDb = 1,
    };

    [Theory]
    [InlineData(FadingKind.None, 1, -1), InlineData(FadingKind.Block, 1, 1), InlineData(FadingKind.Jakes, 1, 3)]
    [InlineData(FadingKind.None, 2, -2), InlineData(FadingKind.Jakes, 4, -2)]
    [Trait("Speed", "Slow")]
    public async Task The_interval_covers_the_true_BLER_which_a_long_run_has_too(
        FadingKind fading,
        int harq,
        double snr
    )
    {
        LinkSettings link = Small with { Fading = fading, Harq = harq, SnrDb = snr };
        BlockSummary run = await RunAsync(link, 30_000);
        BlockSummary[] seeds =
        [
            .. BerSweep
                .Run(
                    Enumerable.Range(2, 40).Select(seed => link with { Seed = (ulong)seed }),
                    new() { Precision = 0.25 }
                )
                .Select(result => result.Blocks!),
        ];

        // All seeds together know the truth six times better than one. The run's whole interval is four of its sigmas.
        double truth = (double)seeds.Sum(blocks => blocks.BlockErrors) / seeds.Sum(blocks => blocks.Blocks);
        Assert.Equal(truth, run.Bler, run.BlerHigh - run.BlerLow);

        // A 95% interval misses 7 or more times in 40 with a chance of 0.3%.
        Assert.InRange(truth, 0.02, 0.98);
        Assert.InRange(seeds.Count(blocks => blocks.BlerLow <= truth && truth <= blocks.BlerHigh), 34, 40);
        Assert.All(seeds, blocks => Assert.True(blocks.BlerHigh - blocks.BlerLow < 0.6 * Math.Max(blocks.Bler, 0.1)));
    }

    [Fact]
    public async Task An_adapted_point_has_the_throughput_of_a_long_run()
    {
        // Short blocks and a stale CQI put the outer loop's rest several dB from its start.
        LinkSettings link = Small with { Mcs = LinkSettings.AutoMcs, Harq = 2, SnrDb = 14, Delay = 8 };
        (BlockSummary swept, BlockSummary run) = (Sweep(link).Blocks!, await RunAsync(link, 40_000));

        // The sweep is good to 2.5% and the run to 1%. The loop holds the BLER far closer than chance would.
        Plain.AssertRatio(run.SpectralEfficiency, swept.SpectralEfficiency, 0.03);
        Assert.Equal(link.TargetBler, swept.Bler, 0.007);
        Assert.Null(swept.ThroughputShare);
    }

    [Theory, InlineData(6.5, 2), InlineData(2.2, 3)]
    public void Blocks_that_all_need_k_transmissions_give_a_kth_of_the_throughput(double snr, int needed)
    {
        BlockSummary blocks = Sweep(
            new()
            {
                Mcs = 16,
                Harq = 4,
                Fading = FadingKind.None,
                SnrDb = snr,
            }
        ).Blocks!;
        Assert.Equal((1.0 / needed, 1, 0), (blocks.ThroughputShare!.Value, blocks.Bler, blocks.ResidualBler));
    }

    [Theory]
    [InlineData(4, 1, -20, 600), InlineData(4, 1, 30, 5000), InlineData(4, 4, -30, 5000)]
    [InlineData(LinkSettings.AutoMcs, 1, -20, 2000), InlineData(LinkSettings.AutoMcs, 1, 40, 2000)]
    public void A_point_whose_blocks_all_fail_or_all_pass_ends_promptly(int mcs, int harq, double snr, int mostBlocks)
    {
        SweepResult result = Sweep(Small with { Mcs = mcs, Harq = harq, SnrDb = snr, Fading = FadingKind.None });
        Assert.Equal((StopReason.Precision, snr < 0 ? 1 : 0), (result.StoppedBy, result.Blocks!.Bler));
        Assert.InRange(result.Blocks.Blocks, 100, mostBlocks);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Results_do_not_depend_on_threads()
    {
        LinkSettings[] points = [Small, Small with { Harq = 3 }, Small with { Mcs = LinkSettings.AutoMcs, SnrDb = 9 }];
        var options = new SweepOptions { Precision = 0.001, MaxBits = 3_000_000 };
        Assert.Equal(
            BerSweep.Run(points, options with { Threads = 1 }).Select(result => (result.Ber, result.Blocks)),
            BerSweep.Run(points, options with { Threads = 5 }).Select(result => (result.Ber, result.Blocks))
        );
    }

    [Fact]
    public void The_budget_bounds_the_counted_bits_and_the_warm_up()
    {
        const int FrameBits = 64 * 6;
        var frames = new FrameCounter();
        SweepResult result = Sweep(
            Small with
            {
                Mcs = LinkSettings.AutoMcs,
                TargetBler = 0.001,
                SnrDb = 40,
            },
            new()
            {
                MaxBits = 200 * FrameBits,
                Precision = 1,
                Stages = stages => stages.InsertAfter("counter", frames),
            }
        );
        Assert.Equal(StopReason.Budget, result.StoppedBy);
        Assert.InRange(result.Ber.Bits, 199 * FrameBits, 200 * FrameBits);
        Assert.InRange(frames.Count, 400, 450);
    }

    [Fact]
    public async Task A_trace_gives_just_what_a_run_of_it_does()
    {
        LinkSettings link = Small with
        {
            Mcs = LinkSettings.AutoMcs,
            Harq = 4,
            SnrDb = 10,
            CustomFading = () => new Trace(),
        };
        SweepResult result = Sweep(link, new() { Precision = 0.001 });
        BlockSummary run = await RunAsync(link, new Trace().Length);
        Assert.Equal(StopReason.Trace, result.StoppedBy);
        Assert.Equal(
            (run.Blocks, run.BlockErrors, run.DeliveredBits),
            (result.Blocks!.Blocks, result.Blocks.BlockErrors, result.Blocks.DeliveredBits)
        );
    }

    private static SweepResult Sweep(LinkSettings link, SweepOptions? options = null) =>
        BerSweep.Run([link], options)[0];

    private static async Task<BlockSummary> RunAsync(LinkSettings link, long frames) =>
        (
            await new Link(link, new RunOptions { Frames = frames, Threads = 1 }).RunAsync().WaitAsync(Links.Hang)
        ).Blocks!;

    private sealed class FrameCounter : IStatelessStage<Frame>
    {
        private int count;

        public int Count => count;

        public void Process(Frame item) => Interlocked.Increment(ref count);
    }

    private sealed class Trace : IFadingModel
    {
        private readonly JakesFading fading = new(4, 0.05, 7);

        public long Length => 3000;

        public void Sample(long frame, Span<Complex> gains) => fading.Sample(frame, gains);
    }
}
