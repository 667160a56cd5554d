using System.Diagnostics.CodeAnalysis;
using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>How precoders are scaled.</summary>
public enum PowerMode
{
    /// <summary>Every precoder radiates unit power.</summary>
    Equal,

    /// <summary>Precoders stay as printed, which gives the Golden-Hadamard ones more than unit power.</summary>
    Paper,
}

/// <summary>The built-in fading models.</summary>
public enum FadingKind
{
    /// <summary>Rayleigh fading with the Clarke spectrum.</summary>
    Jakes,

    /// <summary>Rayleigh fading that is independent per frame, with the paper's model of stale feedback.</summary>
    Block,

    /// <summary>A fixed channel that makes the link plain AWGN.</summary>
    None,
}

/// <summary>3GPP's levels of antenna correlation.</summary>
internal enum CorrelationLevel
{
    Low,
    Medium,
    MediumA,
    High,
}

/// <summary>How symbols are put on the air.</summary>
public enum Waveform
{
    /// <summary>One sample for each symbol, over a flat channel.</summary>
    [SuppressMessage("Naming", "CA1720", Justification = "The option's value is its name.")]
    Single,

    /// <summary>A slot of OFDM symbols for each frame.</summary>
    Ofdm,
}

/// <summary>How the receiver comes to know the channel.</summary>
public enum CsiMode
{
    /// <summary>It is told h and N0.</summary>
    Perfect,

    /// <summary>It estimates them from pilots.</summary>
    Pilots,
}

/// <summary>How a frame's precoders are chosen.</summary>
public enum SelectorKind
{
    /// <summary>The receiver reports the best ones.</summary>
    Best,

    /// <summary>The transmitter draws them at random, which needs no feedback.</summary>
    Random,
}

/// <summary>What the receiver does about the feedback delay.</summary>
public enum PredictorKind
{
    /// <summary>It selects for the channel that it sees now.</summary>
    None,

    /// <summary>It selects for the channel that a <see cref="WienerPredictor"/> expects.</summary>
    Wiener,

    /// <summary>
    /// It selects for the channel that an <see cref="AdaptivePredictor"/> expects. With pilots it also has a
    /// <see cref="Rx.ChannelSmoother"/> improve its estimates.
    /// </summary>
    Adaptive,
}
