using GhcLink.Channel;
using GhcLink.Feedback;

namespace GhcLink.Tests.Feedback;

public sealed class AdaptivePredictorTests
{
    private const int Horizon = 12;

    /// <summary>
    /// Three rays, all from ahead: a spectrum on one side of the carrier, which real taps cannot follow.
    /// </summary>
    [Theory, InlineData(2, 0.0), InlineData(4, 0.0), InlineData(8, 0.0), InlineData(4, 0.25), InlineData(4, -0.4)]
    public void It_aims_almost_perfectly_on_a_one_sided_spectrum_at_any_carrier_offset(int antennas, double offset)
    {
        Complex[] rays = Plain.Gaussians(new Random(1), 3 * antennas);
        Complex Ray(long frame, int antenna, int ray) =>
            rays[3 * antenna + ray] * Complex.FromPolarCoordinates(1, Math.Tau * (offset + 0.013 * ray) * frame);
        var fading = new WrittenFading((frame, k) => Ray(frame, k, 0) + Ray(frame, k, 1) + Ray(frame, k, 2));
        (double predicted, double stale) = SharesCaught(fading, antennas);
        Assert.InRange(predicted, 0.99, 1);
        Assert.InRange(stale, 0, 0.9);
    }

    [Theory, InlineData(1), InlineData(100)]
    public void Phase_jumps_often_or_seldom_do_not_stop_it(int every)
    {
        (double predicted, double stale) = SharesCaught(
            WrittenFading.Turned(n => WrittenFading.RandomTurns(n / every))(),
            4
        );
        Assert.InRange(1 - predicted, 0, (1 - stale) / 3);
    }

    /// <summary>Any beam catches a quarter; the standard error over 9,000 frames is 0.002.</summary>
    [Fact]
    public void With_nothing_to_predict_it_does_no_harm() =>
        Assert.Equal(0.25, SharesCaught(new BlockFading(4, 1), 4).Predicted, 0.008);

    [Fact]
    public void A_prediction_depends_on_nothing_before_its_memory()
    {
        Complex[][] h = ByFrame(
            Plain.Record(WrittenFading.Turned(n => n % 900 < 300 ? WrittenFading.RandomTurns(n) : 0)(), 4, 3000)
        );
        Complex[][] all = Predictions(h, 0);
        Assert.All((int[])[1023, 1151, 1152, 1500, 2047, 2999], frame =>
            Assert.Equal(all[frame], Predictions(h, frame - AdaptivePredictor.Memory(Horizon))[frame])
        );
    }

    [Theory, InlineData(0.0), InlineData(double.NaN), InlineData(1e30)]
    public void It_recovers_from_estimates_that_mean_nothing(double value)
    {
        Complex[][] h = ByFrame(Plain.Record(new JakesFading(4, 0.01, 1), 4, 2500));
        Complex[] clean = Predictions(h, 0)[^1];
        Array.ForEach(h[700..1400], gains => Array.Fill(gains, value));
        Assert.Equal(clean, Predictions(h, 0)[^1]);
    }

    private static Complex[][] Predictions(Complex[][] channel, int first)
    {
        var predictor = new AdaptivePredictor(channel[0].Length, Horizon);
        var predictions = new Complex[channel.Length][];
        for (int frame = first; frame < channel.Length; frame++)
        {
            predictor.Predict(frame, channel[frame], 0, predictions[frame] = new Complex[channel[0].Length]);
        }

        return predictions;
    }

    /// <summary>The mean share of the ideal beam's gain, with estimates whose error is 30 dB down.</summary>
    private static (double Predicted, double Stale) SharesCaught(IFadingModel fading, int antennas)
    {
        var random = new Random(3);
        Complex[][] h = ByFrame(Plain.Record(fading, antennas, 10_000)),
            seen =
            [.. h.Select(gains => gains.Zip(Plain.Gaussians(random, antennas), (a, b) => a + 0.03 * b).ToArray())];
        double Mean(Complex[][] aims) =>
            Enumerable
                .Range(1000, 9000)
                .Average(n =>
                    Math.Pow(Dot(aims[n - Horizon], h[n]), 2)
                    / Dot(h[n], h[n])
                    / Dot(aims[n - Horizon], aims[n - Horizon])
                );
        return (Mean(Predictions(seen, 0)), Mean(seen));
    }

    private static Complex[][] ByFrame(Complex[][] byAntenna) =>
        [.. byAntenna[0].Select((_, frame) => byAntenna.Select(gains => gains[frame]).ToArray())];

    private static double Dot(Complex[] left, Complex[] right) =>
        left.Zip(right, (a, b) => Complex.Conjugate(a) * b).Aggregate(Complex.Add).Magnitude;
}
