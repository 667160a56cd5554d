using GhcLink.Coding;
using GhcLink.Randomness;

namespace GhcLink.Pipeline;

/// <summary>
/// How a transport block fits in a frame. In a short one, the CRC and the rounding of the block's size can raise the
/// code rate past what the decoder can undo.
/// </summary>
internal static class BlockFit
{
    /// <summary>From this many symbols on, every MCS decodes.</summary>
    public const int AmpleSymbols = 1024;

    public static TransportFormat Format(Mcs mcs, int symbols) =>
        new(
            TransportFormat.StandardBlockBits(symbols, mcs.CodeRate, mcs.BitsPerSymbol),
            mcs.CodeRate,
            symbols * mcs.BitsPerSymbol,
            mcs.BitsPerSymbol
        );

    /// <summary>
    /// Whether one transmission without noise decodes. It is tried, since the punctured bits decide it as much as the
    /// rate does.
    /// </summary>
    public static bool Decodes(Mcs mcs, int symbols)
    {
        const float Certain = 100;
        TransportFormat format = Format(mcs, symbols);
        byte[] block = new byte[format.BlockBytes],
            coded = new byte[format.CodedBytes];
        RandomBytes.Fill(1, 0, block);
        new TransportEncoder().Encode(format, block, redundancyVersion: 0, coded);
        float[] llrs = new float[format.CodedBits];
        for (int bit = 0; bit < llrs.Length; bit++)
        {
            llrs[bit] = (coded[bit / 8] & (0x80 >> (bit % 8))) == 0 ? Certain : -Certain;
        }

        var received = new SoftBuffer();
        received.Reset(format);
        received.Add(llrs, redundancyVersion: 0);
        return new TransportDecoder().Decode(received, block).Ok;
    }
}
