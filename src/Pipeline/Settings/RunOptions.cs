namespace GhcLink.Pipeline;

/// <summary>Which frames a link runs, and how fast. Nothing here changes what a frame holds.</summary>
public sealed record RunOptions
{
    /// <summary>Frames to run; null for no limit.</summary>
    public long? Frames { get; init; }

    /// <summary>Time to run, pauses aside; null for no limit.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>The first frame, up to 10^15. Frames are the same as in a run from 0, feedback included.</summary>
    public long StartFrame { get; init; }

    /// <summary>Samples per second of link time. An OFDM link puts its own in its place.</summary>
    public double SampleRate { get; init; } = 1e6;

    /// <summary>Whether to keep to <see cref="SampleRate"/> in real time, or run as fast as the machine can.</summary>
    public bool Paced { get; init; }

    /// <summary>Frames that a stage holds, waiting and in work, before it pushes back: from 1 to 4096.</summary>
    public int QueueDepth { get; init; } = 16;

    /// <summary>
    /// The most threads that carry frames through the stages, from 1 to 64. Null uses one or two, whichever is faster,
    /// and one more for each stage or observer of yours that is slow.
    /// </summary>
    public int? Threads { get; init; }

    /// <summary>Tags this link's telemetry as <c>link</c>, to tell it from others in the process.</summary>
    public string? Name { get; init; }

    /// <summary>The clock for pacing, duration and latency.</summary>
    public TimeProvider Clock { get; init; } = TimeProvider.System;

    /// <summary>Samples per second of real time, for an OFDM link that is paced off its own sample rate.</summary>
    internal double? Pace { get; init; }

    /// <summary>Samples per second of real time; null if the link is not paced.</summary>
    internal double? PacedRate => Paced ? Pace ?? SampleRate : null;

    /// <summary>A replay starts at a stored frame, which may lie past the limit on <see cref="StartFrame"/>.</summary>
    internal bool IsReplay { get; init; }
}
