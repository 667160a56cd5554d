using System.Collections.Immutable;
using System.Net.Sockets;

namespace GhcLink.IO;

/// <summary>
/// The samples that reach a PULL, SUB or REQ socket, as one stream of whole samples that ends only on a stop.
/// </summary>
internal sealed class ZeroMQSource : ReadOnlyStream, IRadioStream
{
    public const int MaxMessageBytes = 64 << 20;

    /// <summary>More than TCP holds between a sender and here: Linux lets a sender's buffer grow to 4 MiB.</summary>
    private const int ReadAheadStepBytes = 5 << 20;

    private const int MaxReadAheadSteps = 14;
    private const string Stopped = "stopped before every sample that had been sent was read";

    private readonly ZeroMQAddress address;
    private readonly int sampleBytes;
    private readonly CancellationToken stop;
    private readonly Inbox inbox;
    private readonly SocketReport report;
    private readonly SampleFinder finder;
    private readonly ZeroMQEndpoint endpoint;
    private ImmutableArray<Sender> senders = [];
    private volatile Sender? lastSender;
    private volatile int askAheadBytes;

    public ZeroMQSource(ZeroMQAddress address, int sampleBytes, IqContext context)
        : base(Null)
    {
        this.address = address;
        this.sampleBytes = sampleBytes;
        stop = context.Stop;
        inbox = new Inbox(stop);
        report = new SocketReport(address, context);
        finder = new SampleFinder(address, sampleBytes, report);
        endpoint = new ZeroMQEndpoint(address, report, context, this, Serve);
    }

    long IRadioStream.Position => inbox.Position / sampleBytes;

    void IRadioStream.Shift(long samples) => inbox.Shift(samples * sampleBytes);

    public override int Read(Span<byte> buffer)
    {
        int count = inbox.Read(buffer);
        AskAllIfCaughtUp();
        return count;
    }

    /// <summary>
    /// For a source that is read in step with others. A radio may send several replies on one antenna before any on the
    /// next, so REQ must go on asking while its reader waits for another source.
    /// </summary>
    public void AskAhead()
    {
        askAheadBytes = Outbox.MaxMessageSamples * sampleBytes;
        AskAllIfCaughtUp();
    }

    /// <summary>Without a stop the reader has had all that it wanted, and the rest is no loss.</summary>
    public void ReportUnused(long samples) => report.Lost(stop.IsCancellationRequested ? samples : 0, Stopped);

    protected override void Dispose(bool disposing)
    {
        if (disposing && !inbox.IsClosed)
        {
            inbox.Dispose();
            endpoint.Dispose();
            ReportUnused(inbox.UnreadBytes / sampleBytes);
        }

        base.Dispose(disposing);
    }

    /// <summary>
    /// A sender's first heartbeat can be stuck behind samples that the reader is not ready for. So until one is seen,
    /// the queue grows by enough to uncover it, at ages from 0.14 s to 13 s that are each 1.4 times the last.
    /// </summary>
    private static long ReadAheadBytes(TimeSpan age) =>
        ReadAheadStepBytes * (1 + (long)Math.Clamp(2 * Math.Log2(age.TotalSeconds / 0.1), 0, MaxReadAheadSteps));

    private void Serve(ZmtpConnection connection)
    {
        // A sender that only lost its connection carries on with the same offsets.
        Sender? before = !address.Binds || senders.IsEmpty ? lastSender : null;
        var sender = new Sender(connection, before?.Offsets ?? new StreamOffsets(sampleBytes, report));
        ImmutableInterlocked.Update(ref senders, all => all.Add(sender));
        using IDisposable note = report.WarnLaterIf(
            () => !address.Key.IsEmpty && lastSender is null,
            $"nothing has come with the key {ZeroMQAddress.Spell(address.Key.Span)} yet; it must match exactly"
        );
        try
        {
            if (address.Kind == SocketKind.Sub)
            {
                connection.Subscribe(address.Key.Span);
            }

            Receive(sender);
            ReportEnd(sender);
        }
        catch (InvalidInputException error)
        {
            inbox.Fail(error);
        }
        catch (ZmtpException fault) when (fault.Cause == ZmtpException.Oversize)
        {
            inbox.Fail(new InvalidInputException(address.Endpoint, fault.Message, fault));
        }
        catch (ZmtpException fault)
        {
            report.MaybeLost(fault.Message, fault.Cause);
        }
        finally
        {
            ImmutableInterlocked.Update(ref senders, all => all.Remove(sender));
        }
    }

