using System.Threading.Channels;
using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Tests.Pipeline;

/// <summary>Chains built from the public stages alone, and the slips that are made in building them.</summary>
public sealed class OwnChainTests
{
    private static readonly Codebook Dft = Codebooks.Create("dft");
    private static readonly Constellation Qam = Constellation.Qam(16);

    [Theory, InlineData(false), InlineData(true)]
    public async Task Over_its_own_channels_a_chain_with_every_feature_gives_the_link_s_metrics(bool block)
    {
        var settings = new LinkSettings
        {
            Codebook = "dft",
            FrameSymbols = 64,
            SnrDb = 12,
            Delay = 5,
            FeedbackBer = 0.02,
            Csi = CsiMode.Pilots,
            Fading = block ? FadingKind.Block : FadingKind.Jakes,
            Predictor = block ? PredictorKind.None : PredictorKind.Wiener,
        };
        byte[] data = Plain.Bytes(28 * 600);
        using MemoryStream byHand = new(),
            byLink = new();
        var source = new FrameSource(Dft.AtUnitPower(), Qam, 12, symbols: 64, pilotsPerAntenna: 16);
        var back = new BackChannel();
        IStage<Frame>[] stages =
        [
            new PayloadSource(new MemoryStream(data), seed: 1),
            new FadingStage(block ? new BlockFading(4, 1) : new JakesFading(4, 0.01, 1)),
            new QamMapper(),
            new DelayLine(back, 5) { BitErrorRate = 0.02 },
            new AlamoutiTransmitter(),
            new AntennaMixer(),
            new NoiseSource(1),
            new Receiver(),
            new SelectorStage(back)
            {
                Predictor = block ? null : new WienerPredictor(4, 5),
                StaleChannel = block ? new AgedFading(4, 1, JakesFading.Correlation(0.01, 5), 5).Sample : null,
            },
            new ErrorCounter(),
            new PayloadSink((bytes, _) => byHand.Write(bytes)),
        ];
        Channel<Frame>[] hops =
        [
            .. Enumerable.Range(0, stages.Length + 1).Select(_ => Channels.CreateBounded<Frame>(3)),
        ];
        Task running = Task.WhenAll(
            stages
                .Select((stage, i) => stage.RunAsync(hops[i].Reader, hops[i + 1].Writer))
                .Append(source.WriteAsync(600, hops[0].Writer))
        );
        var (meter, estimator) = (new FrameMeter(), new BerEstimator(settings));
        List<FrameMetrics> rows = [];
        HashSet<Frame> distinct = [];
        await foreach (Frame frame in hops[^1].Reader.ReadAllAsync())
        {
            rows.Add(meter.Measure(frame) with { TimeSeconds = 0 });
            estimator.Add(frame);
            distinct.Add(frame);
            source.Recycle(frame);
        }

        await running;
        Link link = new Link(settings).Carry(new MemoryStream(data), byLink);
        Assert.Equal(await link.MetricsAsync(), rows);
        Assert.Equal(byLink.ToArray(), byHand.ToArray());
        Assert.Equal(link.Status.Ber, estimator.Estimate);
        Assert.InRange(distinct.Count, 1, 4 * hops.Length + 2);
    }

    [Fact]
    public void A_frame_source_refuses_extra_power_and_frames_that_are_not_out()
    {
        Codebook printed = Codebooks.Create("ghc-real");
        Assert.Contains("3.21 dB", Assert.Throws<ArgumentException>(() => new FrameSource(printed, Qam, 20)).Message);

        var source = new FrameSource(printed, Qam, 20, allowExtraPower: true);
        Frame frame = source.Next();
        frame.SetMetric("old", 1);
        source.Recycle(frame);
        Assert.Throws<ArgumentException>(() => source.Recycle(frame));
        Assert.Throws<ArgumentException>(() => source.Recycle(new Frame(printed, Qam, 1024)));

        source.SnrDb = 10;
        Assert.Same(frame, source.Next());
        Assert.Equal((1, 0.1, 0), (frame.Index, Math.Round(frame.NoiseVariance, 12), frame.Metrics.Count));
    }

