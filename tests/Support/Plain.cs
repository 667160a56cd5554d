using System.Runtime.InteropServices;
using GhcLink.Channel;

namespace GhcLink.Tests;

/// <summary>
/// The model written out in double precision, one value at a time, for the kernels to be compared with.
/// </summary>
internal static class Plain
{
    /// <summary>Whole rows, ragged rows and both together.</summary>
    public static readonly int[] Lengths = [2, 4, 6, 14, 16, 18, 30, 32, 62, 1024, 1030];

    public static readonly int[] Orders = [4, 16, 64, 256];

    public static int Bit(ReadOnlySpan<byte> bytes, int index) => bytes[index / 8] >> (7 - index % 8) & 1;

    /// <summary>3GPP 38.211 section 5.1.</summary>
    public static Complex Point(int order, Func<int, int> bit)
    {
        int C(int i) => 1 - 2 * bit(i);
        double Axis(int i) =>
            order switch
            {
                4 => C(i) / Math.Sqrt(2),
                16 => C(i) * (2 - C(i + 2)) / Math.Sqrt(10),
                64 => C(i) * (4 - C(i + 2) * (2 - C(i + 4))) / Math.Sqrt(42),
                _ => C(i) * (8 - C(i + 2) * (4 - C(i + 4) * (2 - C(i + 6)))) / Math.Sqrt(170),
            };
        return new Complex(Axis(0), Axis(1));
    }

    public static Complex Point(int order, int label) => Point(order, i => label >> (int.Log2(order) - 1 - i) & 1);

    public static int Label(ReadOnlySpan<byte> bytes, int order, int symbol)
    {
        int label = 0,
            bits = int.Log2(order);
        for (int i = 0; i < bits; i++)
        {
            label = 2 * label + Bit(bytes, symbol * bits + i);
        }

        return label;
    }

    /// <summary>One row of W S / sqrt(2).</summary>
    public static Complex[] Alamouti(Complex[] symbols, Complex w0, Complex w1) =>
        [
            .. symbols
                .Chunk(2)
                .SelectMany(s =>
                    new[]
                    {
                        (w0 * s[0] + w1 * s[1]) / Math.Sqrt(2),
                        (-w0 * Complex.Conjugate(s[1]) + w1 * Complex.Conjugate(s[0])) / Math.Sqrt(2),
                    }
                ),
        ];

    public static Complex[] Gaussians(Random random, int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(_ =>
                    Complex.FromPolarCoordinates(
                        Math.Sqrt(-Math.Log(1 - random.NextDouble())),
                        2 * Math.PI * random.NextDouble()
                    )
                ),
        ];

    public static byte[] Bytes(int count, int seed = 1)
    {
        var bytes = new byte[count];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    public static byte[] AsBytes(float[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    public static IqSpan Planes(Complex[] samples) =>
        new(Array.ConvertAll(samples, s => (float)s.Real), Array.ConvertAll(samples, s => (float)s.Imaginary));

    public static IqSpan Planes(int length) => new(new float[length], new float[length]);

    /// <summary>One antenna's gains, as [antenna][frame].</summary>
    public static Complex[][] Record(IFadingModel fading, int antennas, int frames, long first = 0)
    {
        Complex[][] gains = [.. Enumerable.Range(0, antennas).Select(_ => new Complex[frames])];
        var channel = new Complex[antennas];
        for (int n = 0; n < frames; n++)
        {
            fading.Sample(first + n, channel);
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                gains[antenna][n] = channel[antenna];
            }
        }

        return gains;
    }

    /// <summary>The mean of left[n + lag] conj(right[n]).</summary>
    public static Complex Correlation(Complex[] left, Complex[] right, int lag = 0)
    {
        Complex sum = 0;
        for (int n = 0; n + lag < left.Length; n++)
        {
            sum += left[n + lag] * Complex.Conjugate(right[n]);
        }

        return sum / (left.Length - lag);
    }

    /// <summary>Bessel's integral, by the midpoint rule.</summary>
    public static double J0(double x) =>
        Enumerable.Range(0, 2000).Average(k => Math.Cos(x * Math.Sin(Math.PI * (k + 0.5) / 2000)));

    public static void AssertClose(
        IReadOnlyList<Complex> expected,
        IReadOnlyList<Complex> actual,
        double tolerance = 1e-5
    )
    {
        Assert.Equal(expected.Count, actual.Count);
        for (int i = 0; i < expected.Count; i++)
        {
            if (!((expected[i] - actual[i]).Magnitude <= tolerance))
            {
                Assert.Fail($"Value {i} of {expected.Count}: expected {expected[i]}, got {actual[i]}.");
            }
        }
    }

    public static void AssertRatio(double expected, double actual, double tolerance) =>
        Assert.InRange(actual, expected * (1 - tolerance), expected * (1 + tolerance));
}
