using GhcLink.Channel;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Tests;

/// <summary>Sends signals through a wideband channel, and measures what comes back.</summary>
internal static class Soundings
{
    public static Complex Turn(double turns) => Complex.FromPolarCoordinates(1, 2 * Math.PI * turns);

    public static Complex[] Transform(IEnumerable<Complex> samples)
    {
        Complex[] bins = [.. samples];
        Fourier.Forward(bins, FourierOptions.Matlab);
        return bins;
    }

    /// <summary>The mean of a times the conjugate of b, as far as both go.</summary>
    public static Complex Correlation(IEnumerable<Complex> a, IEnumerable<Complex> b)
    {
        Complex[] products = [.. a.Zip(b, (x, y) => x * Complex.Conjugate(y))];
        return products.Aggregate(Complex.Add) / products.Length;
    }

    /// <summary>Sends the streams in blocks whose lengths come from <paramref name="nextLength"/>.</summary>
    public static Complex[][] Through(this WidebandChannel channel, Complex[][] inputs, Func<int>? nextLength = null)
    {
        const int Longest = 5000;
        var input = new IqBuffer(Longest, inputs.Length);
        var output = new IqBuffer(channel.MostOutput(Longest), channel.Settings.Outputs);
        List<Complex>[] received = [.. Enumerable.Range(0, output.Streams).Select(_ => new List<Complex>())];
        for (int start = 0, count; start < inputs[0].Length; start += count)
        {
            count = Math.Min(nextLength?.Invoke() ?? Longest, inputs[0].Length - start);
            for (int stream = 0; stream < inputs.Length; stream++)
            {
                input[stream][..count].CopyFrom(inputs[stream].AsSpan(start, count));
            }

            int written = channel.Process(input, count, output);
            for (int stream = 0; stream < output.Streams; stream++)
            {
                received[stream].AddRange(output[stream][..written].ToArray());
            }
        }

        return [.. received.Select(stream => stream.ToArray())];
    }
}
