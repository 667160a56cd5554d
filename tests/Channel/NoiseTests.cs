using GhcLink.Channel;
using MathNet.Numerics;

namespace GhcLink.Tests.Channel;

public sealed class NoiseTests
{
    [Fact]
    [Trait("Speed", "Slow")]
    public void Tail_mass_is_Gaussian_to_five_sigma_and_goes_on_past_six()
    {
        const int Frames = 2_000_000,
            Length = 1024;
        var noise = new NoiseSource(seed: 1);
        IqSpan samples = new IqBuffer(Length)[0];
        var beyond = new long[7];
        for (int frame = 0; frame < Frames; frame++)
        {
            samples.Clear();
            noise.Add(frame, variance: 2, samples);
            Count(samples.I, beyond);
            Count(samples.Q, beyond);
        }

        // Poisson counts, within four standard deviations: 2350 are expected past 5 sigma, and 8 past 6.
        foreach (int sigma in (int[])[4, 5, 6])
        {
            double expected = 2.0 * Frames * Length * SpecialFunctions.Erfc(sigma / Math.Sqrt(2));
            Assert.InRange(
                beyond[sigma],
                Math.Max(1, expected - 4 * Math.Sqrt(expected)),
                expected + 4 * Math.Sqrt(expected)
            );
        }
    }

    [Fact]
    public void Noise_is_white_circular_and_fresh_in_every_frame_and_seed()
    {
        const int Length = 250_000;
        Complex[] Draw(ulong seed, long frame)
        {
            IqSpan samples = Plain.Planes(Length);
            new NoiseSource(seed).Add(frame, 1, samples);
            return samples.ToArray();
        }

        Complex[] z = Draw(1, 0);
        double tolerance = 4 / Math.Sqrt(Length);
        Assert.Equal(1, Plain.Correlation(z, z).Real, tolerance);
        Assert.All(
            (int[])[1, 2, 15, 16, 17, 32, 8192],
            lag => Assert.Equal(0, Plain.Correlation(z, z, lag).Magnitude, tolerance)
        );
        Assert.All(
            (Complex[][])
                [
                    [.. z.Select(Complex.Conjugate)],
                    Draw(1, 1),
                    Draw(2, 0),
                ],
            other => Assert.Equal(0, Plain.Correlation(z, other).Magnitude, 1.5 * tolerance)
        );
        Assert.All(
            (int[])[1, 2, 3],
            sigma =>
                Assert.Equal(
                    SpecialFunctions.Erfc(sigma / Math.Sqrt(2)),
                    z.Count(x => Math.Abs(x.Real) > sigma * Math.Sqrt(0.5)) / (double)Length,
                    tolerance / (1 << sigma)
                )
        );
    }

    private static void Count(ReadOnlySpan<float> values, long[] beyond)
    {
        if (System.Numerics.Tensors.TensorPrimitives.MaxMagnitudeNumber(values) is > -4 and < 4)
        {
            return;
        }

        foreach (float value in values)
        {
            for (int sigma = 4; sigma <= Math.Abs(value); sigma++)
            {
                beyond[sigma]++;
            }
        }
    }
}
