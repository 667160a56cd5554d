using System.Diagnostics;

namespace GhcLink.IO;

/// <summary>One of a radio's streams, on a timeline that all of them share.</summary>
internal interface IRadioStream
{
    /// <summary>The place of the next sample that the radio sends or is given.</summary>
    long Position { get; }

    /// <summary>Moves that place, by filling in zeros or by dropping samples.</summary>
    void Shift(long samples);
}

/// <summary>
/// Keeps the sockets of one radio in step through its restarts. A radio counts samples from zero on all its sockets, so
/// after a restart they must all go on from one place: the furthest to which it had received.
/// </summary>
internal sealed class RadioSockets(string name, Action<string> warn)
{
    /// <summary>A socket that reconnected longer ago than this did so by itself, and not in a restart.</summary>
    private static readonly TimeSpan SameRestart = TimeSpan.FromSeconds(2);

    /// <summary>A quick restart's new connection may be seen before the end of its old one.</summary>
    private static readonly TimeSpan OldConnectionEnds = TimeSpan.FromSeconds(1);

    private readonly object gate = new();
    private readonly Dictionary<IRadioStream, Peer> peers = [];

    public long Restarts { get; private set; }

    /// <summary>Zeros that stood in for samples that the radio never sent, over all antennas.</summary>
    public long FilledSamples { get; private set; }

    /// <summary>Samples to or from the radio that were left out, over all antennas.</summary>
    public long DroppedSamples { get; private set; }

    public void Add(IRadioStream stream, bool isOutput)
    {
        lock (gate)
        {
            peers[stream] = new Peer(isOutput);
        }
    }

    /// <summary>To be called before any sample passes on the new connection.</summary>
    public void Joined(IRadioStream stream) =>
        Change(stream, peer =>
        {
            long since = Stopwatch.GetTimestamp();
            while (peer.Connections > 0 && Stopwatch.GetElapsedTime(since) < OldConnectionEnds)
            {
                Monitor.Wait(gate, OldConnectionEnds / 10);
            }

            peer.Connections++;
            peer.HasReturned = peer.JoinedAt != 0;
            peer.JoinedAt = Stopwatch.GetTimestamp();
        });

    public void Left(IRadioStream stream) =>
        Change(stream, peer =>
        {
            peer.Connections--;
            peer.LeftAt = stream.Position;
            Monitor.PulseAll(gate);

            // The radio may have gone before some of its sockets had connected at all.
            foreach (Peer other in peers.Values.Where(other => other.JoinedAt == 0))
            {
                other.LeftAt = 0;
            }
        });

    private static bool IsRestarting(Peer peer) =>
        peer.LeftAt is not null && (peer.Connections == 0 || Stopwatch.GetElapsedTime(peer.JoinedAt) < SameRestart);

    private void Change(IRadioStream stream, Action<Peer> change)
    {
        lock (gate)
        {
            change(peers[stream]);

            // A radio that does not come back needs nothing.
            if (
                peers.Values.All(IsRestarting)
                && peers.Values.Any(peer => peer is { Connections: > 0, HasReturned: true })
            )
            {
                Realign();
            }
        }
    }

    private void Realign()
    {
        bool receives = peers.Values.Any(peer => peer.IsOutput);
        long start = peers.Values.Where(peer => peer.IsOutput == receives).Max(peer => peer.LeftAt!.Value);
        (long filled, long dropped) = (0, 0);
        foreach ((IRadioStream stream, Peer peer) in peers)
        {
            long shift = start - peer.LeftAt!.Value;
            stream.Shift(shift);
            filled += !peer.IsOutput && shift > 0 ? shift : 0;
            dropped += peer.IsOutput || shift < 0 ? Math.Abs(shift) : 0;
            peer.LeftAt = null;
        }

        Restarts++;
        FilledSamples += filled;
        DroppedSamples += dropped;
        if (filled + dropped > 0)
        {
            warn(
                $"{name} has restarted; {filled:N0} zeros are filled in and {dropped:N0} samples dropped, to keep time"
            );
        }
    }

    private sealed class Peer(bool isOutput)
    {
        public bool IsOutput => isOutput;

        public int Connections { get; set; }

        public long JoinedAt { get; set; }

        public bool HasReturned { get; set; }

        /// <summary>The stream's position when a connection last ended; null once that has been dealt with.</summary>
        public long? LeftAt { get; set; }
    }
}
