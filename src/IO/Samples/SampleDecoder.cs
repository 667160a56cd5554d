using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>Turns one source's bytes into samples, in constant memory.</summary>
internal sealed class SampleDecoder : IDisposable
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

    public SampleDecoder(IqSource opened, Action<string> warn)
    {
        source = new WholeBlockStream(opened.Bytes, opened.Type, 2 * opened.Streams, opened.Name, warn);
        (Source, type, name) = (opened, opened.Type, opened.Name);
        bytes = new byte[ChunkSamples * source.BlockSize];
        values = new float[ChunkSamples * 2 * Streams];
    }

    public IqSource Source { get; }

    public int Streams => Source.Streams;

    public void Dispose() => source.Dispose();

    /// <summary>Writes what has arrived, from <paramref name="start"/> on in its streams. 0 at the end.</summary>
    public int Read(IqBuffer buffer, int firstStream, int start, int most)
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
