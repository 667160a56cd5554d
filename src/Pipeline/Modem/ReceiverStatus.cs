using GhcLink.Rx;

namespace GhcLink.Pipeline;

/// <summary>What became of one frame that a <see cref="ModemReceiver"/> found.</summary>
public readonly record struct ReceivedFrame
{
    /// <summary>Its header, place and offsets.</summary>
    public FoundFrame Found { get; internal init; }

    /// <summary>The frames between the last one that was found and this one.</summary>
    public long MissedBefore { get; internal init; }

    /// <summary>The SNR of a subcarrier after combining, as the pilots show it.</summary>
    public double SnrDb { get; internal init; }

    /// <summary>The symbols' RMS distance from the nearest points, which understates it once decisions fail.</summary>
    public double EvmPercent { get; internal init; }

    /// <summary>Whether the receiver now has its block.</summary>
    public bool BlockOk { get; internal init; }

    /// <summary>The most iterations that the decoder spent on one of its code blocks.</summary>
    public int Iterations { get; internal init; }
}

/// <summary>What a <see cref="ModemReceiver"/> has come to so far.</summary>
public readonly record struct ReceiverStatus
{
    /// <summary>Samples taken from each antenna.</summary>
    public long Samples { get; internal init; }

    /// <summary>Frames whose header was read.</summary>
    public long Frames { get; internal init; }

    /// <summary>Frames between those whose header was not.</summary>
    public long MissedFrames { get; internal init; }

    /// <summary>First transmissions of blocks with data, among <see cref="Frames"/>.</summary>
    public long Blocks { get; internal init; }

    /// <summary>Those of them that failed.</summary>
    public long BlockErrors { get; internal init; }

    /// <summary>Bytes delivered.</summary>
    public long Bytes { get; internal init; }

    /// <summary>Bytes known to be lost: those of the gaps, and of blocks that have been given up since.</summary>
    public long LostBytes { get; internal init; }

    /// <inheritdoc cref="FrameSynchroniser.Locks"/>
    public long Locks { get; internal init; }

    /// <inheritdoc cref="FrameSynchroniser.IsLocked"/>
    public bool IsLocked { get; internal init; }

    /// <inheritdoc cref="Reassembler.Transmissions"/>
    public long Transmissions { get; internal init; }

    /// <inheritdoc cref="Reassembler.HasEnded"/>
    public bool HasEnded { get; internal init; }

    /// <inheritdoc cref="FrameSynchroniser.HasRefusedHeader"/>
    public bool HasRefusedHeader { get; internal init; }

    /// <summary>Null before the first.</summary>
    public ReceivedFrame? LastFrame { get; internal init; }

    /// <summary>The frames that there has been time for, whether or not one was found.</summary>
    internal long FramePeriods { get; init; }

    /// <summary>Those since the last header.</summary>
    internal long UnheardPeriods { get; init; }

    /// <summary>The frames that the gaps span.</summary>
    internal long GapFrames { get; init; }
}
