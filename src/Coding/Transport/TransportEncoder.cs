namespace GhcLink.Coding;

/// <summary>
/// Turns transport blocks into coded bits (TS 38.212, 7.2), up to but not including scrambling. An instance is a
/// workspace for one thread, and allocates only for a format larger than any before.
/// </summary>
public sealed class TransportEncoder
{
    /// <summary>The interleaver works on whole groups of symbols.</summary>
    private const int SpareBits = 256;

    private readonly LdpcEncoder encoder = new();
    private ulong[] input = [];
    private ulong[] output = [];

    /// <summary>Encodes one transmission of a block. Bits are packed, first bit highest.</summary>
    /// <param name="format">The sizes.</param>
    /// <param name="block">The payload, of <see cref="TransportFormat.BlockBytes"/>.</param>
    /// <param name="redundancyVersion">0 to 3. A first transmission is usually 0.</param>
    /// <param name="coded">Room for <see cref="TransportFormat.CodedBytes"/>. The last is padded with zeros.</param>
    public void Encode(in TransportFormat format, ReadOnlySpan<byte> block, int redundancyVersion, Span<byte> coded)
    {
        Require.Constructed(format.Code, nameof(format));
        Require.Within(redundancyVersion, 0, 3);
        Require.AtLeast(block.Length, format.BlockBytes, nameof(block));
        Require.AtLeast(coded.Length, format.CodedBytes, nameof(coded));
        Span<ulong> payload = Workspace.Reserve(ref input, BitString.Words(format.CheckedBits));
        Span<ulong> sent = Workspace.Reserve(ref output, BitString.Words(format.CodedBits + SpareBits));
        BitString.FromBytes(block[..format.BlockBytes], payload);
        format.BlockCrc.Append(payload, format.BlockBits);
        for (int index = 0, at = 0, segment = format.SegmentBits; index < format.CodeBlocks; index++)
        {
            BitString.Append(payload, index * segment, segment, encoder.Information, 0);
            if (format.CodeBlocks > 1)
            {
                Crc.Crc24B.Append(encoder.Information, segment);
            }

            int count = format.CodedBitsOf(index);
            Span<ulong> selected = encoder.Select(format.Code, redundancyVersion, count);
            Interleaver.Interleave(selected, count / format.BitsPerSymbol, format.BitsPerSymbol, sent, at);
            at += count;
        }

        BitString.ToBytes(sent, format.CodedBits, coded);
    }
}
