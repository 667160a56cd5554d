using GhcLink.Randomness;
using GhcLink.Vectors;
using Lanes = GhcLink.Vectors.Lanes128<GhcLink.Vectors.WholeRow>;

namespace GhcLink.Tests.Core;

public sealed class RandomKernelTests
{
    [Fact]
    public void Noise_is_box_muller_on_xoshiro128_plus_plus()
    {
        var key = new RandomKey(7, Draw.Noise, 3);
        foreach (int length in Plain.Lengths)
        {
            IqSpan samples = Plain.Planes(length);
            Gaussian.Add(key, 4, samples);

            // A column has one generator for all the whole rows; each sample of a ragged row has its own.
            Dictionary<int, uint[]> states = [];
            Complex[] expected =
            [
                .. Enumerable
                    .Range(0, length)
                    .Select(n =>
                    {
                        int column = n < length - length % 16 ? n % 16 : n;
                        uint[] state = states.GetValueOrDefault(column) ?? (states[column] = Seed(key, column));
                        uint first = Next(state),
                            second = Next(state);
                        double radius = Math.Sqrt(-4 * Math.Log((float)(((first >> 1) + 0.5) / (1L << 31))));
                        return Complex.FromPolarCoordinates(
                            radius,
                            Math.PI * ((int)second / (double)(1L << 32) + (first & 1))
                        );
                    }),
            ];
            Plain.AssertClose(expected, samples.ToArray(), 1e-4);
        }
    }

    [Fact]
    public void The_smallest_draw_reaches_past_six_sigma()
    {
        var radius = new float[4];
        Lanes.Store(Gaussian.Radius(Lanes.OfBits(0)), radius, 0);
        Assert.Equal(Math.Sqrt(2 * 32 * Math.Log(2)), radius[0] * Math.Sqrt(2), 1e-4);
        Assert.True(radius[0] * Math.Sqrt(2) > 6.6);

        Lanes.Store(Gaussian.Radius(Lanes.OfBits(uint.MaxValue)), radius, 0);
        Assert.Equal(0, radius[0], 1e-4);
    }

    [Fact]
    public void Weighted_rows_and_dot_products_match_plain_sums()
    {
        var random = new Random(1);
        float[] Floats(int count) => [.. Enumerable.Range(0, count).Select(_ => random.NextSingle() - 0.5f)];
        foreach (int length in Plain.Lengths)
        {
            float[] weights = Floats(12),
                rows = Floats(11 * 3 + length),
                sum = new float[length];
            WeightedRows.Sum(weights, rows, 3, sum);
            Assert.All(
                sum,
                (value, i) => Assert.Equal(weights.Select((w, k) => (double)w * rows[3 * k + i]).Sum(), value, 1e-5)
            );
            Assert.Equal(
                sum.Zip(rows, (a, b) => (double)a * b).Sum(),
                DotProduct.Of(sum, rows.AsSpan(0, length)),
                1e-4
            );
        }
    }

    private static uint[] Seed(RandomKey key, int column) =>
        [
            .. new[] { key.Low, key.Low >> 32, key.High, key.High >> 32 }.Select(word =>
            {
                uint x = (uint)word + (uint)column * 0x9E3779B9;
                x = (x ^ x >> 16) * 0x85EBCA6B;
                x = (x ^ x >> 13) * 0xC2B2AE35;
                return x ^ x >> 16;
            }),
        ];

    private static uint Next(uint[] s)
    {
        uint result = uint.RotateLeft(s[0] + s[3], 7) + s[0],
            t = s[1] << 9;
        s[2] ^= s[0];
        s[3] ^= s[1];
        s[1] ^= s[2];
        s[0] ^= s[3];
        s[2] ^= t;
        s[3] = uint.RotateLeft(s[3], 11);
        return result;
    }
}
