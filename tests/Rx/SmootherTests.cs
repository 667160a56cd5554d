using GhcLink.Channel;
using GhcLink.Pipeline;
using GhcLink.Tests.Pipeline;

namespace GhcLink.Tests.Rx;

public sealed class SmootherTests
{
    /// <summary>One frame's pilots have an error of N0 / 16, and 5,000 frames measure it to 0.03 dB.</summary>
    [
        Theory,
        InlineData("slow", 4.5),
        InlineData("turning", 4.5),
        InlineData("jumping", -0.1),
        InlineData("seldom jumping", 0.5),
        InlineData("white", -0.1)
    ]
    public async Task It_cuts_the_estimates_error_where_the_channel_has_a_memory_and_never_adds_to_it(
        string channel,
        double leastDb
    )
    {
        LinkSettings link = TrackingTests.Best with
        {
            CustomFading = channel switch
            {
                "slow" => WrittenFading.Turned(_ => 0),
                "turning" => WrittenFading.Turned(frame => 0.3 * frame),
                "jumping" => WrittenFading.Turned(WrittenFading.RandomTurns),
                "seldom jumping" => WrittenFading.Turned(frame => WrittenFading.RandomTurns(frame / 1500)),
                _ => () => new BlockFading(4, 1),
            },
        };
        List<FrameMetrics> rows = await Links.MetricsAsync(link, 5000, start: 1000);
        double errorDb = 10 * Math.Log10(rows.Average(row => Math.Pow(10, row.EstimationErrorDb!.Value / 10)));
        Assert.InRange(-14 - 10 * Math.Log10(16) - errorDb, leastDb, 12);
    }

    [Fact]
    public async Task It_finds_an_offset_within_5_frames_and_follows_a_step_within_64()
    {
        LinkSettings link = TrackingTests.Best with
        {
            FrameSymbols = 1024,
            SnrDb = 18,
            Impairments = new() { CarrierOffsetHz = 300 },
        };
        List<double> estimates = [];
        await new Link(link, new RunOptions { Frames = 1600 })
            .Schedule(1000, now => now with { Impairments = new() })
            .Observe((in _, frame) => estimates.Add(frame.CarrierEstimate * 1e6))
            .RunAsync();
        Assert.All(estimates[5..1000], estimate => Assert.Equal(300, estimate, 10.0));
        Assert.All(estimates[1064..], estimate => Assert.Equal(0, estimate, 10.0));
    }

    [Theory, InlineData(0, 16), InlineData(20, 16), InlineData(-400, 16), InlineData(400, 4), InlineData(100, 256)]
    public async Task It_measures_a_carrier_offset_and_the_receiver_undoes_it(double hertz, int qam)
    {
        LinkSettings clean = TrackingTests.Best with
        {
            FrameSymbols = 1024,
            Qam = qam,
            SnrDb = qam == 256 ? 28 : 14,
            Codebook = "dft",
        };
        List<double> estimates = [];
        List<FrameMetrics> rows = await new Link(
            clean with
            {
                Impairments = new() { CarrierOffsetHz = hertz },
            },
            new RunOptions { Frames = 2000, StartFrame = 600 }
        )
            .Observe((in _, frame) => estimates.Add(frame.CarrierEstimate * 1e6))
            .MetricsAsync();
        List<FrameMetrics> without = await Links.MetricsAsync(
            clean with
            {
                Predictor = PredictorKind.Wiener,
            },
            2000,
            600
        );
        Assert.All(estimates, estimate => Assert.Equal(hertz, estimate, 4.0));
        Assert.InRange(rows.Average(row => row.EvmPercent) / without.Average(row => row.EvmPercent), 0.9, 1.01);
    }
}
