namespace GhcLink.IO;

/// <summary>A stream of interleaved I/Q and what is known about it.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Bytes">The samples and nothing else.</param>
/// <param name="Type">How each number is stored.</param>
/// <param name="Streams">How many streams are interleaved.</param>
internal sealed record IqSource(string Name, Stream Bytes, NumberType Type, int Streams = 1)
{
    public double? SampleRate { get; init; }

    /// <summary>It has no more samples than this; null if that is not known.</summary>
    public long? MostSamples { get; init; }

    /// <summary>The same bytes, for a SigMF recording that can be read from any position.</summary>
    public FileBytes? OnDisk { get; init; }

    public RecordingNotes Notes { get; init; } = RecordingNotes.None;

    /// <summary>Null for a file or a pipe.</summary>
    public ZeroMQSource? Socket => Bytes as ZeroMQSource;
}
