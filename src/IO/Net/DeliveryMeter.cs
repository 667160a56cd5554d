namespace GhcLink.IO;

/// <summary>The delays of a whole run, and the deliveries of its last second, in constant memory.</summary>
internal sealed class DeliveryMeter
{
    private const int SlotsPerSecond = 10;

    private readonly Percentiles delays = new();

    /// <summary>A second of whole slots, and the one that is being filled.</summary>
    private readonly Slot[] slots = new Slot[SlotsPerSecond + 1];
    private double shortest = double.PositiveInfinity;
    private double total;
    private long count;

    public PacketDelays? Delays =>
        count == 0 ? null : new(shortest, total / count, At(0.5), At(0.95), At(0.99), delays.Max);

    public void Add(double nowSeconds, int bytes, double delayMs)
    {
        delays.Add(delayMs);
        shortest = Math.Min(shortest, delayMs);
        total += delayMs;
        count++;

        long number = (long)(nowSeconds * SlotsPerSecond);
        ref Slot slot = ref slots[number % slots.Length];
        slot = slot.Number == number ? slot : default;
        slot = new Slot(number, slot.Packets + 1, slot.Bytes + bytes, slot.DelayMs + delayMs);
    }

    public (double GoodputMbps, double? DelayMs) LastSecond(double nowSeconds)
    {
        long open = (long)(nowSeconds * SlotsPerSecond);
        Slot[] recent = Array.FindAll(slots, slot => open - slot.Number is >= 1 and <= SlotsPerSecond);
        long packets = recent.Sum(slot => slot.Packets);
        return (
            recent.Sum(slot => slot.Bytes) * 8 / 1e6,
            packets == 0 ? null : recent.Sum(slot => slot.DelayMs) / packets
        );
    }

    /// <summary>A percentile is the middle of a bucket, which can be below the true minimum.</summary>
    private double At(double share) => Math.Max(shortest, delays.At(share));

    private readonly record struct Slot(long Number, long Packets, long Bytes, double DelayMs);
}
