using GhcLink.Channel;
using GhcLink.Coding;
using GhcLink.Feedback;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Tests.Pipeline;

public sealed class HarqTests
{
    private static readonly LinkSettings Coded = new()
    {
        Mcs = 13,
        Harq = 4,
        SnrDb = 2,
        FrameSymbols = 128,
    };

    [Theory, InlineData(0), InlineData(1), InlineData(12), InlineData(70)]
    public async Task A_failed_block_is_sent_again_exactly_one_delay_later_until_its_last_chance(int delay)
    {
        List<BlockMetrics> blocks =
        [
            .. (await Links.MetricsAsync(Coded with { Delay = delay, SnrDb = 0 }, 2000)).Select(row =>
                row.Block!.Value
            ),
        ];
        int trip = Math.Max(1, delay);
        Assert.All(blocks[..trip], block => Assert.Equal(1, block.Transmission));
        Assert.All(blocks.Zip(blocks.Skip(trip)), pair =>
            Assert.Equal(
                pair.First is { Ok: false, Transmission: < 4 } ? pair.First.Transmission + 1 : 1,
                pair.Second.Transmission
            )
        );
        Assert.All(blocks, block => Assert.Equal(block is { Ok: false, Transmission: 4 }, block.GivenUp));
        Assert.Equal(
            [1, 2, 3, 4],
            blocks.Where(block => block.Ok).Select(block => block.Transmission).Distinct().Order()
        );
    }

    /// <summary>
    /// Two transmissions of MCS 28 have the rate of MCS 18, which needs 9.6 dB. Repeating the same bits would save only
    /// 3 dB of MCS 28's 19.
    /// </summary>
    [Fact]
    public async Task The_second_transmission_brings_new_redundancy()
    {
        var link = new LinkSettings
        {
            Mcs = 28,
            Harq = 2,
            SnrDb = 12,
            Fading = FadingKind.None,
        };
        BlockSummary blocks = (await new Link(link, new RunOptions { Frames = 240 }).RunAsync()).Blocks!;
        Assert.Equal((120, 1, 0, 0.5), (blocks.Blocks, blocks.Bler, blocks.ResidualBler, blocks.ThroughputShare));

        // 38.214 gives 5632 bits for 1024 symbols, and a frame lasts 1.024 ms.
        Assert.Equal(5632 / 2.0 / 1024, blocks.SpectralEfficiency, 1e-12);
        Assert.Equal(5632 / 2.0 / 1024, blocks.GoodputMbps, 1e-12);
    }

    [Fact]
    public async Task A_block_passes_just_when_its_bits_are_right_and_feedback_errors_count_it_only_once()
    {
        Dictionary<long, (int Delivered, bool GivenUp)> fates = [];
        int repeats = 0;
        void Check(in FrameMetrics metrics, Frame frame)
        {
            (TransportBlock block, BlockMetrics row) = (frame.Block!, metrics.Block!.Value);
            Assert.True(!block.Ok || block.Sent.SequenceEqual(block.Decoded));
            (int delivered, bool givenUp) = fates.GetValueOrDefault(block.Plan.FirstFrame);
            Assert.False(givenUp);
            fates[block.Plan.FirstFrame] = (delivered + (row.DeliveredBits > 0 ? 1 : 0), row.GivenUp);
            repeats += block.IsRepeat ? 1 : 0;
        }

        await new Link(Coded with { FeedbackBer = 0.1 }, new RunOptions { Frames = 4000 }).Observe(Check).RunAsync();
        Assert.All(fates.Where(block => block.Key < 3900), block =>
            Assert.Equal(block.Value.GivenUp ? 0 : 1, block.Value.Delivered)
        );

        // A tenth of the ACKs that leave room for another transmission are read as NACKs, and so on.
        Assert.InRange(repeats / (double)fates.Values.Sum(fate => fate.Delivered), 0.08, 0.13);
    }

