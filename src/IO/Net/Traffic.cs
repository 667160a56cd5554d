namespace GhcLink.IO;

/// <summary>What has become of one direction's packets. Each that was offered is in exactly one other count.</summary>
internal sealed record Traffic
{
    public long Offered { get; init; }

    public long Delivered { get; init; }

    /// <summary>Those that found the queue full, <see cref="KernelDrops"/> included.</summary>
    public long QueueDrops { get; init; }

    public long RadioLosses { get; init; }

    /// <summary>Those that crossed the link, and that the far side would not take.</summary>
    public long Refused { get; init; }

    /// <summary>Those in the queue, on the air, or behind a block that HARQ has yet to send again.</summary>
    public long UnderWay { get; init; }

    /// <summary>Those that the system dropped before they could be read; null if it does not tell.</summary>
    public long? KernelDrops { get; init; }

    public long Queued { get; init; }

    public long DeliveredBytes { get; init; }

    /// <summary>Null until a packet has been delivered.</summary>
    public PacketDelays? Delays { get; init; }

    /// <summary>Delivered bits in the last second, in millions.</summary>
    public double RecentGoodputMbps { get; init; }

    /// <summary>The mean delay in the last second; null if nothing was delivered.</summary>
    public double? RecentDelayMs { get; init; }

    /// <summary>Where the offered packets are, by the names that reports use.</summary>
    public IEnumerable<(string Name, long Packets)> Outcomes =>
        [
            ("delivered", Delivered),
            ("queue_drops", QueueDrops),
            ("radio_losses", RadioLosses),
            ("refused", Refused),
            ("under_way", UnderWay),
        ];
}

/// <summary>Milliseconds from reading a packet to writing it at the other end. Percentiles are good to 1%.</summary>
internal sealed record PacketDelays(double Min, double Mean, double Median, double P95, double P99, double Max);
