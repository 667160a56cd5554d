using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Analysis;

/// <summary>The figures by which the paper judges a codebook, and the power that it costs.</summary>
public static class CodebookMeasures
{
    /// <summary>Distances and codeword entries below this are rounding.</summary>
    private const double Negligible = 1e-7;

    /// <summary>
    /// The chordal distance between the column spaces: sqrt(2 - ||AᴴB||²) for orthonormal bases of two planes.
    /// </summary>
    public static double ChordalDistance(Precoder left, Precoder right)
    {
        Require.Length(right.Antennas, left.Antennas);
        return Distance(Projector(left), Projector(right));
    }

    /// <summary>The least chordal distance over all pairs of entries; null for a single entry.</summary>
    public static double? MinChordalDistance(Codebook codebook)
    {
        Complex[][] planes = [.. codebook.Select(Projector)];
        return planes.SelectMany((plane, i) => planes.Take(i).Select(other => (double?)Distance(plane, other))).Min();
    }

    /// <summary>Eq. (7): the least chordal distance from the first entry to another; null for a single entry.</summary>
    public static double? MinChordalDistanceFromFirst(Codebook codebook) =>
        codebook.Skip(1).Min(entry => (double?)ChordalDistance(codebook[0], entry));

    /// <summary>How many different column spaces the entries span.</summary>
    public static int DistinctPlanes(Codebook codebook)
    {
        Complex[][] planes = [.. codebook.Select(Projector)];
        return planes.Where((plane, i) => planes.Take(i).All(other => Distance(plane, other) > 0)).Count();
    }

    /// <summary>
    /// The least det(ΔᴴΔ) over differences Δ of two codewords W S / sqrt(2), for symbols of unit mean energy.
    /// </summary>
    public static double MinDeterminant(Precoder precoder, Constellation constellation) =>
        GramDeterminant(precoder) * Math.Pow(2 * constellation.Unit * constellation.Unit, 2);

    /// <summary>Eq. (8) on the scale of the paper's Table II: sqrt(2^b) / 2 times det(WᴴW)^(1/4).</summary>
    public static double PaperDeterminant(Precoder precoder, Constellation constellation) =>
        Math.Sqrt(constellation.Order) / 2 * Math.Pow(GramDeterminant(precoder), 0.25);

    /// <summary>
    /// W S for two symbols, as [antenna, slot]: the paper's codeword, without the link's 1 / sqrt(2).
    /// </summary>
    public static Complex[,] Codeword(Precoder precoder, Complex s1, Complex s2)
    {
        var codeword = new Complex[precoder.Antennas, 2];
        for (int antenna = 0; antenna < precoder.Antennas; antenna++)
        {
            codeword[antenna, 0] = Entry(precoder, antenna, 0, s1, s2);
            codeword[antenna, 1] = Entry(precoder, antenna, 1, s1, s2);
        }

        return codeword;
    }

    /// <summary>
    /// The paper's codeword distortion: the RMS of the diagonals of the 2x2 blocks of W S. It calls 0 distortion-free.
    /// </summary>
    public static double Distortion(Precoder precoder, Complex s1, Complex s2)
    {
        double energy = 0;
        for (int antenna = 0; antenna < precoder.Antennas; antenna++)
        {
            energy += Entry(precoder, antenna, antenna % 2, s1, s2).Power();
        }

        return Math.Sqrt(energy / precoder.Antennas);
    }

    /// <summary>The share of all symbol pairs whose codeword is distortion-free.</summary>
    public static double DistortionFreeShare(Precoder precoder, Constellation constellation)
    {
        Complex[] points = Points(constellation);
        return points.Average(s1 => points.Average(s2 => Distortion(precoder, s1, s2) < Negligible ? 1.0 : 0));
    }

    /// <summary>The largest mean power on one antenna, over all entries.</summary>
    public static double MaxAntennaPower(Codebook codebook) =>
        codebook.Max(entry =>
            Enumerable.Range(0, entry.Antennas).Max(row => entry.RowProduct(row, row).Real / entry.Beams)
        );

    /// <summary>
    /// The largest power of any single sample on any antenna, which is what an amplifier must handle.
    /// </summary>
    public static double PeakAntennaPower(Codebook codebook, Constellation constellation)
    {
        // Power is convex in each symbol, so it peaks at the constellation's corners.
        Complex[] points = Points(constellation);
        double outermost = points.Max(point => point.Power());
        Complex[] corners = [.. points.Where(point => point.Power() > outermost - Negligible)];
        return Rows(codebook)
            .Max(row => corners.Max(s1 => corners.Max(s2 => (row.First * s1 + row.Second * s2).Power() / 2)));
    }

    /// <summary>
    /// The largest ||AᴴB||² for orthonormal bases of two entries of one rank; null for a single entry.
    /// </summary>
    internal static double? LargestOverlap(Precoder[] entries) =>
        entries.Length > 1
        && new Tx.Packing(
            entries[0].Antennas,
            entries[0].Beams,
            entries.SelectMany(each => each.ToMatrix().Enumerate())
        ).Overlap
            is >= 0
                and double overlap
            ? overlap
            : null;

    internal static Matrix<Complex> ToMatrix(this Precoder precoder) =>
        Matrix<Complex>.Build.Dense(precoder.Antennas, precoder.Beams, (antenna, stream) => precoder[antenna, stream]);

    /// <summary>An orthonormal basis of a matrix's column space.</summary>
    internal static Matrix<Complex> Basis(Matrix<Complex> matrix)
    {
        var svd = (matrix * matrix.ConjugateTranspose()).Svd();
        return svd.U.SubMatrix(0, matrix.RowCount, 0, svd.S.Count(value => value.Real > 1e-12 * svd.S[0].Real));
    }

    private static Complex Entry(Precoder w, int antenna, int slot, Complex s1, Complex s2) =>
        slot == 0
            ? w[antenna, 0] * s1 + w[antenna, 1] * s2
            : w[antenna, 1] * Complex.Conjugate(s1) - w[antenna, 0] * Complex.Conjugate(s2);

    private static Complex[] Points(Constellation constellation) =>
        [.. Enumerable.Range(0, constellation.Order).Select(label => constellation[label])];

    private static IEnumerable<(Complex First, Complex Second)> Rows(Codebook codebook) =>
        codebook.SelectMany(entry =>
            Enumerable.Range(0, entry.Antennas).Select(antenna => (entry[antenna, 0], entry[antenna, 1]))
        );

    private static double GramDeterminant(Precoder precoder)
    {
        Require.Length(precoder.Beams, 2);
        Matrix<Complex> w = precoder.ToMatrix();
        return Math.Max(0, (w.ConjugateTranspose() * w).Determinant().Real);
    }

    private static Complex[] Projector(Precoder precoder)
    {
        Matrix<Complex> basis = Basis(precoder.ToMatrix());
        return (basis * basis.ConjugateTranspose()).ToColumnMajorArray();
    }

    /// <summary>
    /// From projectors, which also serves a precoder of one beam and loses nothing to cancellation near zero.
    /// </summary>
    private static double Distance(Complex[] left, Complex[] right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += (left[i] - right[i]).Power();
        }

        return Math.Sqrt(sum / 2) is > Negligible and double distance ? distance : 0;
    }
}
