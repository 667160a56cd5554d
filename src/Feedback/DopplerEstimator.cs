using GhcLink.Vectors;

namespace GhcLink.Feedback;

/// <summary>Measures the Doppler from how soon channel estimates stop resembling each other.</summary>
internal static class DopplerEstimator
{
    /// <summary>
    /// The Doppler and the power per antenna of rows of estimates whose error variance is <paramref name="noise"/>.
    /// </summary>
    public static (double Doppler, double Power) Estimate(ReadOnlySpan<float> rows, int antennas, double noise)
    {
        int width = GainRow.Width(antennas),
            count = rows.Length / width;
        double total = DotProduct.Of(rows, rows),
            power = Math.Max(total / count / antennas - noise, 1e-30);
        for (int lag = 1; ; lag *= 2)
        {
            // From the mean square difference, in which the ends of the window cancel, and less the noise.
            ReadOnlySpan<float> head = rows[..(lag * width)],
                tail = rows[^(lag * width)..];
            double difference =
                2 * total
                - DotProduct.Of(head, head)
                - DotProduct.Of(tail, tail)
                - 2 * (double)DotProduct.Of(rows[head.Length..], rows[..^tail.Length]);
            double correlation = 1 - (difference / (count - lag) / antennas / 2 - noise) / power;
            if (correlation < 0.85 || 4 * lag > count)
            {
                return (Bessel.InverseJ0(correlation) / (2 * Math.PI * lag), power);
            }
        }
    }
}
