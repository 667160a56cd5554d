using GhcLink.Analysis;
using GhcLink.IO;
using GhcLink.Pipeline;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Tests.Analysis;

/// <summary>
/// 16-QAM at a BER of 1e-3, four antennas, equal power and six bits. A precision of 5% is a standard error under 0.06
/// dB.
/// </summary>
public sealed class FairGainTests : Scratch
{
    /// <summary>The dft codebook with instant and with stale feedback, from the reference.</summary>
    private const double DftInstantDb = 17.07,
        DftStaleDb = 19.27;

    private static readonly double OverheadDb = 10 * Math.Log10(1 + 64.0 / 1024);
    private static readonly LinkSettings Weighted = new() { Codebook = "ghc-weighted", Fading = FadingKind.Block };
    private static readonly LinkSettings Best = new()
    {
        Codebook = "ghc-weighted",
        Csi = CsiMode.Pilots,
        Predictor = PredictorKind.Wiener,
    };

    [Fact]
    public void With_instant_feedback_it_needs_1_9_dB_less_than_dft() =>
        Assert.InRange(DftInstantDb - SweepTests.SnrNeeded(Weighted with { Delay = 0 }, 15, 0.05), 1.9, 3.5);

    [Fact]
    public void With_stale_feedback_it_is_no_worse_than_dft() =>
        Assert.InRange(SweepTests.SnrNeeded(Weighted, 19.3, 0.025) - DftStaleDb, -0.5, 0.1);

    [Fact]
    [Trait("Speed", "Slow")]
    public void With_pilots_and_prediction_it_needs_3_dB_less_than_dft_overhead_included() =>
        Assert.InRange(DftStaleDb - SweepTests.SnrNeeded(Best, 15.3, 0.05) - OverheadDb, 3, 4.4);

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_gain_holds_on_a_Clarke_trace_made_in_the_frequency_domain()
    {
        LinkSettings onTrace = Best with
        {
            FrameSymbols = 64,
            CustomFading = ChannelTrace.Open(Save("h.cf32", ClarkeTrace()), 4).CreateModel,
        };
        double stale = SweepTests.SnrNeeded(
            new LinkSettings
            {
                Codebook = "dft",
                FrameSymbols = 64,
                CustomFading = onTrace.CustomFading,
            },
            19.3,
            0.05
        );
        Assert.Equal(DftStaleDb, stale, 0.3);
        Assert.InRange(Math.Min(stale, DftStaleDb) - SweepTests.SnrNeeded(onTrace, 15.3, 0.05) - OverheadDb, 3, 4.4);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Pilots_cost_under_0_6_dB_overhead_included()
    {
        // The same frames on both sides, so the fades cancel.
        LinkSettings dft = Weighted with
        {
            Codebook = "dft",
        };
        double[] ber =
        [
            .. BerSweep
                .Run(
                    [dft with { SnrDb = 19 }, dft with { SnrDb = 20 }, dft with { SnrDb = 19.5, Csi = CsiMode.Pilots }],
                    new() { Precision = 0.001, MaxBits = 100_000_000 }
                )
                .Select(result => result.Ber.Ber),
        ];
        double equivalentDb = 19 + Math.Log(ber[0] / ber[2]) / Math.Log(ber[0] / ber[1]);
        Assert.InRange(19.5 - equivalentDb + OverheadDb, 0.4, 0.6);
    }

    [Theory, InlineData(0.1), InlineData(0.25), InlineData(0.48), InlineData(0.9)]
    [Trait("Speed", "Slow")]
    public void At_high_doppler_prediction_does_no_harm(double doppler)
    {
        LinkSettings fast = Best with { Codebook = "dft", Doppler = doppler, SnrDb = 18 };
        IReadOnlyList<SweepResult> results = BerSweep.Run(
            [fast, fast with { Predictor = PredictorKind.None }],
            new() { Precision = 0.03 }
        );
        Assert.True(results[0].Ber.Low < results[1].Ber.High, $"{results[0].Ber} against {results[1].Ber}");
    }

    /// <summary>
    /// Gaussian coefficients on 21,000 spectral lines, weighted by the integral of the Clarke spectrum over each.
    /// </summary>
    private static byte[] ClarkeTrace()
    {
        const int Frames = 1 << 20;
        const double Edge = 0.01 * Frames;
        var random = new Random(1);
        var parts = new float[Frames * 8];
        for (int antenna = 0; antenna < 4; antenna++)
        {
            var h = new Complex[Frames];
            for (int line = -(int)Edge - 1; line <= Edge + 1; line++)
            {
                double power =
                    (
                        Math.Asin(Math.Clamp((line + 0.5) / Edge, -1, 1))
                        - Math.Asin(Math.Clamp((line - 0.5) / Edge, -1, 1))
                    ) / Math.PI;
                h[(line + Frames) % Frames] = Plain.Gaussians(random, 1)[0] * Math.Sqrt(power);
            }

            Fourier.Inverse(h, FourierOptions.NoScaling);
            for (int n = 0; n < Frames; n++)
            {
                (parts[8 * n + 2 * antenna], parts[8 * n + 2 * antenna + 1]) = (
                    (float)h[n].Real,
                    (float)h[n].Imaginary
                );
            }
        }

        return Plain.AsBytes(parts);
    }
}