    [Fact]
    public void What_was_never_set_is_named_and_never_taken_for_zero()
    {
        static Frame Bare() => new(Dft, Qam, 16);
        static void Refused(string word, Action slip) =>
            Assert.Contains(word, Assert.Throws<InvalidOperationException>(slip).Message);

        Refused("NoiseVariance", () => new NoiseSource(1).Process(Bare()));
        Refused("FadingStage", () => new AntennaMixer().Process(Bare()));
        Refused("ErrorCounter", () => new BerEstimator(new()).Add(Bare()));
        Refused("PayloadSource", () => new PayloadSink().Process(Bare()));
        Refused("SelectorStage", () => new DelayLine(new BackChannel(), 12).TryProcess(Bare()));
        Refused("after the DelayLine", () => new SelectorStage(new BackChannel()).Process(Bare()));
        foreach (
            var stage in (IStage<Frame>[])[new BitSource(1), new NoiseSource(1), new FadingStage(new BlockFading(4, 1))]
        )
        {
            // One frame without a number is frame 0, as it always was.
            stage.Process(new Frame(Dft, Qam, 16) { NoiseVariance = 0 });
            Refused("Frame.Index", () => stage.Process(new Frame(Dft, Qam, 16) { NoiseVariance = 0 }));
        }

        var back = new BackChannel();
        var (line, _) = (new DelayLine(back, 12), new SelectorStage(back));
        Assert.True(line.TryProcess(new Frame(Dft, Qam, 16) { Index = 7 }));
        Refused("in place of frame 8", () => line.TryProcess(new Frame(Dft, Qam, 16) { Index = 9 }));
        Refused("of its own", () => _ = new DelayLine(back, 12));
        Assert.Contains(
            "dft has entries 0 to 63, and no entry 64",
            Assert.Throws<ArgumentOutOfRangeException>("PrecoderIndex", () => Bare().PrecoderIndex = 64).Message
        );
    }

    [Fact]
    public void Leaving_out_or_moving_any_stage_is_an_error_or_changes_nothing()
    {
        static long? Errors(int from, int? to)
        {
            var (source, back) = (new FrameSource(Dft, Qam, 10, symbols: 32), new BackChannel());
            List<IStage<Frame>> stages =
            [
                new BitSource(1),
                new FadingStage(new BlockFading(4, 1)),
                new QamMapper(),
                new DelayLine(back, 1),
                new AlamoutiTransmitter(),
                new AntennaMixer(),
                new NoiseSource(1),
                new Receiver(),
                new SelectorStage(back),
                new ErrorCounter(),
            ];
            IStage<Frame> moved = stages[from];
            stages.RemoveAt(from);
            stages.InsertRange(to ?? 0, to is null ? [] : [moved]);
            var estimator = new BerEstimator(new());
            try
            {
                for (int n = 0; n < 20; n++)
                {
                    Frame frame = source.Next();
                    stages.ForEach(stage => stage.Process(frame));
                    estimator.Add(frame);
                    source.Recycle(frame);
                }

                return estimator.Estimate.Errors;
            }
            catch (InvalidOperationException)
            {
                return null;
            }
        }

        long right = Errors(0, 0)!.Value;
        Assert.All(Enumerable.Range(0, 10), from => Assert.Null(Errors(from, null)));
        Assert.All(Enumerable.Range(0, 100), move => Assert.Equal(right, Errors(move / 10, move % 10) ?? right));
    }

    [Fact]
    public async Task An_async_lambda_is_awaited_and_an_async_void_method_is_refused()
    {
        IStage<int[]> slow = Stage.From<int[]>(async item =>
        {
            await Task.Delay(5);
            item[0]++;
        });
        Assert.Equal(1, (await AsyncEnumerable.Repeat(new int[1], 1).Through(slow).SingleAsync())[0]);
        int[] direct = [0];
        slow.Process(direct);
        Assert.Equal(1, direct[0]);

        Action<Frame> fireAndForget = async _ => await Task.Yield();
        Assert.Throws<ArgumentException>(() => Stage.From(fireAndForget));
        Assert.Throws<ArgumentException>(() => new Link().InsertAfter(LinkStage.Noise, new AsyncVoid()));
    }

    private sealed class AsyncVoid : IStage<Frame>
    {
        public async void Process(Frame item) => await Task.Yield();
    }
}