    private void Receive(Sender sender)
    {
        var message = new ZmtpMessage(MaxMessageBytes);
        List<ReadOnlyMemory<byte>> pieces = [];
        AskIfCaughtUp(sender);
        while (sender.Connection.Receive(message))
        {
            int length = finder.Find(message, sender.Offsets, pieces);
            if (length > 0)
            {
                NoteSamplesFrom(sender);
                bool hadRoom = WaitForRoom(sender);
                inbox.Add(pieces, length);
                if (!hadRoom)
                {
                    sender.WasInterrupted = true;
                    return;
                }
            }

            sender.NoteReply();
            AskIfCaughtUp(sender);
        }
    }

    /// <summary>False if the source was closed meanwhile.</summary>
    private bool WaitForRoom(Sender sender)
    {
        while (!inbox.IsClosed)
        {
            sender.Connection.KeepAlive();
            if (!sender.Connection.HasPinged)
            {
                sender.ReadAheadAge = sender.Connection.Age;
            }

            if (inbox.HasRoom(ReadAheadBytes(sender.ReadAheadAge), ZmtpConnection.KeepAliveInterval))
            {
                return true;
            }
        }

        return false;
    }

    private void AskAllIfCaughtUp()
    {
        foreach (Sender sender in senders)
        {
            AskIfCaughtUp(sender);
        }
    }

    /// <summary>REQ runs one reply ahead of its reader, or as far as <see cref="AskAhead"/> lets it.</summary>
    private void AskIfCaughtUp(Sender sender)
    {
        bool wantsMore = inbox.IsCaughtUp || inbox.UnreadBytes < askAheadBytes;
        if (address.Kind == SocketKind.Req && wantsMore && !stop.IsCancellationRequested)
        {
            sender.Ask();
        }
    }

    private void NoteSamplesFrom(Sender sender)
    {
        Sender? before = Interlocked.Exchange(ref lastSender, sender);
        if (before is null || before == sender)
        {
            return;
        }

        if (senders.Contains(before))
        {
            report.Warn("there are several senders, and their messages are joined as they arrive");
        }
        else
        {
            report.MaybeLost("the sender restarted or reconnected, so samples may be missing in between");
        }
    }

    private void ReportEnd(Sender sender)
    {
        if (inbox.IsClosed)
        {
            if (stop.IsCancellationRequested && (sender.WasInterrupted || sender.Connection.WasTruncated))
            {
                report.MaybeLost(Stopped);
            }
        }
        else if (sender.Connection.WasTruncated)
        {
            report.MaybeLost("the sender went away in the middle of a message, which is left out");
        }
        else if (
            sender.Connection.Tcp.Fault is SocketError.ConnectionReset or SocketError.TimedOut
            && address.Kind != SocketKind.Req // A replier that closes with a request unread resets too.
            && sender == lastSender
        )
        {
            report.MaybeLost("the connection broke, so the sender's last samples may be lost");
        }
    }

    private sealed class Sender(ZmtpConnection connection, StreamOffsets offsets)
    {
        private static readonly byte[][] Delimiter = [[]];

        /// <summary>srsRAN takes any byte, but after an empty request it answers nobody.</summary>
        private static readonly byte[][] Request = [[0xFF]];

        private bool awaitsReply;

        public ZmtpConnection Connection => connection;

        public StreamOffsets Offsets => offsets;

        public TimeSpan ReadAheadAge { get; set; }

        /// <summary>Whether the source closed while this one was still sending.</summary>
        public bool WasInterrupted { get; set; }

        public void Ask()
        {
            // A failed request needs no handling: the connection ends, and the next one asks again.
            _ = Interlocked.Exchange(ref awaitsReply, true) || connection.Send(Delimiter, Request);
        }

        public void NoteReply() => Interlocked.Exchange(ref awaitsReply, false);
    }
}
