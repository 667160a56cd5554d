namespace GhcLink;

/// <summary>What a coded frame's control channel says. The receiver is told it without error.</summary>
/// <param name="Mcs">The row of the MCS table.</param>
/// <param name="McsTable">That table, 1 or 2.</param>
/// <param name="Bits">The size of the transport block, before its CRC.</param>
/// <param name="FirstFrame">The frame of the block's first transmission, which names the block.</param>
/// <param name="Process">The HARQ process, from 0. No other block uses it until this one is done with.</param>
/// <param name="Transmission">Which transmission of the block this is, from 1.</param>
/// <param name="IsLast">Whether it will not be sent again, whatever the answer.</param>
public readonly record struct BlockPlan(
    int Mcs,
    int McsTable,
    int Bits,
    long FirstFrame,
    int Process,
    int Transmission,
    bool IsLast
)
{
    /// <summary>0, 2, 3 and 1 in turn, as NR's own tests use them.</summary>
    public int RedundancyVersion => ((ReadOnlySpan<byte>)[0, 2, 3, 1])[(Transmission - 1) % 4];
}