    [Theory, InlineData(13), InlineData(LinkSettings.AutoMcs)]
    [Trait("Speed", "Slow")]
    public async Task Any_start_frame_and_any_threads_give_the_same_frames_through_changes_and_a_restart(int mcs)
    {
        const int Restart = BlockScheduler.RestartInterval;
        LinkSettings link = TrackingTests.Best with
        {
            Mcs = mcs,
            Harq = 3,
            SnrDb = 0,
            FrameSymbols = 64,
            FeedbackBer = 0.02,
            Iterations = 4,
            Impairments = new() { CarrierOffsetHz = 300 },
        };
        Task<List<FrameMetrics>> Run(RunOptions options) =>
            new Link(link, options)
                .Schedule(Restart - 30, now => now with { Delay = 40 })
                .Schedule(Restart + 300, now => now with { Delay = 3, Harq = 8, Iterations = 9 })
                .Schedule(Restart + 600, now => now with { Mcs = 20, McsTable = 2 })
                .Schedule(Restart + 700, now => now with { Mcs = mcs, Harq = 2, TargetBler = 0.3 })
                .MetricsAsync();
        List<FrameMetrics> all = await Run(
            new()
            {
                StartFrame = Restart - 100,
                Frames = 1200,
                Threads = 1,
            }
        );
        Assert.Equal(
            all[100..],
            await Run(
                new()
                {
                    StartFrame = Restart,
                    Frames = 1100,
                    Threads = 4,
                    QueueDepth = 5,
                }
            )
        );
        Assert.Equal(all[900..], await Run(new() { StartFrame = Restart + 800, Frames = 300 }));
        Assert.All(all[100..140], row => Assert.Equal(1, row.Block!.Value.Transmission));
    }

    [Fact]
    public async Task A_chain_of_the_public_stages_gives_the_link_s_frames()
    {
        var source = new FrameSource(Codebooks.Create("ghc-real").AtUnitPower(), Constellation.Qam(4), 2, symbols: 128);
        var (back, meter) = (new BackChannel(), new FrameMeter());
        IStage<Frame>[] stages =
        [
            new FadingStage(new JakesFading(4, 0.01, 1)),
            new DelayLine(back, 12),
            new BlockScheduler(back, mcs: null) { MaxTransmissions = 4 },
            new BitSource(1),
            new BlockEncoder(1),
            new QamMapper(),
            new AlamoutiTransmitter(),
            new AntennaMixer(),
            new NoiseSource(1),
            new Receiver(),
            new BlockDecoder(1),
            new SelectorStage(back),
            new ErrorCounter(),
        ];
        Frame? frame = null;
        foreach (FrameMetrics expected in await Links.MetricsAsync(Coded with { Mcs = LinkSettings.AutoMcs }, 500))
        {
            frame = source.Next(frame);
            Array.ForEach(stages, stage => stage.Process(frame));
            Assert.Equal(expected, meter.Measure(frame) with { TimeSeconds = 0 });
        }
    }

    [Fact]
    public async Task A_source_that_fills_the_coded_bits_is_told_so()
    {
        Link link = new Link(Coded, new RunOptions { Frames = 5 }).Replace(
            LinkStage.Source,
            Stage.From<Frame>(frame => frame.SentBits.Clear())
        );
        Assert.Contains(
            "Frame.Block.Sent",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => link.RunAsync())).Message,
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void Settings_that_would_have_no_effect_or_no_meaning_are_refused()
    {
        string Place(LinkSettings settings) => Assert.Throws<InvalidInputException>(() => new Link(settings)).Place;
        Assert.Equal("--harq", Place(new() { Harq = 4 }));
        Assert.Equal("--mcs", Place(new() { Mcs = 28, McsTable = 2 }));
        Assert.Equal("--frame-symbols", Place(Coded with { FrameSymbols = 62 }));
        Assert.Equal("--delay", Place(Coded with { Delay = 1001 }));
        Assert.Throws<InvalidInputException>(() => new Link(Coded).Change(now => now with { Mcs = null, Harq = 1 }));
        Assert.Throws<InvalidInputException>(() => new Link(Coded).Change(now => now with { Qam = 4 }));
    }

    [Theory, InlineData(64), InlineData(70), InlineData(1000), InlineData(20_002)]
    [Trait("Speed", "Slow")]
    public async Task Every_mcs_gets_through_a_clean_link(int symbols)
    {
        var link = new Link(
            new()
            {
                Mcs = 0,
                SnrDb = 60,
                FrameSymbols = symbols,
            },
            new() { Frames = 57 }
        );
        foreach (
            (int frame, (int table, Mcs mcs)) in ((int[])[1, 2])
                .SelectMany(table => Mcs.Table(table).Select(mcs => (table, mcs)))
                .Index()
        )
        {
            link.Schedule(frame, now => now with { McsTable = table, Mcs = mcs.Index });
        }

        Assert.All(await link.MetricsAsync(), row => Assert.True(row.Block!.Value.Ok));
    }
}
