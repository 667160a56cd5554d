namespace GhcLink.Pipeline;

/// <summary>
/// Names for the stages that every link has, in the order that an uncoded frame meets them. Those that only some links
/// have, such as the decoder, go by their names in <see cref="StageList.Names"/>.
/// </summary>
public enum LinkStage
{
    /// <summary>Fills <see cref="Frame.SentBits"/>.</summary>
    Source,

    /// <summary>Fills <see cref="Frame.Channel"/>. It comes early because feedback with no delay needs it.</summary>
    Fading,

    /// <summary>Fills <see cref="Frame.Symbols"/>.</summary>
    Mapper,

    /// <summary>Waits for the report that is due, and sets <see cref="Frame.PrecoderIndex"/>.</summary>
    DelayLine,

    /// <summary>Fills <see cref="Frame.Transmitted"/>.</summary>
    Transmitter,

    /// <summary>Mixes the antennas into <see cref="Frame.Received"/>.</summary>
    Channel,

    /// <summary>Adds noise to <see cref="Frame.Received"/>.</summary>
    Noise,

    /// <summary>Fills the estimates, <see cref="Frame.Equalized"/> and <see cref="Frame.DecidedBits"/>.</summary>
    Receiver,

    /// <summary>Chooses a precoder and sends the report down the back channel.</summary>
    Selector,

    /// <summary>Fills <see cref="Frame.Errors"/>.</summary>
    Counter,
}
