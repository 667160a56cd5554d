using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace GhcLink.Vectors;

/// <summary>
/// Moves QAM labels between packed bytes, most significant bit first, and the top bits of vector lanes.
/// </summary>
internal readonly struct PackedLabels<TV, TOrder>
    where TV : struct, ILanes<TV>
    where TOrder : struct, IQamOrder
{
    private readonly TV picks;
    private readonly TV shifts;

    [MethodImpl(Simd.Inline)]
    public PackedLabels()
    {
        // A lane takes the byte where its label starts and the next, then shifts the label to the top by multiplying.
        TV firstBit = TV.MultiplyInt(TV.Indices, TV.OfBits((uint)TOrder.Bits)),
            firstByte = firstBit >>> 3;
        picks = firstByte << 24 | (TV.AddInt(firstByte, TV.OfBits(1)) & TV.OfBits(15)) << 16;
        TV by4 = TV.MultiplyInt((firstBit >>> 2) & TV.OfBits(1), TV.OfBits(15));
        TV by2 = TV.MultiplyInt((firstBit >>> 1) & TV.OfBits(1), TV.OfBits(3));
        shifts = TV.MultiplyInt(TV.AddInt(by4, TV.OfBits(1)), TV.AddInt(by2, TV.OfBits(1)));
    }

    private static int BytesPerVector
    {
        [MethodImpl(Simd.Inline)]
        get => TV.Count * TOrder.Bits / 8;
    }

    /// <summary>Bits below each label are left as they come.</summary>
    [MethodImpl(Simd.Inline)]
    public TV Unpack(TV bytes) => TV.MultiplyInt(TV.PickBytes(bytes, picks), shifts);

    /// <summary>The bytes of one vector of symbols. The span must hold all the symbols' bits.</summary>
    [MethodImpl(Simd.Inline)]
    public static TV Read(ReadOnlySpan<byte> packed, int symbol)
    {
        nuint offset = Offset(symbol);
        ref byte first = ref Unsafe.Add(ref MemoryMarshal.GetReference(packed), offset);
        return typeof(TV) == typeof(Lanes128<RaggedRow>)
            ? TV.OfBits(ReadRagged(packed[(int)offset..]))
            : BytesPerVector switch
            {
                1 => TV.OfBits(first),
                2 => TV.OfBits(Get<ushort>(ref first, 0)),
                3 => TV.OfBits(Get<ushort>(ref first, 0) | (uint)Get<byte>(ref first, 2) << 16),
                4 => TV.OfBits(Get<uint>(ref first, 0)),
                6 => TV.Repeat(Get<uint>(ref first, 0) | (ulong)Get<ushort>(ref first, 4) << 32),
                8 => TV.Repeat(Get<ulong>(ref first, 0)),
                12 => TV.Repeat(Vector128.Create(Get<ulong>(ref first, 0), Get<uint>(ref first, 8)).AsByte()),
                _ => TV.Repeat(Vector128.LoadUnsafe(ref first)),
            };
    }

    [MethodImpl(Simd.Inline)]
    public static void Write(TV labels, Span<byte> packed, int symbol)
    {
        Vector128<byte> bytes = Pack(labels);
        nuint offset = Offset(symbol);
        if (typeof(TV) == typeof(Lanes128<RaggedRow>))
        {
            for (int k = 0; k < BytesPerVector && (int)offset + k < packed.Length; k++)
            {
                packed[(int)offset + k] = bytes[k];
            }

            return;
        }

        ref byte first = ref Unsafe.Add(ref MemoryMarshal.GetReference(packed), offset);
        switch (BytesPerVector)
        {
            case 4:
                Unsafe.WriteUnaligned(ref first, bytes.AsUInt32()[0]);
                break;
            case 8:
                Unsafe.WriteUnaligned(ref first, bytes.AsUInt64()[0]);
                break;
            default:
                WriteOddSize(bytes, ref first);
                break;
        }
    }

    /// <summary>The size is a constant, so the copy compiles to one or two stores.</summary>
    [MethodImpl(Simd.Inline)]
    private static void WriteOddSize(Vector128<byte> bytes, ref byte first) =>
        Unsafe.CopyBlockUnaligned(ref first, ref Unsafe.As<Vector128<byte>, byte>(ref bytes), (uint)BytesPerVector);

    /// <summary>
    /// Joins labels in twos, then fours, which make whole bytes, and closes the gaps between the fours.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private static Vector128<byte> Pack(TV labels)
    {
        Vector128<byte> ones = TV.LowBytes(labels >>> (32 - TOrder.Bits));
        if (TOrder.Bits == 8)
        {
            return ones;
        }

        Vector128<ushort> twos =
            (ones.AsUInt16() & Vector128.Create((ushort)0xFF)) << TOrder.Bits | ones.AsUInt16() >>> 8;
        if (TOrder.Bits == 4)
        {
            return Vector128.Shuffle(twos.AsByte(), Vector128.Create(0x0E0C0A08_06040200ul).AsByte());
        }

        Vector128<uint> fours =
            (twos.AsUInt32() & Vector128.Create(0xFFFFu)) << 2 * TOrder.Bits | twos.AsUInt32() >>> 16;
        return TOrder.Bits == 2
            ? Vector128.Shuffle(fours.AsByte(), Vector128.Create(0x0C080400u).AsByte())
            : Vector128.Shuffle(
                fours.AsByte(),
                Vector128.Create((byte)2, 1, 0, 6, 5, 4, 10, 9, 8, 14, 13, 12, 0, 0, 0, 0)
            );
    }

    private static uint ReadRagged(ReadOnlySpan<byte> rest)
    {
        uint word = 0;
        for (int k = 0; k < BytesPerVector && k < rest.Length; k++)
        {
            word |= (uint)rest[k] << 8 * k;
        }

        return word;
    }

    /// <summary>A vector starts on a multiple of four symbols, and so on a whole byte.</summary>
    [MethodImpl(Simd.Inline)]
    private static nuint Offset(int symbol) => (uint)symbol / 4 * (uint)(TOrder.Bits / 2);

    [MethodImpl(Simd.Inline)]
    private static T Get<T>(ref byte first, int offset) => Unsafe.ReadUnaligned<T>(ref Unsafe.Add(ref first, offset));
}
