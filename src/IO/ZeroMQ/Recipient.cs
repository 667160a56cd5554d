namespace GhcLink.IO;

/// <summary>What an outbox knows of one connected reader. The outbox's lock guards it.</summary>
/// <param name="address">The sending socket.</param>
/// <param name="backlog">A subscriber's own, or the one that all other readers share.</param>
internal sealed class Recipient(ZeroMQAddress address, Backlog backlog)
{
    private const int MaxRequests = 256;

    private readonly byte[][] keyEnvelope = address.Key.IsEmpty ? [] : [address.Key.ToArray()];
    private readonly Queue<byte[][]> requests = new();

    /// <summary>Subscriptions add up, and only prefixes of the key matter: this counts those of each length.</summary>
    private readonly long[] subscriptions = new long[address.Key.Length + 1];

    public Backlog Backlog => backlog;

    public bool IsSubscribed { get; private set; }

    public bool IsGone { get; set; }

    /// <summary>Whether its thread is waiting for something to send.</summary>
    public bool IsIdle { get; set; }

    /// <summary>When it was last given something, as a count of the outbox's turns.</summary>
    public long LastTurn { get; set; }

    /// <summary>Whether it was given samples that it has not shown to have received.</summary>
    public bool IsUnconfirmed { get; set; }

    public bool CanTake => IsIdle && !IsGone && (address.Kind != SocketKind.Rep || requests.Count > 0);

    /// <summary>The parts that go before the samples of the next message.</summary>
    public byte[][] NextEnvelope() => address.Kind == SocketKind.Rep ? requests.Dequeue() : keyEnvelope;

    public void ChangeSubscription(bool subscribes, ReadOnlySpan<byte> prefix)
    {
        if (address.Key.Span.StartsWith(prefix))
        {
            subscriptions[prefix.Length] = Math.Max(0, subscriptions[prefix.Length] + (subscribes ? 1 : -1));
            IsSubscribed = subscriptions.ContainsAnyExcept(0);
        }
    }

    /// <summary>A reply repeats its request's parts up to the first empty one (RFC 28).</summary>
    public void AddRequest(ZmtpMessage request, ZmtpPeer peer)
    {
        int delimiter = Enumerable.Range(0, request.Count - 1).FirstOrDefault(part => request[part].IsEmpty, -1);
        if (delimiter < 0)
        {
            throw ZmtpException.Malformed("a request that lacks the empty part before its body");
        }

        if (requests.Count == MaxRequests)
        {
            throw new ZmtpException("requests", $"a peer with over {MaxRequests} requests waiting was disconnected");
        }

        requests.Enqueue([.. Enumerable.Range(0, delimiter + 1).Select(part => request[part].ToArray())]);

        // REQ asks only after it has had the last reply, while DEALER may ask ahead.
        IsUnconfirmed &= peer.SocketType != SocketKind.Req.Name;
    }
}
