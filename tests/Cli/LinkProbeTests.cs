using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Cli;

public sealed class LinkProbeTests
{
    [Fact]
    public async Task An_OFDM_link_is_recorded_in_order_without_allocating_for_each_slot()
    {
        var settings = new LinkSettings
        {
            Waveform = Waveform.Ofdm,
            ResourceBlocks = 6,
            SubbandBlocks = 4,
            ReceiveAntennas = 2,
            Profile = DelayProfile.Standard("TDLC300"),
            Codebook = "ghc-tracking",
            Qam = 4,
            SnrDb = 60,
        };
        var probe = new LinkProbe(busy: false, settings.Shape);
        (long allocated, List<double> gainsDb) = (0, []);
        await new Link(settings, new RunOptions { Frames = 320 })
            .ObserveWithNotes(
                (in metrics, item) =>
                {
                    long before = GC.GetAllocatedBytesForCurrentThread();
                    probe.Observe(metrics, item);
                    allocated += metrics.Frame > 0 ? GC.GetAllocatedBytesForCurrentThread() - before : 0;
                    gainsDb.AddRange(
                        item.Frame.Channel.ToArray().Chunk(8).Select(h => 20 * Math.Log10(h[0].Magnitude))
                    );
                }
            )
            .RunAsync();

        BandMaps maps = probe.Take().Maps!;
        Assert.Equal(0, allocated);
        Assert.Equal(gainsDb[(20 * 6)..], maps.Gains.Select(half => half / 2.0), (a, b) => Math.Abs(a - b) <= 0.25);
        Assert.InRange(maps.BeamGains.Average(half => half / 2.0), -6, -0.1);

        // The 72 subcarriers fill 288 of the 1024 bins, around the middle.
        double[] spectrum = Spectrum.LevelsDb(probe.Received);
        Assert.True(spectrum[400..624].Average() > spectrum[..200].Average() + 20);
    }
}
