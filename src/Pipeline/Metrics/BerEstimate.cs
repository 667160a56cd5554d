namespace GhcLink.Pipeline;

/// <summary>A bit error rate with a 95% interval that allows for errors arriving in bursts.</summary>
public readonly record struct BerEstimate
{
    /// <summary>Bits counted.</summary>
    public long Bits { get; internal init; }

    /// <summary>Wrong bits among them.</summary>
    public long Errors { get; internal init; }

    /// <summary>Errors over bits; 0 before the first bit.</summary>
    public double Ber => Bits == 0 ? 0 : (double)Errors / Bits;

    /// <summary>The lower end of the interval.</summary>
    public double Low { get; internal init; }

    /// <summary>The upper end of the interval. It is above zero even when no error was seen.</summary>
    public double High { get; internal init; }

    /// <summary>
    /// True when too few fades or error bursts were seen for <see cref="Ber"/> to be more than a rough guide.
    /// </summary>
    public bool TooShort { get; internal init; }
}
