namespace GhcLink.Pipeline;

/// <summary>Names for the standard stages of a link, in the order that an uncoded frame meets them.</summary>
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

    /// <summary>
    /// Only in a coded link, after the delay line: sets <see cref="Frame.Block"/>. The source, the encoder and the
    /// mapper follow it.
    /// </summary>
    Scheduler,

    /// <summary>Only in a coded link: fills <see cref="Frame.SentBits"/> from the block.</summary>
    Encoder,

    /// <summary>Only in a coded link, after the receiver: decodes the block from <see cref="Frame.Llrs"/>.</summary>
    Decoder,
}
