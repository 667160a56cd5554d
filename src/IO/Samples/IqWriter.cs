using System.Numerics.Tensors;
using System.Runtime.InteropServices;

namespace GhcLink.IO;

/// <summary>Takes encoded samples, always whole ones.</summary>
internal interface IByteSink : IDisposable
{
    void Write(ReadOnlySpan<byte> bytes);
}

/// <summary>
/// Writes I/Q as SigMF, WAV or a raw file. What has been written opens even if the process is killed.
/// </summary>
public sealed class IqWriter : IDisposable
{
    private const int ChunkSamples = 8192;

    private readonly IByteSink sink;
    private readonly NumberType type;
    private readonly int streams;
    private readonly float[] values;
    private readonly byte[] bytes;
    private (double Energy, long Samples) rounded;

    internal IqWriter(IByteSink sink, NumberType type, int streams)
    {
        this.sink = sink;
        this.type = type;
        this.streams = streams;
        values = new float[2 * streams * ChunkSamples];
        bytes = new byte[values.Length * type.Bytes];
    }

    /// <summary>Samples that did not fit an integer format's range of -1 to 1.</summary>
    public long ClippedSamples { get; private set; }

    /// <summary>The mean power of a stream before it was rounded to integers; 0 for floats.</summary>
    internal double RoundedPower => rounded.Energy / Math.Max(1, rounded.Samples);

    /// <summary>The power of the error that an integer format's rounding adds to a sample.</summary>
    internal double RoundingNoise => type.NumbersPerSample / (12 * type.FullScale * type.FullScale);

    /// <summary>The metadata that is still open to additions, if the target is SigMF.</summary>
    internal SigMFWriter? SigMF => sink as SigMFWriter;

    /// <summary>Creates a recording.</summary>
    /// <param name="path">
    /// A new file. Its extension picks the kind: .sigmf-meta, .sigmf-data, .sigmf, .sigmf.gz, .sigmf.zip, .wav, or else
    /// raw.
    /// </param>
    /// <param name="sampleRate">Samples per second; WAV needs it.</param>
    /// <param name="streams">How many streams to interleave, from 1 to 8.</param>
    /// <param name="format">The sample format, if the extension does not give it; cf32 if null.</param>
    /// <exception cref="InvalidInputException">
    /// The file exists or cannot be made, or the kind cannot hold the format.
    /// </exception>
    public static IqWriter Create(string path, double? sampleRate = null, int streams = 1, string? format = null) =>
        Open(path, new IqLayout(Require.Antennas(streams), sampleRate, format), null);

    /// <summary>
    /// Creates a recording with the sample rate of another, and all that it says about itself: its captures,
    /// annotations, author and licence.
    /// </summary>
    /// <param name="original">The recording whose samples are being worked on.</param>
    /// <param name="path">A new file, as for <see cref="Create"/>.</param>
    /// <param name="warn">Told of what this kind of file cannot hold.</param>
    /// <param name="streams">How many streams to interleave; the original's if null.</param>
    /// <param name="format">The sample format, if the extension does not give it; cf32 if null.</param>
    /// <exception cref="InvalidInputException">As for <see cref="Create"/>.</exception>
    public static IqWriter CreateLike(
        IqReader original,
        string path,
        Action<string> warn,
        int? streams = null,
        string? format = null
    ) => Open(path, original.Inputs.Layout(Require.Antennas(streams ?? original.Streams), format), warn);

    /// <summary>Appends to a recording of one stream.</summary>
    public void Write(ReadOnlyIqSpan samples)
    {
        Require.Length(streams, 1);
        for (int start = 0; start < samples.Length; start += ChunkSamples)
        {
            int count = Math.Min(ChunkSamples, samples.Length - start);
            samples.Slice(start, count).CopyTo(values);
            Emit(values.AsSpan(0, 2 * count));
        }
    }

    /// <summary>Appends the first <paramref name="count"/> samples of every stream.</summary>
    public void Write(IqBuffer buffer, int count)
    {
        Require.Length(buffer.Streams, streams);
        Write(buffer, 0, count);
    }

    /// <summary>Flushes, completes any header or metadata, and closes.</summary>
    public void Dispose() => sink.Dispose();

    /// <summary>Appends as many streams as this writer has, from <paramref name="firstStream"/> on.</summary>
    internal void Write(IqBuffer buffer, int firstStream, int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, buffer.Length);
        for (int start = 0; start < count; start += ChunkSamples)
        {
            int length = Math.Min(ChunkSamples, count - start);
            for (int stream = 0; stream < streams; stream++)
            {
                Interleave(buffer[firstStream + stream].Slice(start, length), stream);
            }

            Emit(values.AsSpan(0, 2 * streams * length));
        }
    }

    /// <summary>Appends real numbers, such as soft bits, as they are.</summary>
    internal void WriteReal(ReadOnlySpan<float> numbers) => sink.Write(MemoryMarshal.AsBytes(numbers));

    private static IqWriter Open(string path, IqLayout layout, Action<string>? warn) =>
        new IqTarget(
            new OutputGuard(force: false, []) { Remedy = "delete it first" },
            nameof(path),
            path,
            layout with
            {
                Names = IqOptionNames.Parameters,
            }
        ).Open(IqContext.ForLibrary(warn));

    private void Interleave(ReadOnlyIqSpan samples, int stream)
    {
        if (streams == 1)
        {
            samples.CopyTo(values);
            return;
        }

        Span<float> numbers = values;
        for (int n = 0, at = 2 * stream, step = 2 * streams; n < samples.Length; n++, at += step)
        {
            (numbers[at], numbers[at + 1]) = (samples.I[n], samples.Q[n]);
        }
    }

    private void Emit(Span<float> interleaved)
    {
        if (type.IsReal)
        {
            for (int n = 0; n < interleaved.Length / 2; n++)
            {
                interleaved[n] = AnalyticSignal.RealGain * interleaved[2 * n];
            }

            interleaved = interleaved[..(interleaved.Length / 2)];
        }

        if (type.Kind != NumberKind.Float)
        {
            rounded.Energy += TensorPrimitives.SumOfSquares<float>(interleaved);
            rounded.Samples += interleaved.Length / type.NumbersPerSample;
        }

        ClippedSamples += type.Encode(interleaved, bytes);
        sink.Write(bytes.AsSpan(0, interleaved.Length * type.Bytes));
    }
}
