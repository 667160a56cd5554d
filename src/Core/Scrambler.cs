using System.Buffers;
using System.Numerics;
using GhcLink.Randomness;

namespace GhcLink;

/// <summary>
/// Flips a frame's bits by a sequence that both ends know, so that its symbols are uniform whatever the data. Applying
/// it twice gives the data back. The sequence depends on the frame's length, so always pass the whole frame.
/// </summary>
public sealed class Scrambler(ulong seed)
{
    /// <summary>Scrambles or unscrambles the bytes of one frame.</summary>
    public void Apply(long frame, Span<byte> bits)
    {
        byte[] sequence = RentSequence(frame, bits.Length);
        int done = 0;
        for (; done <= bits.Length - Vector<byte>.Count; done += Vector<byte>.Count)
        {
            (new Vector<byte>(bits[done..]) ^ new Vector<byte>(sequence, done)).CopyTo(bits[done..]);
        }

        for (; done < bits.Length; done++)
        {
            bits[done] ^= sequence[done];
        }

        ArrayPool<byte>.Shared.Return(sequence);
    }

    /// <summary>Does the same to one frame's soft bits, by changing their signs.</summary>
    public void Apply(long frame, Span<float> llrs)
    {
        byte[] sequence = RentSequence(frame, (llrs.Length + 7) / 8);
        for (int bit = 0; bit < llrs.Length; bit++)
        {
            llrs[bit] *= 1 - 2 * (sequence[bit / 8] >> (7 - bit % 8) & 1);
        }

        ArrayPool<byte>.Shared.Return(sequence);
    }

    private byte[] RentSequence(long frame, int length)
    {
        byte[] sequence = ArrayPool<byte>.Shared.Rent(length);
        RandomBytes.Fill(seed, frame, sequence.AsSpan(0, length));
        return sequence;
    }
}
