using System.Diagnostics;

namespace GhcLink.IO;

/// <summary>
/// Decides which reader gets which samples, and accounts for those that none gets. The readers of PUSH and REP take
/// turns at one backlog, which holds the writer back. Each subscriber has its own, which drops when full.
/// </summary>
internal sealed class Outbox : IRadioStream, IDisposable
{
    /// <summary>The most that srsRAN Project takes in one reply.</summary>
    public const int MaxMessageSamples = 614_400;

    private const int BatchBytes = 128 << 10;
    private const int PushBytes = 1 << 20;
    private const int SubscriberBytes = 64 << 20;
    private const int SubscriberMessages = 4000;
    private const int SharedMessages = 1 << 16;
    private const string Unsent = "nobody is reading, so the last samples were not sent";
    private const string Left = "a reader went away in mid-stream; what was on its way to it may be lost";

    /// <summary>After a stop, how long readers may keep the writer waiting.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromMilliseconds(500);

    /// <summary>At the end, how long a publisher waits for subscribers that take nothing.</summary>
    private static readonly TimeSpan PublisherLinger = TimeSpan.FromSeconds(5);

    private readonly object gate = new();
    private readonly List<Recipient> recipients = [];
    private readonly ZeroMQAddress address;
    private readonly int sampleBytes;
    private readonly SocketReport report;
    private readonly Backlog shared;
    private readonly long takeBytes;
    private readonly CancellationTokenRegistration onStop;
    private long? stoppedAt;
    private long turns;
    private bool awaitsSubscriber;
    private bool hasLostReader;
    private bool isEnding;
    private bool hasGivenUp;

    public Outbox(ZeroMQAddress address, int sampleBytes, bool waits, SocketReport report, CancellationToken stop)
    {
        this.address = address;
        this.sampleBytes = sampleBytes;
        this.report = report;
        awaitsSubscriber = waits;
        takeBytes = address.Kind == SocketKind.Rep ? (long)MaxMessageSamples * sampleBytes : BatchBytes;
        shared = new Backlog(Math.Max(PushBytes, takeBytes), SharedMessages);
        onStop = stop.Register(() => Change(() => stoppedAt = Stopwatch.GetTimestamp()));
    }

    public long Position
    {
        get
        {
            lock (gate)
            {
                return shared.Position / sampleBytes;
            }
        }
    }

    private bool Publishes => address.Kind == SocketKind.Pub;

    /// <summary>Makes a change to a recipient, which waiting threads then see.</summary>
    public void Change(Action change)
    {
        lock (gate)
        {
            change();
            Monitor.PulseAll(gate);
        }
    }

    public void Shift(long samples) => Change(() => shared.Skip(samples * sampleBytes));

    public void Add(Block block)
    {
        lock (gate)
        {
            // Only now is it known that the reader did not simply leave at the end.
            if (hasLostReader)
            {
                report.MaybeLost(Left);
            }

            hasGivenUp = hasGivenUp || !WaitUntil(CanAdd, Timeout.InfiniteTimeSpan);
            if (hasGivenUp)
            {
                Count(block, Unsent);
            }
            else if (Publishes)
            {
                Publish(block);
            }
            else
            {
                shared.Add(block);
            }

            Monitor.PulseAll(gate);
        }
    }

    public Recipient Join()
    {
        var recipient = new Recipient(address, Publishes ? new Backlog(SubscriberBytes, SubscriberMessages) : shared);
        Change(() => recipients.Add(recipient));
        return recipient;
    }

    /// <summary>Waits for blocks to send, and returns their envelope. Null when no more will come.</summary>
    public byte[][]? Take(Recipient recipient, List<Block> blocks)
    {
        lock (gate)
        {
            for (recipient.IsIdle = true; recipient.Backlog.IsEmpty || !IsNext(recipient); Monitor.Wait(gate))
            {
                if (recipient.IsGone || (isEnding && recipient.Backlog.IsEmpty))
                {
                    recipient.IsIdle = false;
                    return null;
                }
            }

            if (!Publishes && recipients.Exists(other => other.LastTurn > recipient.LastTurn && recipient.LastTurn > 0))
            {
                report.Warn("there are several readers, and each gets only some samples; pub+ gives all to each");
            }

            recipient.Backlog.Take(blocks, takeBytes);
            recipient.IsIdle = false;
            recipient.IsUnconfirmed = true;
            recipient.LastTurn = ++turns;
            Monitor.PulseAll(gate);
            return recipient.NextEnvelope();
        }
    }

