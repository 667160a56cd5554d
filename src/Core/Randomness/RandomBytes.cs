using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GhcLink.Vectors;

namespace GhcLink.Randomness;

/// <summary>One frame's random bytes, which serve as its data or as its scrambling sequence.</summary>
internal static class RandomBytes
{
    private const int RowBytes = Simd.Row * sizeof(float);

    public static void Fill(ulong seed, long frame, Span<byte> bytes)
    {
        int whole = bytes.Length - bytes.Length % RowBytes;
        FillRows(seed, 2 * frame, bytes[..whole]);
        if (whole < bytes.Length)
        {
            Span<byte> row = stackalloc byte[RowBytes];
            FillRows(seed, 2 * frame + 1, row);
            row[..(bytes.Length - whole)].CopyTo(bytes[whole..]);
        }
    }

    private static void FillRows(ulong seed, long index, Span<byte> rows)
    {
        if (!rows.IsEmpty)
        {
            var kernel = new Kernel(new RandomKey(seed, Draw.Bits, index), MemoryMarshal.Cast<byte, float>(rows));
            Simd.Run(ref kernel, rows.Length / sizeof(float));
        }
    }

    private readonly ref struct Kernel(RandomKey key, Span<float> words) : IKernel
    {
        private readonly Span<float> words = words;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            var random = new RandomLanes<TV>(key, from);
            for (int i = from; i < to; i += Simd.Row)
            {
                TV.Store(random.Next(), words, i);
            }
        }
    }
}
