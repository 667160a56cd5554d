using System.Numerics;
using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Tracking;

/// <summary>Finds the move that aims a tracked beam best.</summary>
/// <remarks>
/// A move m gives the gain |hᵀ(w + m)|² / ||w + m||². Both hᵀ(w + m) and the norm are linear in the move's signs, so
/// three products with one table score all 64.
/// </remarks>
internal static class BeamSearch
{
    private const int Count = TrackedBeam.Reports,
        Terms = 8,
        SquareTerm = TrackedBeam.SignBits + 1;

    /// <summary>A column for each report: 1, then each signed size, then the size squared.</summary>
    private static readonly float[] Table =
    [
        .. from term in Enumerable.Range(0, Terms)
        from report in Enumerable.Range(0, TrackedBeam.Reports)
        let size = report >> TrackedBeam.SignBits == 0 ? TrackedBeam.ShortMove : TrackedBeam.LongMove
        select term == 0 ? 1
        : term >= SquareTerm ? size * size
        : size * (1 - 2 * (report >> (term - 1) & 1)),
    ];

    /// <summary>
    /// The report whose move gives the most gain, summed over the channels. A tie goes to the lowest.
    /// </summary>
    public static int BestMove(in TrackedBeam beam, ReadOnlySpan<Complex> channels)
    {
        Require.Channels(channels.Length, beam.Antennas);
        Span<float> gains = stackalloc float[Count],
            norms = stackalloc float[Count],
            terms = stackalloc float[Terms];

        // At unit norm no channel overflows a float.
        double scale = 1 / Math.Sqrt(channels.Energy());
        for (; !channels.IsEmpty; channels = channels[beam.Antennas..])
        {
            AddGains(beam, channels[..beam.Antennas], scale, gains);
        }

        terms[0] = 1;
        terms[SquareTerm] = beam.WeightsMoved * beam.Step * beam.Step;
        for (int bit = 0; bit < beam.WeightsMoved; bit++)
        {
            terms[bit + 1] = 2 * beam.Step * beam[beam.PartMovedBy(bit)];
        }

        WeightedRows.Sum(terms, Table, Count, norms);
        for (int i = 0; i < Count; i += Vector<float>.Count)
        {
            (new Vector<float>(gains[i..]) / new Vector<float>(norms[i..])).CopyTo(gains[i..]);
        }

        return Largest.FirstWithin(gains, 0);
    }

    private static void AddGains(in TrackedBeam beam, ReadOnlySpan<Complex> channel, double scale, Span<float> gains)
    {
        Span<Complex> columns = stackalloc Complex[channel.Length];
        channel.CopyTo(columns);
        Walsh.Transform(columns);
        double sumRe = 0,
            sumIm = 0;
        for (int k = 0; k < columns.Length; k++)
        {
            sumRe += columns[k].Real * beam[2 * k] - columns[k].Imaginary * beam[2 * k + 1];
            sumIm += columns[k].Real * beam[2 * k + 1] + columns[k].Imaginary * beam[2 * k];
        }

        Span<float> re = stackalloc float[Terms],
            im = stackalloc float[Terms],
            sums = stackalloc float[2 * Count];
        (re[0], im[0]) = ((float)(sumRe * scale), (float)(sumIm * scale));
        scale *= beam.Step;
        for (int bit = 0; bit < beam.WeightsMoved; bit++)
        {
            int part = beam.PartMovedBy(bit);
            (float a, float b) = (
                (float)(columns[part / 2].Real * scale),
                (float)(columns[part / 2].Imaginary * scale)
            );
            (re[bit + 1], im[bit + 1]) = part % 2 == 0 ? (a, b) : (-b, a);
        }

        WeightedRows.Sum(re, Table, Count, sums[..Count]);
        WeightedRows.Sum(im, Table, Count, sums[Count..]);
        for (int i = 0; i < Count; i += Vector<float>.Count)
        {
            Vector<float> a = new(sums[i..]),
                b = new(sums[(Count + i)..]);
            (new Vector<float>(gains[i..]) + (a * a + b * b)).CopyTo(gains[i..]);
        }
    }
}
