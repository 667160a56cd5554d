using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using GhcLink.Randomness;
using GhcLink.Vectors;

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
    public void Apply(long frame, Span<float> llrs) => Apply(frame, llrs, llrs);

    /// <summary>For a coded link. Its sequence is not that of the seed, which also makes the random data.</summary>
    internal static Scrambler ForBlocks(ulong seed) => new(new RandomKey(seed, Draw.BlockScrambling, 0).Low);

    internal void Apply(long frame, ReadOnlySpan<float> llrs, Span<float> destination)
    {
        Require.Length(destination.Length, llrs.Length);
        byte[] sequence = RentSequence(frame, (llrs.Length + 7) / 8);
        var kernel = new SignKernel(sequence, llrs, destination);
        Simd.Run(ref kernel, llrs.Length);
        ArrayPool<byte>.Shared.Return(sequence);
    }

    private byte[] RentSequence(long frame, int length)
    {
        byte[] sequence = ArrayPool<byte>.Shared.Rent(length + 1);
        RandomBytes.Fill(seed, frame, sequence.AsSpan(0, length));
        return sequence;
    }

    /// <summary>Multiplying a row's 16 bits by 2^(16 + column) brings each column's own to the sign.</summary>
    private readonly ref struct SignKernel(ReadOnlySpan<byte> bits, ReadOnlySpan<float> llrs, Span<float> destination)
        : IKernel
    {
        private static readonly float[] Shifts =
        [
            .. Enumerable.Range(16, Simd.Row).Select(n => BitConverter.Int32BitsToSingle(1 << n)),
        ];

        private readonly ReadOnlySpan<byte> bits = bits;
        private readonly ReadOnlySpan<float> llrs = llrs;
        private readonly Span<float> destination = destination;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            TV shifts = TV.Load(Shifts, from % Simd.Row);
            for (int i = from; i < to; i += Simd.Row)
            {
                TV row = TV.OfBits(BinaryPrimitives.ReadUInt16BigEndian(bits[(i / Simd.Row * 2)..]));
                TV.Store(TV.Load(llrs, i) ^ (TV.MultiplyInt(row, shifts) & TV.OfBits(Simd.SignBit)), destination, i);
            }
        }
    }
}
