using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class MetricsStreamTests
{
    [Fact]
    public async Task The_stream_yields_every_frame_in_order()
    {
        long[] frames = await new Link(options: new() { Frames = 5000 })
            .StreamAsync()
            .Select(metrics => metrics.Frame)
            .ToArrayAsync();
        Assert.Equal(Enumerable.Range(0, 5000).Select(n => (long)n), frames);
    }

    [Fact]
    public async Task A_reader_that_waits_holds_the_link_back_and_leaving_the_loop_stops_it()
    {
        var link = new Link();
        await foreach (FrameMetrics metrics in link.StreamAsync())
        {
            await Task.Delay(200);
            Assert.InRange(link.Status.Frames, 1, 300);
            break;
        }

        Assert.Equal(LinkState.Stopped, link.Status.State);
    }

    [Fact]
    public async Task A_stage_s_error_comes_out_of_the_loop()
    {
        Link link = new Link().InsertAfter(
            LinkStage.Noise,
            Stage.From<Frame>(frame => ArgumentOutOfRangeException.ThrowIfEqual(frame.Index, 50))
        );
        await Assert.ThrowsAsync<ArgumentOutOfRangeException>(async () => await link.StreamAsync().CountAsync());
    }
}