    /// <summary>Removes a reader whose connection has ended, and reports any samples that it lost.</summary>
    public void Leave(Recipient recipient, bool closedCleanly)
    {
        lock (gate)
        {
            recipients.Remove(recipient);
            if (recipient.IsUnconfirmed && hasGivenUp)
            {
                report.MaybeLost("closed before a reader had taken the last samples, which may be lost");
            }
            else if (recipient.IsUnconfirmed && !(closedCleanly && recipient.Backlog.IsEmpty))
            {
                report.MaybeLost(Left);
            }

            hasLostReader |= recipient.IsUnconfirmed;
            if (Publishes)
            {
                CountAll(recipient.Backlog, hasGivenUp ? Unsent : Left);
            }

            Monitor.PulseAll(gate);
        }
    }

    /// <summary>Ends the stream, and waits until the readers have received it or the time limit passes.</summary>
    public void Drain()
    {
        lock (gate)
        {
            isEnding = true;
            Monitor.PulseAll(gate);

            // Other outputs may have used up the time since the stop.
            stoppedAt = stoppedAt is null || hasGivenUp ? stoppedAt : Stopwatch.GetTimestamp();
            hasGivenUp = !WaitUntil(IsDelivered, Publishes ? PublisherLinger : Timeout.InfiniteTimeSpan);
        }
    }

    /// <summary>Counts what is left, once every reader has left.</summary>
    public void Dispose()
    {
        onStop.Dispose();
        Change(() => CountAll(shared, Unsent));
    }

    private bool CanAdd() =>
        Publishes ? !awaitsSubscriber || recipients.Exists(recipient => recipient.IsSubscribed) : !shared.IsFull;

    private bool IsDelivered() =>
        shared.IsEmpty && recipients.TrueForAll(recipient => recipient.Backlog.IsEmpty && !recipient.IsUnconfirmed);

    private bool IsNext(Recipient recipient) =>
        recipient.CanTake
        && (Publishes || !recipients.Exists(other => other.CanTake && other.LastTurn < recipient.LastTurn));

    private void Publish(Block block)
    {
        awaitsSubscriber = false;
        if (!recipients.Exists(recipient => recipient.IsSubscribed))
        {
            Count(block, "samples are dropped while nobody subscribes");
        }

        foreach (Recipient subscriber in recipients.Where(recipient => recipient.IsSubscribed))
        {
            if (subscriber.Backlog.IsFull)
            {
                Count(block, "a subscriber is too slow, so samples are dropped; push+ waits for its reader");
            }
            else
            {
                subscriber.Backlog.Add(block);
            }
        }
    }

    /// <summary>False if the grace after a stop runs out, or nothing is sent for <paramref name="linger"/>.</summary>
    private bool WaitUntil(Func<bool> condition, TimeSpan linger)
    {
        long turnsSeen = turns;
        long seenAt = Stopwatch.GetTimestamp();
        while (!condition())
        {
            (turnsSeen, seenAt) = turns == turnsSeen ? (turnsSeen, seenAt) : (turns, Stopwatch.GetTimestamp());
            (TimeSpan limit, long since) = stoppedAt is long stop ? (Grace, stop) : (linger, seenAt);
            TimeSpan left = limit - Stopwatch.GetElapsedTime(since);
            if (limit != Timeout.InfiniteTimeSpan && left <= TimeSpan.Zero)
            {
                return false;
            }

            Monitor.Wait(gate, limit == Timeout.InfiniteTimeSpan ? limit : left);
        }

        return true;
    }

    private void CountAll(Backlog backlog, string reason)
    {
        List<Block> rest = [];
        backlog.Take(rest, long.MaxValue);
        rest.ForEach(block => Count(block, reason));
    }

    private void Count(Block block, string reason)
    {
        report.Lost(block.IsCounted ? 0 : block.Bytes.Length / sampleBytes, reason);
        block.IsCounted = true;
    }
}
