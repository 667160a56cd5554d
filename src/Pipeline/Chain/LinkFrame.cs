namespace GhcLink.Pipeline;

/// <summary>A frame with the link's own notes on it.</summary>
internal sealed class LinkFrame(Segment segment, SegmentFading fading)
    : Frame(segment.Codebook, segment.Constellation, segment.Settings.FrameSymbols, segment.Settings.PilotsPerAntenna)
{
    public Segment Segment { get; private set; } = segment;

    /// <summary>The clock's timestamp when the frame entered the link.</summary>
    public long ReleasedAt { get; set; }

    /// <summary>Whether the frame is among those sampled for telemetry.</summary>
    public bool Timed { get; set; }

    public bool StartsBatch { get; set; }

    public bool EndsBatch { get; set; }

    public double? DopplerEstimate { get; set; }

    /// <summary>
    /// Payload bytes in this frame. Like the precoder's index, the receiver is told it without error.
    /// </summary>
    public int PayloadLength { get; set; }

    public bool? CrcOk { get; set; }

    /// <summary>Memory that a frame needs, in bytes.</summary>
    public static long Size(LinkSettings settings) =>
        settings.FrameSamples * (8L * (settings.Antennas + 3) + 2 + (settings.SoftOutput ? 32 : 0));

    /// <summary>The fading stage.</summary>
    public void SampleChannel() => fading.For(Segment).Sample(Index, Channel);

    public void Begin(long index, Segment segment)
    {
        Index = index;
        Segment = segment;
        Codebook = segment.Codebook;
        Constellation = segment.Constellation;
        NoiseVariance = segment.NoiseVariance;
    }
}
