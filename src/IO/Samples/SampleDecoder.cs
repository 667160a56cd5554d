using System.Numerics;
using System.Runtime.InteropServices;
using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>Turns one source's bytes into samples and holds them until they are taken, in constant memory.</summary>
internal sealed class SampleDecoder : IDisposable
{
    private const int ChunkSamples = 8192;

    /// <summary>No real signal comes near this, and bytes read in the wrong format soon pass it.</summary>
    private const float Largest = 1e15f;

    private readonly WholeBlockStream source;
    private readonly IqContext context;
    private readonly AnalyticSignal? analytic;
    private readonly byte[] bytes;
    private readonly float[] values;
    private ArraySegment<float> held = ArraySegment<float>.Empty;
    private long position;
    private bool hasZeroed;
    private bool ended;

    public SampleDecoder(IqSource opened, IqContext context)
    {
        Source = opened;
        this.context = context;
        analytic = opened.Type.IsReal ? new AnalyticSignal(Streams, opened.SampleRate, ChunkSamples) : null;
        source = new WholeBlockStream(opened.Bytes, opened.Type, StoredPerSample, opened.Name, context.WarnOfDamage);
        bytes = new byte[ChunkSamples * source.BlockSize];
        values = new float[ChunkSamples * NumbersPerSample];
    }

    public IqSource Source { get; }

    public int Streams => Source.Streams;

    private int NumbersPerSample => 2 * Streams;

    private int StoredPerSample => Source.Type.NumbersPerSample * Streams;

    private int HeldSamples => held.Count / NumbersPerSample;

    public void Dispose()
    {
        Source.Socket?.ReportUnused(HeldSamples);
        held = ArraySegment<float>.Empty;
        source.Dispose();
    }

    /// <summary>
    /// How many samples can be taken; 0 at the end. Only if none is held does it read, and then no more than
    /// <paramref name="most"/>.
    /// </summary>
    public int WaitForSamples(int most)
    {
        while (held.Count == 0 && !(ended && analytic is null or { IsFlushed: true }))
        {
            int length = ended ? 0 : source.Read(bytes.AsSpan(0, Math.Min(most, ChunkSamples) * source.BlockSize));
            var numbers = new ArraySegment<float>(values, 0, length / Source.Type.Bytes);
            Source.Type.Decode(bytes.AsSpan(0, length), numbers);
            if (!AreAllUsable(numbers))
            {
                ZeroOrRefuse(numbers);
            }

            ended = length == 0;
            position += length / source.BlockSize;
            held = analytic is null ? numbers : new(values, 0, analytic.Convert(values, numbers.Count));
        }

        return HeldSamples;
    }

    /// <summary>Moves held samples to the start of this source's streams in <paramref name="buffer"/>.</summary>
    public void Take(IqBuffer buffer, int firstStream, int count)
    {
        ReadOnlySpan<float> numbers = held.AsSpan(0, count * NumbersPerSample);
        held = held[numbers.Length..];
        if (Streams == 1)
        {
            buffer[firstStream][..count].CopyFrom(numbers);
            return;
        }

        for (int stream = 0; stream < Streams; stream++)
        {
            IqSpan samples = buffer[firstStream + stream][..count];
            for (int n = 0, at = 2 * stream, step = NumbersPerSample; n < count; n++, at += step)
            {
                (samples.I[n], samples.Q[n]) = (numbers[at], numbers[at + 1]);
            }
        }
    }

    private static bool IsUsable(float number) => Math.Abs(number) <= Largest;

    private static bool AreAllUsable(ReadOnlySpan<float> numbers)
    {
        Vector<int> usable = Vector<int>.AllBitsSet;
        foreach (Vector<float> vector in MemoryMarshal.Cast<float, Vector<float>>(numbers))
        {
            usable &= Vector.LessThanOrEqual(Vector.Abs(vector), new Vector<float>(Largest));
        }

        bool all = usable == Vector<int>.AllBitsSet;
        foreach (float number in numbers[^(numbers.Length % Vector<float>.Count)..])
        {
            all &= IsUsable(number);
        }

        return all;
    }

    /// <summary>Bad samples are an error in a file. A socket's become zeros, since srsRAN starts with some.</summary>
    private void ZeroOrRefuse(Span<float> numbers)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            if (IsUsable(numbers[i]))
            {
                continue;
            }

            if (Source.Socket is null)
            {
                throw new InvalidInputException(
                    Source.Name,
                    Invariant($"{Describe(i, numbers[i])}; samples must be finite and at most {Largest}. ")
                        + $"Is the format really {Source.Type.Datatype}?"
                );
            }

            if (!hasZeroed)
            {
                hasZeroed = true;
                context.Warn(
                    $"{Source.Name}: {Describe(i, numbers[i])}; "
                        + Invariant($"samples that are not finite or are beyond {Largest} become zeros")
                );
            }

            numbers.Slice(i - i % Source.Type.NumbersPerSample, Source.Type.NumbersPerSample).Clear();
            context.Losses.AddNotFinite(1);
        }
    }

    private string Describe(int index, float number) =>
        Invariant($"sample {position + index / StoredPerSample} is {number}");
}
