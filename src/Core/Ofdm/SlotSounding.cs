namespace GhcLink;

/// <summary>
/// Where a slot sounds the transmit antennas, as NR's CSI-RS does: each antenna alone, at unit power, on one subcarrier
/// of every resource block. They take the first subcarriers of each block, eight to a symbol, around the slot's middle.
/// </summary>
/// <param name="Antennas">Those that are sounded; 0 in a slot without sounding.</param>
/// <param name="Elements">Those of a codeword, which must not be cut.</param>
internal readonly record struct SlotSounding(int Antennas, int Elements)
{
    private const int MostInSymbol = 8;

    /// <summary>The subcarriers of each resource block that carry no data in such a symbol.</summary>
    public int Width => (Math.Min(Antennas, MostInSymbol) + Elements - 1) / Elements * Elements;

    public int Symbols => (Antennas + MostInSymbol - 1) / MostInSymbol;

    private int FirstSymbol => (OfdmFormat.Symbols - Symbols) / 2;

    public bool IsIn(int symbol) => symbol >= FirstSymbol && symbol < FirstSymbol + Symbols;

    public int SymbolOf(int antenna) => FirstSymbol + antenna / MostInSymbol;

    public static int SubcarrierOf(int antenna) => antenna % MostInSymbol;

    /// <summary>The subcarriers of a data symbol that carry data.</summary>
    public int DataIn(int symbol, OfdmFormat format) =>
        format.Subcarriers - (IsIn(symbol) ? Width * format.ResourceBlocks : 0);

    /// <summary>In a symbol with sounding, moves each stream's data from its start to its subcarriers.</summary>
    public void Spread(int symbol, IqBuffer rows)
    {
        int kept = OfdmFormat.BlockSubcarriers - Width;
        for (int plane = 0; IsIn(symbol) && plane < 2 * rows.Streams; plane++)
        {
            Span<float> values = rows.Planes.Slice(plane * rows.PlaneStride, rows.Length);
            for (int block = rows.Length / OfdmFormat.BlockSubcarriers - 1; block >= 0; block--)
            {
                values.Slice(block * kept, kept).CopyTo(values[(block * OfdmFormat.BlockSubcarriers + Width)..]);
                values.Slice(block * OfdmFormat.BlockSubcarriers, Width).Clear();
            }
        }
    }

    /// <summary>The reverse.</summary>
    public void Gather(int symbol, IqBuffer rows)
    {
        int kept = OfdmFormat.BlockSubcarriers - Width;
        for (int plane = 0; IsIn(symbol) && plane < 2 * rows.Streams; plane++)
        {
            Span<float> values = rows.Planes.Slice(plane * rows.PlaneStride, rows.Length);
            for (int block = 0; block < rows.Length / OfdmFormat.BlockSubcarriers; block++)
            {
                values.Slice(block * OfdmFormat.BlockSubcarriers + Width, kept).CopyTo(values[(block * kept)..]);
            }
        }
    }
}
