using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>Turns bits into QAM symbols.</summary>
public sealed class QamMapper : IStatelessStage<Frame>
{
    /// <summary>Maps <see cref="Frame.SentBits"/> to <see cref="Frame.Symbols"/>.</summary>
    public void Process(Frame item)
    {
        item.CheckOrder(
            item.Has(FrameParts.SentBits),
            "Put a BitSource, or a source of your own, before the QamMapper."
        );
        item.Mark(FrameParts.Symbols);
        Map(item.Buffers.SentBits, item.Constellation, item.Buffers.Symbols);
    }

    /// <summary>
    /// Fills <paramref name="symbols"/> from just as many bytes as they need, most significant bit first.
    /// </summary>
    public static void Map(ReadOnlySpan<byte> bits, Constellation constellation, IqSpan symbols)
    {
        Require.Length(bits.Length, constellation.ByteCount(symbols.Length));
        var kernel = new Kernel(bits, (float)constellation.Unit, symbols);
        Qam.Run(ref kernel, constellation, symbols.Length);
    }

    private readonly ref struct Kernel(ReadOnlySpan<byte> bits, float unit, IqSpan symbols) : IQamKernel
    {
        private readonly ReadOnlySpan<byte> bits = bits;
        private readonly IqSpan symbols = symbols;

        [MethodImpl(Simd.Loop)]
        public void Run<TV, TOrder>(int from, int to)
            where TV : struct, ILanes<TV>
            where TOrder : struct, IQamOrder
        {
            var packing = new PackedLabels<TV, TOrder>();
            var mapping = new GrayMapping<TV, TOrder>(unit);
            ReadOnlySpan<byte> packed = bits;
            Span<float> re = symbols.I,
                im = symbols.Q;
            for (int i = from; i < to; i += Simd.Row)
            {
                (TV pointI, TV pointQ) = mapping.Points(packing.Unpack(PackedLabels<TV, TOrder>.Read(packed, i)));
                TV.Store(pointI, re, i);
                TV.Store(pointQ, im, i);
            }
        }
    }
}
