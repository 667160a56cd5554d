namespace GhcLink.IO;

/// <summary>Hands a packet to the system, with the route that it was offered with. False if it was refused.</summary>
internal delegate bool PacketWriter(ReadOnlySpan<byte> packet, object? route);

/// <summary>
/// The two places where packets enter and leave the link. Forward is from the near end to the far one. One thread reads
/// and counts, while each direction's link writes.
/// </summary>
internal interface IPacketEnds : IDisposable
{
    /// <summary>The most packets to read from one place before the next has its turn.</summary>
    const int MaxBurst = 64;

    string Near { get; }

    string Far { get; }

    /// <summary>Waits up to <paramref name="wait"/> for packets and queues them. False if none came.</summary>
    bool Read(TimeSpan wait);

    /// <summary>Tells the ledgers what the system has dropped since the last call.</summary>
    void CountKernelDrops();

    /// <inheritdoc cref="PacketWriter"/>
    bool WriteFar(ReadOnlySpan<byte> packet, object? route);

    /// <inheritdoc cref="PacketWriter"/>
    bool WriteNear(ReadOnlySpan<byte> packet, object? route);
}
