namespace GhcLink;

/// <summary>Where a <see cref="SpatialScheme"/> writes what it has detected, in the order that it was sent.</summary>
public readonly ref struct Detection
{
    /// <summary>Takes an SNR for each symbol, and an LLR for each bit or none.</summary>
    public Detection(Constellation constellation, IqSpan symbols, Span<float> snrs, Span<float> llrs)
    {
        Require.Length(snrs.Length, symbols.Length);
        Require.Length(llrs.Length, llrs.IsEmpty ? 0 : symbols.Length * constellation.BitsPerSymbol);
        Constellation = constellation;
        Symbols = symbols;
        Snrs = snrs;
        Llrs = llrs;
    }

    /// <summary>The constellation that was sent.</summary>
    public Constellation Constellation { get; }

    /// <summary>
    /// Unbiased estimates, on the scale of the constellation. From a scheme that writes LLRs they serve only the EVM
    /// and the plots.
    /// </summary>
    public IqSpan Symbols { get; }

    /// <summary>The SNR of each estimate, with what the other symbols leave in it counted as noise.</summary>
    public Span<float> Snrs { get; }

    /// <summary>ln P(0) / P(1) for each bit. Empty unless the scheme <see cref="SpatialScheme.WritesLlrs"/>.</summary>
    public Span<float> Llrs { get; }
}
