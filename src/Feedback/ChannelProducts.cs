namespace GhcLink.Feedback;

/// <summary>
/// The products h_i conj(h_k) of a channel's gains. They decide every precoder's gain, and a phase that is common to
/// the antennas cancels in them.
/// </summary>
/// <remarks>
/// A row holds a square: real parts on and below the diagonal, imaginary parts above it. The mean power is taken off
/// the diagonal, since it favours no precoder and a filter would spend its taps on it.
/// </remarks>
internal static class ChannelProducts
{
    private const int Iterations = 2;

    public static void Write(ReadOnlySpan<Complex> channel, Span<float> row)
    {
        int size = channel.Length;
        double mean = channel.Energy() / size;
        for (int i = 0; i < size; i++)
        {
            (double re, double im) = (channel[i].Real, channel[i].Imaginary);
            row[i * size + i] = (float)(re * re + im * im - mean);
            for (int k = 0; k < i; k++)
            {
                row[i * size + k] = (float)(re * channel[k].Real + im * channel[k].Imaginary);
                row[k * size + i] = (float)(im * channel[k].Real - re * channel[k].Imaginary);
            }
        }
    }

    /// <summary>
    /// The channel whose products are nearest to the row: its leading eigenvector, by power iteration.
    /// </summary>
    public static void Read(ReadOnlySpan<float> row, Span<Complex> channel)
    {
        int size = channel.Length,
            strongest = 0;
        double square = 0;
        for (int i = 0; i < size; i++)
        {
            strongest = row[i * size + i] > row[strongest * size + strongest] ? i : strongest;
            for (int k = 0; k < size; k++)
            {
                square += (double)row[i * size + k] * row[i * size + k] * (i == k ? 1 : 2);
            }
        }

        // What was taken off the diagonal, if the row were that of a true channel.
        double mean = Math.Sqrt(square / (size * (size - 1)));
        Span<Complex> before = stackalloc Complex[size];
        channel.Clear();
        channel[strongest] = 1;
        for (int pass = 0; pass <= Iterations; pass++)
        {
            channel.CopyTo(before);
            Multiply(row, mean, before, channel);
        }

        double energy = channel.Energy(),
            scale = energy > 0 ? Math.Sqrt(size * mean / energy) : 0;
        foreach (ref Complex gain in channel)
        {
            gain *= scale;
        }
    }

    private static void Multiply(ReadOnlySpan<float> row, double mean, ReadOnlySpan<Complex> x, Span<Complex> product)
    {
        for (int i = 0; i < x.Length; i++)
        {
            double diagonal = row[i * x.Length + i] + mean,
                re = diagonal * x[i].Real,
                im = diagonal * x[i].Imaginary;
            for (int k = 0; k < x.Length; k++)
            {
                if (k != i)
                {
                    (float here, float mirrored) = (row[i * x.Length + k], row[k * x.Length + i]);
                    (double a, double b) = k < i ? (here, mirrored) : (mirrored, -here);
                    re += a * x[k].Real - b * x[k].Imaginary;
                    im += a * x[k].Imaginary + b * x[k].Real;
                }
            }

            product[i] = new Complex(re, im);
        }
    }
}
