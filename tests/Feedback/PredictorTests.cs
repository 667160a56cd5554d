using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Feedback;

public sealed class PredictorTests
{
    // Holding the latest estimate would leave 2 (1 - J0): 0.011, 0.27 and 1.5.
    [Theory, InlineData(0.002, 0.004), InlineData(0.01, 0.02), InlineData(0.028, 0.3)]
    public void It_finds_the_doppler_and_predicts_from_noisy_estimates(double doppler, double worstError)
    {
        const int Frames = 20_000,
            Horizon = 12,
            Settled = 1000;
        const double Noise = 2e-3;
        Complex[][] h = Plain.Record(new JakesFading(4, doppler, 1), 4, Frames + Horizon);
        var predictor = new WienerPredictor(4, Horizon);
        var random = new Random(1);
        var prediction = new Complex[4];
        double error = 0,
            estimate = 0;
        for (int n = 0; n < Frames; n++)
        {
            predictor.Predict(
                n,
                [.. Plain.Gaussians(random, 4).Select((z, k) => h[k][n] + Math.Sqrt(Noise) * z)],
                Noise,
                prediction
            );
            error +=
                n < Settled
                    ? 0
                    : prediction.Select((p, k) => (p - h[k][n + Horizon]).Power()).Average() / (Frames - Settled);
            estimate += n < Settled ? 0 : predictor.DopplerEstimate!.Value / (Frames - Settled);
        }

        Assert.InRange(error, 0, worstError);
        Plain.AssertRatio(doppler, estimate, 0.1);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task It_follows_a_change_of_doppler()
    {
        var settings = new LinkSettings
        {
            Codebook = "dft",
            Csi = CsiMode.Pilots,
            Predictor = PredictorKind.Wiener,
            Doppler = 0.004,
            FrameSymbols = 16,
        };
        List<FrameMetrics> rows = await new Link(settings, new() { Frames = 12_000 })
            .Schedule(6000, now => now with { Doppler = 0.016 })
            .MetricsAsync();
        Plain.AssertRatio(0.004, rows[1000..6000].Average(row => row.DopplerEstimate!.Value), 0.15);
        Plain.AssertRatio(0.016, rows[6700..].Average(row => row.DopplerEstimate!.Value), 0.15);

        List<FrameMetrics> stale = await Links.MetricsAsync(
            settings with
            {
                Doppler = 0.016,
                Predictor = PredictorKind.None,
            },
            6000
        );
        Assert.True(rows[6700..].Average(row => row.SelectionLossDb) < stale.Average(row => row.SelectionLossDb) / 5);
    }

    [Fact]
    public void A_dead_or_constant_channel_gives_a_finite_prediction()
    {
        foreach (Complex gain in (Complex[])[0, new(1, -2)])
        {
            var predictor = new WienerPredictor(2, 5);
            var prediction = new Complex[2];
            for (int n = 0; n < 1000; n++)
            {
                predictor.Predict(n, [gain, gain], 0, prediction);
                Plain.AssertClose([gain, gain], prediction, 0.01);
            }
        }
    }
}
