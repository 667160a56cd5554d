using GhcLink.Coding;
using GhcLink.Feedback;

namespace GhcLink.Hosting;

/// <summary>What the sizes in a coded row tell of the link that wrote it.</summary>
internal static class CodedRow
{
    private const int MostSymbols = 1 << 20;

    /// <summary>
    /// The MCS table and frame length that give a frame of so many bits this block; null if none do. A few rows fit
    /// both tables, and then the first wins.
    /// </summary>
    public static (int Table, int Symbols)? Format(int frameBits, BlockMetrics block)
    {
        for (int table = 1; table <= 2 && block.Mcs < Mcs.Table(table).Count; table++)
        {
            Mcs mcs = Mcs.Table(table)[block.Mcs];
            (int symbols, int rest) = Math.DivRem(frameBits, mcs.BitsPerSymbol);
            if (
                rest == 0
                && symbols is >= BlockScheduler.FewestSymbols and <= MostSymbols
                && TransportFormat.StandardBlockBits(symbols, mcs.CodeRate, mcs.BitsPerSymbol) == block.Bits
            )
            {
                return (table, symbols);
            }
        }

        return null;
    }
}
