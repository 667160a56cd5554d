using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Tests.Pipeline;

public sealed class ExtensionTests
{
    [Fact]
    public async Task The_stages_chained_by_hand_are_the_link()
    {
        var settings = new LinkSettings { Codebook = "none", SnrDb = 10 };
        var fading = new JakesFading(4, 0.01, seed: 1);
        IStage<Frame>[] stages =
        [
            new BitSource(1),
            Stage.From<Frame>(frame => fading.Sample(frame.Index, frame.Channel)),
            new QamMapper(),
            new AlamoutiTransmitter(),
            new AntennaMixer(),
            new NoiseSource(1),
            new Receiver(),
            new ErrorCounter(),
        ];
        IAsyncEnumerable<Frame> frames = AsyncEnumerable
            .Range(0, 50)
            .Select(index => new Frame(settings.CreateCodebook(), Constellation.Qam(16), 1024)
            {
                Index = index,
                NoiseVariance = 0.1,
            });
        int[] errors = await stages
            .Aggregate(frames, (chain, stage) => chain.Through(stage))
            .Select(frame => frame.Errors.BitErrors)
            .ToArrayAsync();
        Assert.Equal((await Links.MetricsAsync(settings, 50)).Select(row => row.BitErrors), errors);
    }

    [Fact]
    public async Task Between_two_channels_a_stage_passes_on_its_items_and_then_its_error()
    {
        var (input, output) = (Channels.CreateUnbounded<int[]>(), Channels.CreateBounded<int[]>(1));
        Task run = Stage.From<int[]>(item => item[0] = 12 / item[0]).RunAsync(input.Reader, output.Writer);
        Array.ForEach([3, 4, 0], value => input.Writer.TryWrite([value]));

        int[] results = await output.Reader.ReadAllAsync().Take(2).Select(item => item[0]).ToArrayAsync();
        Assert.Equal([4, 3], results);
        await Assert.ThrowsAsync<DivideByZeroException>(() => output.Reader.Completion);
        await Assert.ThrowsAsync<DivideByZeroException>(() => run);
    }

    [Fact]
    public async Task A_stage_codebook_selector_and_fading_model_can_each_be_replaced()
    {
        var settings = new LinkSettings
        {
            Antennas = 2,
            Delay = 1,
            SnrDb = 0,
            CustomCodebook = new Codebook("one antenna", [new Precoder([1, 0], [0, 0]), new Precoder([0, 1], [0, 0])]),
            CustomFading = () => new FixedChannel([10, 0.1]),
            CustomSelector = () => new Always(1),
        };
        List<FrameMetrics> rows = await new Link(settings, new() { Frames = 20 })
            .Replace(LinkStage.Noise, Stage.From<Frame>(_ => { }))
            .MetricsAsync();
        Assert.All(
            rows[1..],
            row =>
                Assert.Equal(
                    (1, 0, -20, 40, 0),
                    (
                        row.Precoder,
                        row.BestPrecoder,
                        Math.Round(row.SnrDb),
                        Math.Round(row.SelectionLossDb),
                        row.BitErrors
                    )
                )
        );

        var wild = new Link(settings with { CustomSelector = () => new Always(2) });
        Assert.Contains(
            "entry 2",
            (await Assert.ThrowsAsync<InvalidOperationException>(() => wild.RunAsync())).Message
        );
        Assert.Throws<InvalidOperationException>(() => wild.Observe((in _, _) => { }));
    }

    [Fact]
    public void The_channel_emulator_s_output_does_not_depend_on_how_its_input_is_cut()
    {
        Complex[] signal = Plain.Gaussians(new Random(1), 10_000);
        Complex[] Through(int block)
        {
            var channel = new ChannelEmulator(new JakesFading(1, 0.05, 1), 0.01, frameSamples: 100);
            Complex[][] blocks = [.. signal.Chunk(block)];
            Array.ForEach(blocks, channel.Process);
            return [.. blocks.SelectMany(each => each)];
        }

        Complex[] whole = Through(signal.Length),
            h = Plain.Record(new JakesFading(1, 0.05, 1), 1, 100)[0];
        Assert.All((int[])[1, 7, 100, 4097], block => Assert.Equal(whole, Through(block)));
        Plain.AssertRatio(0.01, whole.Select((y, n) => (y - h[n / 100] * signal[n]).Power()).Average(), 0.04);
    }

    private sealed class Always(int index) : IPrecoderSelector
    {
        public int Choose(ReadOnlySpan<Complex> channel, Codebook codebook) => index;
    }
}
