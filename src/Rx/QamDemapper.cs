using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Turns equalised symbols back into bits, hard or soft.</summary>
public static class QamDemapper
{
    /// <summary>
    /// Writes the label of the nearest point for each symbol, most significant bit first. Spare bits are zero.
    /// </summary>
    public static void Decide(ReadOnlyIqSpan symbols, Constellation constellation, Span<byte> bits)
    {
        Require.Length(bits.Length, constellation.ByteCount(symbols.Length));
        var kernel = new HardKernel(symbols, (float)constellation.Unit, bits);
        Qam.Run(ref kernel, constellation, symbols.Length);
    }

    /// <summary>
    /// Writes the max-log ratio ln P(0) / P(1) of each bit, for symbols with noise of variance 1 /
    /// <paramref name="snr"/>.
    /// </summary>
    public static void SoftDecide(ReadOnlyIqSpan symbols, Constellation constellation, double snr, Span<float> llrs) =>
        SoftBits.Decide(symbols, constellation, snr, llrs);

    /// <summary>The last step of a receiver: decides the frame's equalised symbols.</summary>
    internal static void Decide(Frame frame, bool softOutput)
    {
        Span<byte> bits = frame.Mark(FrameParts.DecidedBits).Buffers.DecidedBits;
        if (frame.Shape.HasPrecodedPilots && frame.Scheme.WritesLlrs)
        {
            DecideBySign(frame.ComputeLlrs(), bits);
            return;
        }

        Decide(frame.Equalized, frame.Constellation, bits);
        if (softOutput)
        {
            frame.ComputeLlrs();
        }
    }

    private static void DecideBySign(ReadOnlySpan<float> llrs, Span<byte> bits)
    {
        bits.Clear();
        for (int bit = 0; bit < llrs.Length; bit++)
        {
            bits[bit / 8] |= (byte)(llrs[bit] < 0 ? 0x80 >> bit % 8 : 0);
        }
    }

    private readonly ref struct HardKernel(ReadOnlyIqSpan symbols, float unit, Span<byte> bits) : IQamKernel
    {
        private readonly ReadOnlyIqSpan symbols = symbols;
        private readonly Span<byte> bits = bits;

        [MethodImpl(Simd.Loop)]
        public void Run<TV, TOrder>(int from, int to)
            where TV : struct, ILanes<TV>
            where TOrder : struct, IQamOrder
        {
            ReadOnlySpan<float> re = symbols.I,
                im = symbols.Q;
            Span<byte> packed = bits;
            var mapping = new GrayMapping<TV, TOrder>(unit);
            for (int i = from; i < to; i += Simd.Row)
            {
                TV labels = mapping.Labels(TV.Load(re, i), TV.Load(im, i));
                PackedLabels<TV, TOrder>.Write(TV.Clip(labels, to - i), packed, i);
            }
        }
    }
}
