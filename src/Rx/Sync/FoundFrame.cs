namespace GhcLink.Rx;

/// <summary>What a step of a <see cref="FrameSynchroniser"/> came to.</summary>
public enum SyncResult
{
    /// <summary>It has used all the samples that it can.</summary>
    NeedsSamples,

    /// <summary>It has read a header, and the slot is ready.</summary>
    Frame,

    /// <summary>A frame's time has passed without a header.</summary>
    Nothing,
}

/// <summary>A frame whose header has been read, and what it took to find it.</summary>
public readonly record struct FoundFrame
{
    /// <summary>What the transmitter says of the frame.</summary>
    public FrameHeader Header { get; internal init; }

    /// <summary>Its block, as a <see cref="BlockDecoder"/> needs it to be scheduled.</summary>
    public BlockPlan Plan { get; internal init; }

    /// <summary>Where the receiver takes it to start in the stream: a little before its first path.</summary>
    public double Sample { get; internal init; }

    /// <summary>How far the signal lies above the receiver's centre frequency.</summary>
    public double CarrierOffsetHz { get; internal init; }

    /// <summary>How much faster the receiver samples than the transmitter.</summary>
    public double ClockOffsetPpm { get; internal init; }

    /// <summary>Its power on a receive antenna, noise included, in dB of full scale.</summary>
    public double LevelDb { get; internal init; }

    /// <summary>What was found in it beside the signal and white noise.</summary>
    public InterferenceKinds Interference { get; internal init; }
}
