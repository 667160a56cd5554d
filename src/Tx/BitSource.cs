using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GhcLink.Randomness;
using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>Random data that depends only on the seed and the frame's number.</summary>
public sealed class BitSource(ulong seed) : IStage<Frame>
{
    private const int RowBytes = Simd.Row * sizeof(float);

    /// <summary>Fills <see cref="Frame.SentBits"/>.</summary>
    public void Process(Frame item) => Fill(item.Index, item.SentBits);

    /// <summary>Fills <paramref name="bytes"/> with the data of one frame.</summary>
    public void Fill(long frame, Span<byte> bytes)
    {
        int whole = bytes.Length - bytes.Length % RowBytes;
        FillRows(2 * frame, bytes[..whole]);
        if (whole < bytes.Length)
        {
            Span<byte> row = stackalloc byte[RowBytes];
            FillRows(2 * frame + 1, row);
            row[..(bytes.Length - whole)].CopyTo(bytes[whole..]);
        }
    }

    private void FillRows(long index, Span<byte> rows)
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
