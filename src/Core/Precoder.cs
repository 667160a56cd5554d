using GhcLink.Tracking;

namespace GhcLink;

/// <summary>
/// An immutable matrix W with a row for each antenna and a column for each beam: two for the Alamouti code, or one for
/// each layer. The beams share the power, so what is radiated is W over the square root of their number.
/// </summary>
public sealed class Precoder
{
    private readonly Complex[][] columns;

    /// <summary>Copies the two columns, which have one finite weight for each of 1 to 32 antennas.</summary>
    public Precoder(ReadOnlySpan<Complex> firstColumn, ReadOnlySpan<Complex> secondColumn)
        : this([firstColumn.ToArray(), secondColumn.ToArray()]) { }

    private Precoder(Complex[][] columns)
    {
        Require.Within(columns.Length, 1, SpatialScheme.MaxBeams, "The number of columns");
        Array.ForEach(columns, column => Require.Length(column.Length, Require.Ports(columns[0].Length)));
        this.columns = columns;
        Power = columns.SelectMany(column => column).Sum(weight => weight.Power()) / columns.Length;
        Require.Argument(Power > 0 && double.IsFinite(Power), "A precoder's weights must be finite and not all zero.");
    }

    private Precoder(int antennas)
    {
        columns = [new Complex[antennas], new Complex[antennas]];
        Power = 1;
    }

    /// <summary>The number of rows.</summary>
    public int Antennas => columns[0].Length;

    /// <summary>The number of columns, which with layers is the rank.</summary>
    public int Beams => columns.Length;

    /// <summary>The power radiated for unit-energy symbols: ||W||² over the number of beams.</summary>
    public double Power { get; }

    internal ReadOnlySpan<Complex> FirstColumn => columns[0];

    internal ReadOnlySpan<Complex> SecondColumn => columns[1];

    /// <summary>The weight of a beam, from 0, on an antenna.</summary>
    public Complex this[int antenna, int stream] =>
        (uint)stream < (uint)Beams ? columns[stream][antenna] : throw new ArgumentOutOfRangeException(nameof(stream));

    /// <summary>Copies 1 to 4 columns. Those of unit length radiate unit power.</summary>
    public static Precoder FromColumns(params IEnumerable<IEnumerable<Complex>> columns) =>
        new([.. columns.Select(column => column.ToArray())]);

    /// <summary>The same matrix with every weight multiplied by <paramref name="factor"/>.</summary>
    public Precoder Scale(Complex factor) =>
        new(Array.ConvertAll(columns, column => Array.ConvertAll(column, weight => weight * factor)));

    /// <summary>g = hᵀW, the channel that each of two beams sees.</summary>
    public (Complex First, Complex Second) EffectiveChannel(ReadOnlySpan<Complex> channel)
    {
        Require.Length(channel.Length, Antennas);
        Require.Length(Beams, 2);
        return (Dot(channel, columns[0]), Dot(channel, columns[1]));
    }

    /// <summary>
    /// ||hᵀW||² over the number of beams. For the Alamouti code that is the SNR after combining over the link's SNR.
    /// Given several channels one after another, as of several receive antennas, it sums their gains.
    /// </summary>
    public double Gain(ReadOnlySpan<Complex> channel)
    {
        Require.Channels(channel.Length, Antennas);
        double sum = 0;
        for (; !channel.IsEmpty; channel = channel[Antennas..])
        {
            double own = 0;
            foreach (Complex[] column in columns)
            {
                own += Dot(channel[..column.Length], column).Power();
            }

            sum += own;
        }

        return sum / Beams;
    }

    /// <summary>
    /// A tracked beam has a new precoder in every frame. Users are only ever given copies of this one.
    /// </summary>
    internal static Precoder Reusable(int antennas) => new(antennas);

    internal void Overwrite(in TrackedBeam beam) => beam.WritePrecoder(columns[0], columns[1]);

    internal ReadOnlySpan<Complex> Column(int beam) => columns[beam];

    /// <summary>An entry of W Wᴴ, which decides the gain on any channel.</summary>
    internal Complex RowProduct(int row, int other)
    {
        Complex sum = 0;
        foreach (Complex[] column in columns)
        {
            sum += column[row] * Complex.Conjugate(column[other]);
        }

        return sum;
    }

    /// <summary>Written out, since this runs several times in every frame and Complex's operators are calls.</summary>
    internal static Complex Dot(ReadOnlySpan<Complex> gains, ReadOnlySpan<Complex> weights)
    {
        double re = 0,
            im = 0;
        for (int k = 0; k < gains.Length; k++)
        {
            re += gains[k].Real * weights[k].Real - gains[k].Imaginary * weights[k].Imaginary;
            im += gains[k].Real * weights[k].Imaginary + gains[k].Imaginary * weights[k].Real;
        }

        return new Complex(re, im);
    }
}
