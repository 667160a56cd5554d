namespace GhcLink.Rx;

/// <summary>What a receiver has met beside the signal and white noise.</summary>
[Flags]
public enum InterferenceKinds
{
    /// <summary>Nothing.</summary>
    None = 0,

    /// <summary>Impulses, which were blanked.</summary>
    Impulses = 1,

    /// <summary>Tones, which were subtracted.</summary>
    Tones = 2,

    /// <summary>A strong signal outside the band, which was filtered out.</summary>
    AdjacentChannel = 4,

    /// <summary>Other noise on a part of the band, whose subcarriers were given less weight.</summary>
    Narrowband = 8,
}
