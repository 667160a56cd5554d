namespace GhcLink;

/// <summary>
/// How packets lie in blocks. A packet is followed by its number and by a CRC-32 of both, and then cut into pieces. A
/// block holds whole pieces, each behind a header of two flags and its length, so it can be read without the block
/// before it. Every field is little-endian.
/// </summary>
internal static class PacketFormat
{
    public const int MaxPacketBytes = ushort.MaxValue,
        HeaderBytes = sizeof(ushort),
        NumberBytes = sizeof(uint),
        CrcBytes = sizeof(uint),
        TrailerBytes = NumberBytes + CrcBytes;

    /// <summary>The parts of a piece's header.</summary>
    public const int StartsPacket = 1 << 15,
        EndsPacket = 1 << 14,
        LengthMask = EndsPacket - 1;
}
