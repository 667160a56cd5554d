using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Compares what was received with what was sent. It is the only part of the receiving side that sees the sent bits.
/// </summary>
public sealed class ErrorCounter : IStatelessStage<Frame>
{
    /// <summary>Fills <see cref="Frame.Errors"/>.</summary>
    public void Process(Frame item)
    {
        item.CheckOrder(item.Has(FrameParts.DecidedBits), "Put a Receiver before the ErrorCounter.");
        item.Errors = Count(item.Buffers.SentBits, item.Buffers.DecidedBits, item.Equalized, item.Constellation);
    }

    /// <summary>Counts the errors in as many symbols as <paramref name="equalized"/> holds.</summary>
    public static ErrorCount Count(
        ReadOnlySpan<byte> sent,
        ReadOnlySpan<byte> decided,
        ReadOnlyIqSpan equalized,
        Constellation constellation
    )
    {
        Require.Length(sent.Length, constellation.ByteCount(equalized.Length));
        Require.Length(decided.Length, sent.Length);
        var kernel = new Kernel(sent, decided, equalized, (float)constellation.Unit);
        Qam.Run(ref kernel, constellation, equalized.Length);
        return new ErrorCount(
            CountBits(sent, decided, checked(equalized.Length * constellation.BitsPerSymbol)),
            (int)kernel.WrongSymbols.Total(),
            (double)kernel.ErrorEnergy.Total() / Math.Max(1, equalized.Length)
        );
    }

    /// <summary>The Hamming distance over the first <paramref name="bits"/> bits, 64 at a time.</summary>
    internal static int CountBits(ReadOnlySpan<byte> sent, ReadOnlySpan<byte> decided, int bits)
    {
        ReadOnlySpan<ulong> left = MemoryMarshal.Cast<byte, ulong>(sent)[..(bits / 64)];
        ReadOnlySpan<ulong> right = MemoryMarshal.Cast<byte, ulong>(decided)[..left.Length];
        int errors = 0;
        for (int word = 0; word < left.Length; word++)
        {
            errors += BitOperations.PopCount(left[word] ^ right[word]);
        }

        for (int bit = 64 * left.Length; bit < bits; bit += 8)
        {
            errors += BitOperations.PopCount((uint)(sent[bit / 8] ^ decided[bit / 8]) >> Math.Max(0, bit + 8 - bits));
        }

        return errors;
    }

    private ref struct Kernel(ReadOnlySpan<byte> sent, ReadOnlySpan<byte> decided, ReadOnlyIqSpan equalized, float unit)
        : IQamKernel
    {
        public ColumnSums ErrorEnergy;
        public ColumnSums WrongSymbols;
        private readonly ReadOnlySpan<byte> sent = sent;
        private readonly ReadOnlySpan<byte> decided = decided;
        private readonly ReadOnlyIqSpan equalized = equalized;

        [MethodImpl(Simd.Loop)]
        public void Run<TV, TOrder>(int from, int to)
            where TV : struct, ILanes<TV>
            where TOrder : struct, IQamOrder
        {
            var packing = new PackedLabels<TV, TOrder>();
            var mapping = new GrayMapping<TV, TOrder>(unit);
            ReadOnlySpan<byte> truth = sent,
                decisions = decided;
            ReadOnlySpan<float> re = equalized.I,
                im = equalized.Q;
            TV energyRe = default,
                energyIm = default,
                wrong = default;
            for (int i = from; i < to; i += Simd.Row)
            {
                TV bytes = PackedLabels<TV, TOrder>.Read(truth, i);
                (TV pointI, TV pointQ) = mapping.Points(packing.Unpack(bytes));
                TV errorRe = TV.Clip(TV.Load(re, i) - pointI, to - i),
                    errorIm = TV.Clip(TV.Load(im, i) - pointQ, to - i);
                energyRe = TV.Fma(errorRe, errorRe, energyRe);
                energyIm = TV.Fma(errorIm, errorIm, energyIm);
                TV flipped = packing.Unpack(bytes ^ PackedLabels<TV, TOrder>.Read(decisions, i)) >>> (32 - TOrder.Bits);
                wrong = TV.AddInt(wrong, TV.Clip(TV.MinUInt(flipped, TV.OfBits(1)), to - i));
            }

            ErrorEnergy.Add(energyRe + energyIm, from);
            WrongSymbols.Add(TV.IntToFloat(wrong), from);
        }
    }
}
