using GhcLink.Coding;

namespace GhcLink.Hosting;

/// <summary>Encodes each block of an input.</summary>
internal sealed class EncodeRun(TransportFormat format, BlockReader reader, int redundancyVersion) : FecRun
{
    private long withSpareBits;
    private bool isNumPy;

    public override void Run(Stream output)
    {
        var encoder = new TransportEncoder();
        (byte[] block, byte[] coded) = (new byte[format.BlockBytes], new byte[format.CodedBytes]);
        while (reader.Read(block))
        {
            isNumPy |= reader.Blocks == 1 && NpyHeader.IsOne(block);
            withSpareBits += (block[^1] & (1 << 8 * block.Length - format.BlockBits) - 1) == 0 ? 0 : 1;
            encoder.Encode(format, block, redundancyVersion, coded);
            output.Write(coded);
            if (reader.IsPipe)
            {
                output.Flush();
            }
        }
    }

    public override JsonObject Report(Messages messages)
    {
        if (isNumPy)
        {
            messages.Warn(
                $"{reader.Name}: is a NumPy file, and was encoded as bytes, header and all; "
                    + "write an array of bits with numpy.packbits(bits).tofile()"
            );
        }

        if (reader.MissingBytes > 0)
        {
            messages.Warn(
                $"{reader.Name}: the last block lacked {reader.MissingBytes:N0} of its {format.BlockBytes:N0} bytes, "
                    + "and was padded with zeros"
            );
        }

        if (withSpareBits > 0)
        {
            messages.Warn(
                $"{reader.Name}: {withSpareBits:N0} blocks have data after bit {format.BlockBits:N0}, which is left out; "
                    + "for a file of plain bytes, make --block-bits a multiple of 8"
            );
        }

        if (format.CodedBits < format.BlockBits)
        {
            messages.Warn("there are fewer coded bits than a block has, so one transmission cannot be decoded");
        }

        JsonObject fields = new() { ["missing_bytes"] = reader.MissingBytes, ["overfull_blocks"] = withSpareBits };
        return Summarise(format, reader.Blocks, $"encoded to {format.CodedBits:N0}", fields, messages);
    }
}
