using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>A stream of interleaved I/Q and what is known about it.</summary>
internal sealed record IqSource(
    Stream Bytes,
    NumberType Type,
    int Streams = 1,
    double? SampleRate = null,
    double? Frequency = null
);

/// <summary>
/// Reads I/Q from SigMF, WAV and raw files, in constant memory. Integers come out with a full scale of 1.
/// </summary>
public sealed class IqReader : IDisposable
{
    private const int ChunkSamples = 8192;

    /// <summary>No real signal comes near this, and bytes read in the wrong format soon pass it.</summary>
    private const float Largest = 1e15f;

    private readonly WholeBlockStream source;
    private readonly NumberType type;
    private readonly string name;
    private readonly byte[] bytes;
    private readonly float[] values;
    private long position;

    private IqReader(IqSource opened, string name, Action<string> warn)
    {
        source = new WholeBlockStream(opened.Bytes, opened.Type, 2 * opened.Streams, name, warn);
        (type, this.name, Streams, SampleRate, Frequency) = (
            opened.Type,
            name,
            opened.Streams,
            opened.SampleRate,
            opened.Frequency
        );
        bytes = new byte[ChunkSamples * source.BlockSize];
        values = new float[ChunkSamples * 2 * Streams];
    }

    /// <summary>How many streams are interleaved in the file, from 1 to 8.</summary>
    public int Streams { get; }

    /// <summary>Samples per second, if the file says.</summary>
    public double? SampleRate { get; }

    internal double? Frequency { get; }

    /// <summary>Opens a recording.</summary>
    /// <param name="path">
    /// A WAV or raw file; a SigMF recording by its metadata, data, stem or archive; or - for standard input.
    /// </param>
    /// <param name="format">
    /// For a file whose name does not say: cf32, cf64, cs16, cs32, cs8, cu8, a SigMF datatype, or wav.
    /// </param>
    /// <param name="warn">Told of damage that still leaves samples to read, such as a cut end.</param>
    /// <exception cref="InvalidInputException">
    /// The file is missing, ambiguous or contradictory, or is not I/Q.
    /// </exception>
    public static IqReader Open(string path, string? format = null, Action<string>? warn = null) =>
        Open(path, format, IqContext.ForLibrary(warn));

    /// <summary>
    /// Fills the start of each stream of <paramref name="buffer"/> with what has arrived. Returns the count, 0 at the
    /// end.
    /// </summary>
    /// <exception cref="InvalidInputException">A sample is not a finite number.</exception>
    public int Read(IqBuffer buffer)
    {
        Require.Length(buffer.Streams, Streams);
        ArgumentOutOfRangeException.ThrowIfZero(buffer.Length);
        return Read(buffer, 0, 0, buffer.Length);
    }

    /// <summary>Closes the file.</summary>
    public void Dispose() => source.Dispose();

    /// <summary>Also takes a ZeroMQ address. A stop looks like the end of the input.</summary>
    internal static IqReader Open(string path, string? format, IqContext context)
    {
        string name = StandardStreams.InputName(path);
        IqContext quiet = context with { Warn = message => (context.Stop.IsCancellationRequested ? null : context.Warn)?.Invoke(message) };
        return new IqReader(IqSources.Open(path, name, format, quiet), name, quiet.Warn);
    }

    internal int Read(IqBuffer buffer, int firstStream, int start, int most)
    {
        int count = source.Read(bytes.AsSpan(0, Math.Min(most, ChunkSamples) * source.BlockSize)) / source.BlockSize;
        Span<float> numbers = values.AsSpan(0, 2 * Streams * count);
        type.Decode(bytes.AsSpan(0, count * source.BlockSize), numbers);
        for (int i = 0; i < numbers.Length; i++)
        {
            if (!(Math.Abs(numbers[i]) <= Largest))
            {
                throw new InvalidInputException(
                    name,
                    Invariant(
                        $"sample {position + i / (2 * Streams)} is {numbers[i]}; samples must be finite and at most {Largest}. Is the format really {type.Datatype}?"
                    )
                );
            }
        }

        for (int stream = 0; stream < Streams; stream++)
        {
            IqSpan samples = buffer[firstStream + stream].Slice(start, count);
            for (int n = 0; n < count; n++)
            {
                (samples.I[n], samples.Q[n]) = (
                    numbers[2 * (n * Streams + stream)],
                    numbers[2 * (n * Streams + stream) + 1]
                );
            }
        }

        position += count;
        return count;
    }
}
