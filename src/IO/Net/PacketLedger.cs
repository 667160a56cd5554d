namespace GhcLink.IO;

/// <summary>
/// One direction's bounded queue, and the account of every packet from when it is offered. Packets are numbered as they
/// leave the queue, from 0, as a <see cref="Tx.PacketSource"/> numbers them. Any thread may call it.
/// </summary>
internal sealed class PacketLedger(QueueLimit limit, TimeProvider clock)
{
    private readonly Lock gate = new();
    private readonly long origin = clock.GetTimestamp();
    private readonly Queue<(byte[] Bytes, Entry Entry)> queue = [];
    private readonly Queue<Entry> onAir = [];
    private readonly DeliveryMeter meter = new();
    private long queuedCost;
    private long oldestOnAir;
    private long offered;
    private long delivered;
    private long deliveredBytes;
    private long queueDrops;
    private long radioLosses;
    private long refused;
    private long kernelDrops;
    private bool kernelDropsAreUnknown;

    public long DeliveredBytes => Volatile.Read(ref deliveredBytes);

    private double Now => (double)(clock.GetTimestamp() - origin) / clock.TimestampFrequency;

    /// <summary>Queues a packet or drops it. An empty queue takes one of any size.</summary>
    /// <param name="packet">The bytes, which are copied.</param>
    /// <param name="route">Whatever the far end needs to send it on.</param>
    public void Offer(ReadOnlySpan<byte> packet, object? route = null)
    {
        lock (gate)
        {
            offered++;
            if (queue.Count > 0 && queuedCost + limit.Cost(packet.Length) > limit.Most)
            {
                queueDrops++;
                return;
            }

            queuedCost += limit.Cost(packet.Length);
            queue.Enqueue((packet.ToArray(), new Entry(Now, route)));
        }
    }

    /// <summary>Counts packets that the system dropped unread. Null says that it would not tell.</summary>
    public void AddKernelDrops(long? packets)
    {
        lock (gate)
        {
            kernelDrops += packets ?? 0;
            kernelDropsAreUnknown |= packets is null;
        }
    }

    /// <summary>The oldest packet in the queue, if it has waited long enough.</summary>
    /// <param name="age">The seconds that it must have waited.</param>
    /// <param name="ageIfCrowded">The same while the queue is over half full, and waiting may soon cost drops.</param>
    public byte[]? Take(double age = 0, double ageIfCrowded = 0)
    {
        lock (gate)
        {
            age = 2 * queuedCost > limit.Most ? ageIfCrowded : age;
            if (!queue.TryPeek(out var first) || Now - first.Entry.Arrival < age)
            {
                return null;
            }

            queuedCost -= limit.Cost(first.Bytes.Length);
            onAir.Enqueue(queue.Dequeue().Entry);
            return first.Bytes;
        }
    }

    /// <summary>Counts as lost every packet with a lower number that is still on the air.</summary>
    public void LoseBefore(long number)
    {
        lock (gate)
        {
            for (; oldestOnAir < number; oldestOnAir++, radioLosses++)
            {
                onAir.Dequeue();
            }
        }
    }

    /// <summary>Hands on a packet that has crossed the link, and counts the result.</summary>
    public void Deliver(ReadOnlySpan<byte> packet, long number, PacketWriter write)
    {
        Entry entry;
        lock (gate)
        {
            LoseBefore(number);
            entry = onAir.Peek();
        }

        // The reader must not wait for a system call.
        double now = Now;
        bool taken = write(packet, entry.Route);
        lock (gate)
        {
            onAir.Dequeue();
            oldestOnAir++;
            if (taken)
            {
                delivered++;
                deliveredBytes += packet.Length;
                meter.Add(now, packet.Length, (now - entry.Arrival) * 1000);
            }
            else
            {
                refused++;
            }
        }
    }

    /// <summary>Another host refuses a packet a round trip after it was counted as delivered.</summary>
    public void RefuseDelivered(int bytes)
    {
        lock (gate)
        {
            if (delivered > 0)
            {
                delivered--;
                refused++;
                deliveredBytes = delivered == 0 ? 0 : Math.Max(0, deliveredBytes - bytes);
            }
        }
    }

    public Traffic Snapshot()
    {
        lock (gate)
        {
            (double goodput, double? delay) = meter.LastSecond(Now);
            return new Traffic
            {
                Offered = offered + kernelDrops,
                Delivered = delivered,
                QueueDrops = queueDrops + kernelDrops,
                RadioLosses = radioLosses,
                Refused = refused,
                UnderWay = queue.Count + onAir.Count,
                KernelDrops = kernelDropsAreUnknown ? null : kernelDrops,
                Queued = queue.Count,
                DeliveredBytes = deliveredBytes,
                Delays = meter.Delays,
                RecentGoodputMbps = goodput,
                RecentDelayMs = delay,
            };
        }
    }

    private readonly record struct Entry(double Arrival, object? Route);
}
