namespace GhcLink;

/// <summary>
/// The frame of a modem whose two ends run apart: a rising chirp, the header's symbols, a falling chirp, and then the
/// link's own slot.
/// </summary>
public sealed record ModemFormat
{
    /// <summary>The narrowest band in which a chirp can be found at the SNR of the lowest MCS.</summary>
    public const int FewestResourceBlocks = 6;

    /// <summary>
    /// A block starts with 16 bits that tell its transmission from others, and 48 for the place of its first byte.
    /// </summary>
    internal const int LabelBytes = 8,
        OffsetBits = 48;

    /// <summary>The scramblers' seed is part of the format, since the ends share nothing else.</summary>
    internal const ulong Seed = 1;

    /// <summary>On so many subcarriers in all, the header survives less SNR than a block of the lowest MCS.</summary>
    private const int HeaderSubcarriers = 600;

    /// <param name="slot">The numerology, with 6 resource blocks or more.</param>
    public ModemFormat(OfdmFormat slot)
    {
        Require.Within(slot.ResourceBlocks, FewestResourceBlocks, OfdmFormat.MaxResourceBlocks);
        Slot = slot;
    }

    /// <summary>The numerology.</summary>
    public OfdmFormat Slot { get; }

    /// <summary>The samples before the slot.</summary>
    public int PreambleSamples => (HeaderSymbols + 2) * SymbolSamples;

    /// <summary>The samples of a whole frame.</summary>
    public int FrameSamples => PreambleSamples + Slot.SlotSamples;

    internal int HeaderSymbols => (HeaderSubcarriers + Slot.Subcarriers - 1) / Slot.Subcarriers;

    internal int HeaderCodedBits => 2 * HeaderSymbols * Slot.Subcarriers;

    /// <summary>Every symbol of the preamble has the short prefix.</summary>
    internal int SymbolSamples => Slot.ShortPrefix + Slot.FftSize;

    /// <summary>The samples from the first chirp to the second.</summary>
    internal int ChirpsApart => (HeaderSymbols + 1) * SymbolSamples;

    /// <summary>
    /// The subcarriers of the rising chirp, exp(−πi k² / K), and of the falling one, which is its conjugate. A carrier
    /// offset makes the first seem early and the second as much late, and takes next to nothing from either's peak.
    /// </summary>
    internal IqBuffer CreateChirps()
    {
        var chirps = new IqBuffer(Slot.Subcarriers, 2);
        IqSpan rising = chirps[0],
            falling = chirps[1];
        for (int k = 0; k < chirps.Length; k++)
        {
            (double sin, double cos) = double.SinCosPi((double)(k * k % (2 * chirps.Length)) / chirps.Length);
            (rising[k], falling[k]) = (new Complex(cos, -sin), new Complex(cos, sin));
        }

        return chirps;
    }
}
