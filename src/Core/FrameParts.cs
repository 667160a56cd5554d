namespace GhcLink;

/// <summary>
/// What has been done to a frame so far, so that a stage can name the one that is missing before it. The project's
/// stages mark a buffer when they fill it. A user's stage marks one by asking for it.
/// </summary>
[Flags]
internal enum FrameParts
{
    None = 0,
    Index = 1 << 0,
    NoiseVariance = 1 << 1,
    SentBits = 1 << 2,
    Symbols = 1 << 3,
    Channel = 1 << 4,
    Transmitted = 1 << 5,
    Received = 1 << 6,
    ChannelEstimate = 1 << 7,
    DecidedBits = 1 << 8,

    /// <summary>The power has been set, and the samples have not been asked for since.</summary>
    CurrentPower = 1 << 9,

    /// <summary>Noise has been added, or a user's stage has read or set its variance.</summary>
    Noise = 1 << 10,
    Mixed = 1 << 11,
    Reported = 1 << 12,
    Measured = 1 << 13,

    /// <summary>The estimates draw on earlier frames, and the receiver must not make its own.</summary>
    Smoothed = 1 << 14,
    Block = 1 << 16,

    /// <summary>It was admitted before the link could know that its payload had all been delivered.</summary>
    Superfluous = 1 << 17,
}
