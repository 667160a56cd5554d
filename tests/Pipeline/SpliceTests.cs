using System.Threading.Channels;
using GhcLink.Channel;
using GhcLink.Pipeline;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Tests.Pipeline;

public sealed class SpliceTests
{
    private static readonly LinkSettings Small = new()
    {
        FrameSymbols = 16,
        SnrDb = 10,
        Csi = CsiMode.Pilots,
    };

    private readonly Channel<Frame> outward = Channels.CreateBounded<Frame>(1);
    private readonly Channel<Frame> inward = Channels.CreateBounded<Frame>(1);

    [Theory, InlineData(null), InlineData(1)]
    public async Task A_pipeline_that_gathers_frames_gets_them_all_and_gives_what_the_stage_would(int? threads)
    {
        // It holds seven frames before it gives any back, and the last three only once its input is complete.
        var noise = new NoiseSource(Small.Seed);
        Task mine = Task.Run(async () =>
        {
            await foreach (Frame[] frames in outward.Reader.ReadAllAsync().Chunk(7))
            {
                foreach (Frame frame in frames)
                {
                    noise.Process(frame);
                    await inward.Writer.WriteAsync(frame);
                }
            }
        });
        Link link = Spliced(threads).Replace(LinkStage.Noise, Stage.From<Frame>(_ => { }));

        Assert.Equal(await Links.MetricsAsync(Small, 500), await link.MetricsAsync());
        await mine.WaitAsync(Links.Hang);
    }

    [Fact]
    public async Task A_dropped_frame_is_named_and_the_error_reaches_the_user_s_channel()
    {
        IAsyncEnumerable<Frame> kept = outward.Reader.ReadAllAsync().Where(frame => frame.Index != 3);
        var unbounded = Channels.CreateUnbounded<Frame>();
        Task mine = Task.Run(async () =>
        {
            await foreach (Frame frame in kept)
            {
                unbounded.Writer.TryWrite(frame);
            }
        });
        Task run = new Link(Small).Splice(LinkStage.Noise, outward.Writer, unbounded.Reader).RunAsync();

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => run.WaitAsync(Links.Hang));
        Assert.Contains("Frame 4 came back through the splice in place of frame 3", error.Message);
        await Assert.ThrowsAnyAsync<Exception>(() => mine.WaitAsync(Links.Hang));
        Assert.Same(error, mine.Exception!.GetBaseException());
    }

    [Theory, InlineData(true), InlineData(false)]
    public async Task A_pipeline_that_ends_early_ends_the_link(bool withError)
    {
        inward.Writer.Complete(withError ? new IOException("mine") : null);
        Exception error = await Record.ExceptionAsync(() => Spliced(null).RunAsync().WaitAsync(Links.Hang));
        Assert.Contains(withError ? "mine" : "ended before frame 0", error.Message);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_pipeline_that_never_answers_cannot_keep_a_stopped_link_for_ever()
    {
        Link link = Spliced(null);
        Task run = link.RunAsync();
        await outward.Reader.WaitToReadAsync();
        link.Stop();
        Assert.Contains(
            "'splice'",
            (await Assert.ThrowsAsync<TimeoutException>(() => run.WaitAsync(Links.Hang))).Message
        );
    }

    private Link Spliced(int? threads) =>
        new Link(Small, new() { Frames = 500, Threads = threads }).Splice(
            LinkStage.Noise,
            outward.Writer,
            inward.Reader
        );
}
