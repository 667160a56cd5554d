using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Tests.IO;

public sealed class ClosedOutputTests : Scratch
{
    [Theory]
    [
        InlineData("a.cf32"),
        InlineData("a.wav"),
        InlineData("a.sigmf-meta"),
        InlineData("a.sigmf"),
        InlineData("a.sigmf.gz")
    ]
    public void A_recording_that_is_closed_refuses_more_samples(string name)
    {
        var samples = new IqBuffer(10);
        var writer = IqWriter.Create(In(name), sampleRate: 48e3);
        writer.Write(samples, 10);
        writer.Dispose();
        Assert.Throws<ObjectDisposedException>(() => writer.Write(samples, 10));
        writer.Dispose();
        Assert.Equal(10, IqReaderTests.ReadAll(In(name)).Length);
    }

    [Fact]
    public async Task Metrics_that_are_closed_fail_the_link_that_still_writes_them()
    {
        var writer = new MetricsWriter(new MemoryStream(), MetricsFormat.Csv);
        writer.Dispose();
        await Assert.ThrowsAsync<ObjectDisposedException>(() =>
            new Link(null, new() { Frames = 3 }).Observe(writer.Write).RunAsync()
        );
    }
}
