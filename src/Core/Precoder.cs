using GhcLink.Tracking;

namespace GhcLink;

/// <summary>
/// An immutable matrix W with a row for each antenna and a column for each of the two Alamouti streams.
/// </summary>
public sealed class Precoder
{
    private readonly Complex[] first;
    private readonly Complex[] second;

    /// <summary>Copies the two columns, which have one finite weight for each of 1 to 8 antennas.</summary>
    public Precoder(ReadOnlySpan<Complex> firstColumn, ReadOnlySpan<Complex> secondColumn)
    {
        Require.Length(secondColumn.Length, Require.Antennas(firstColumn.Length));
        first = firstColumn.ToArray();
        second = secondColumn.ToArray();
        Power = first.Concat(second).Sum(weight => weight.Power()) / 2;
        Require.Argument(Power > 0 && double.IsFinite(Power), "A precoder's weights must be finite and not all zero.");
    }

    private Precoder(int antennas)
    {
        first = new Complex[antennas];
        second = new Complex[antennas];
        Power = 1;
    }

    /// <summary>The number of rows.</summary>
    public int Antennas => first.Length;

    /// <summary>The power radiated for unit-energy symbols, ||W||² / 2.</summary>
    public double Power { get; }

    internal ReadOnlySpan<Complex> FirstColumn => first;

    internal ReadOnlySpan<Complex> SecondColumn => second;

    /// <summary>The weight of stream 0 or 1 on an antenna.</summary>
    public Complex this[int antenna, int stream] =>
        stream switch
        {
            0 => first[antenna],
            1 => second[antenna],
            _ => throw new ArgumentOutOfRangeException(nameof(stream)),
        };

    /// <summary>The same matrix with every weight multiplied by <paramref name="factor"/>.</summary>
    public Precoder Scale(Complex factor) =>
        new(Array.ConvertAll(first, weight => weight * factor), Array.ConvertAll(second, weight => weight * factor));

    /// <summary>g = hᵀW, the channel that each stream sees.</summary>
    public (Complex First, Complex Second) EffectiveChannel(ReadOnlySpan<Complex> channel)
    {
        Require.Length(channel.Length, Antennas);
        return (Dot(channel, first), Dot(channel, second));
    }

    /// <summary>
    /// ||hᵀW||² / 2: the SNR after combining over the link's SNR. Given several channels one after another, as of
    /// several receive antennas, it sums their gains.
    /// </summary>
    public double Gain(ReadOnlySpan<Complex> channel)
    {
        Require.Channels(channel.Length, Antennas);
        double sum = 0;
        for (; !channel.IsEmpty; channel = channel[Antennas..])
        {
            sum += Dot(channel[..Antennas], first).Power() + Dot(channel[..Antennas], second).Power();
        }

        return sum / 2;
    }

    /// <summary>
    /// A tracked beam has a new precoder in every frame. Users are only ever given copies of this one.
    /// </summary>
    internal static Precoder Reusable(int antennas) => new(antennas);

    internal void Overwrite(in TrackedBeam beam) => beam.WritePrecoder(first, second);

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
