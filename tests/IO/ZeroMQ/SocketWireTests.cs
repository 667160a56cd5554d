using System.Net;
using System.Net.Sockets;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>What libzmq cannot be made to send, written as the bytes of RFC 23 and RFC 37.</summary>
public sealed class SocketWireTests : SocketRig
{
    public static TheoryData<byte[], string> Strangers =>
        new()
        {
            { Text("SSH-2.0\r\n"), "not ZeroMQ" },
            { [0xFF, .. new byte[8], 0x7F, 1, 8], "ZMTP 2.0" },
            { Greeting(1, "CURVE"), "'CURVE' security" },
            { [.. Greeting(1), .. Command("ERROR", [4, .. "busy"u8])], "refused the connection: 'busy'" },
            { [.. Greeting(1), .. Command("READY", [11, .. "Socket"u8])], "cut short" },
            { [.. Greeting(1), 0, 0], "without READY" },
        };

    [Theory, MemberData(nameof(Strangers))]
    public void A_stranger_is_named(byte[] bytes, string words)
    {
        Sink("push");
        Connect().Write(bytes);
        AwaitWarning(words);
    }

    [Theory]
    [InlineData(0, new byte[] { 0, 2, 1, (byte)'k' })]
    [InlineData(1, new byte[] { 4, 11, 9, 83, 85, 66, 83, 67, 82, 73, 66, 69, (byte)'k' })]
    public void A_subscription_takes_the_form_of_the_peer_s_version(byte minor, byte[] expected)
    {
        Source("sub", "?bind&key=k");
        Expect(Handshake(minor, "PUB", "SUB"), expected);
    }

    [Theory, InlineData(0), InlineData(1)]
    public void Subscriptions_add_up_and_filter_in_both_forms(byte minor)
    {
        ZeroMQSink sink = Sink("pub", "?key=ab", waits: false);
        NetworkStream peer = Handshake(minor, "SUB", "PUB");
        (bool Subscribes, string Prefix, bool Gets)[] steps =
        [
            (true, "abc", false),
            (true, "a", true),
            (true, "a", true),
            (false, "", true),
            (false, "a", true),
            (false, "a", false),
            (true, "", true),
        ];
        foreach ((int n, (bool subscribes, string prefix, bool gets)) in steps.Index())
        {
            peer.Write(
                minor == 0
                    ? [0, (byte)(1 + prefix.Length), (byte)(subscribes ? 1 : 0), .. Text(prefix)]
                    : Command(subscribes ? "SUBSCRIBE" : "CANCEL", Text(prefix))
            );

            // The answer shows that the change has been seen.
            peer.Write(Command("PING", [0, 0, (byte)n]));
            Expect(peer, Command("PONG", [(byte)n]));
            sink.Write(Counting(n, 1));
            Expect(peer, gets ? [1, 2, .. "ab"u8, 0, 8, .. Counting(n, 1)] : []);
        }

        Assert.Equal((2, false), Lost);
    }

    [Theory, InlineData(1UL << 40), InlineData(ulong.MaxValue)]
    public void A_claim_of_a_huge_message_is_refused_after_the_samples_before_it(ulong claim)
    {
        ZeroMQSource source = Source("pull", "?bind");
        Handshake(1, "PUSH", "PULL").Write([0, 8, .. Counting(7, 1), 2, .. BitConverter.GetBytes(claim).Reverse()]);

        AssertCounting(7, 1, Read(source, 1));
        Assert.Contains($"{claim} bytes", Assert.Throws<InvalidInputException>(() => Read(source, 1)).Message);
    }

    [Fact]
    public void A_claimed_length_allocates_nothing()
    {
        var message = new ZmtpMessage(ZeroMQSource.MaxMessageBytes);
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<EndOfStreamException>(() =>
            message.ReadPart(ZeroMQSource.MaxMessageBytes, _ => throw new EndOfStreamException())
        );
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 1 << 20);
    }

    [Theory]
    [InlineData(new byte[] { 0, 16, 1, 2, 3, 4, 5, 6, 7, 8 }, "middle of a message")]
    [InlineData(new byte[] { 1, 8, 1, 2, 3, 4, 5, 6, 7, 8 }, "middle of a message")]
    [InlineData(new byte[] { 0x80 }, "frame flags of 0x80")]
    public void A_broken_message_gives_no_samples(byte[] bytes, string words)
    {
        ZeroMQSource source = Source("pull", "?bind");
        NetworkStream peer = Handshake(1, "PUSH", "PULL");
        peer.Write(bytes);
        peer.Socket.Shutdown(SocketShutdown.Send);
        AwaitWarning(words);

        Stop();
        Assert.Equal(0, source.Read(new byte[64]));
        Assert.Equal((0, true), Lost);
    }

    [SkippableFact]
    public void A_message_that_was_only_partly_written_goes_whole_to_the_next_reader()
    {
        ZeroMQSink sink = Sink("push");
        NetworkStream peer = Handshake(1, "PULL", "PUSH");
        sink.Write(Counting(0, 600_000));
        Expect(peer, [2]);
        peer.Dispose();

        AssertCounting(0, 600_000, Peer("PULL", "connect").Receive()[0]);
    }

    [Theory, InlineData("push", "PULL", true), InlineData("pub", "SUB", false)]
    [Trait("Speed", "Slow")]
    public void What_a_stalled_reader_was_never_sent_is_counted(string kind, string readerType, bool needsStop)
    {
        ZeroMQSink sink = Sink(kind);
        NetworkStream peer = Handshake(0, readerType, kind.ToUpperInvariant());
        peer.Write(needsStop ? [] : [0, 1, 1]);
        sink.Write(Counting(0, 1000));
        Expect(peer, [2, 0, 0, 0, 0, 0, 0, 0x1F, 0x40, .. Counting(0, 1000)]);
        if (needsStop)
        {
            Stop();
        }

        WriteAll(sink, 500_000);
        using var rest = new MemoryStream();
        peer.CopyTo(rest);
        Assert.Equal((500_000 - rest.Length / (9 + 8000) * 1000, true), Lost);
        Assert.Equal(needsStop, Context.Stop.IsCancellationRequested);
    }

    private static byte[] Greeting(byte minor, string mechanism = "NULL") =>
        [0xFF, .. new byte[8], 0x7F, 3, minor, .. Text(mechanism.PadRight(52, '\0'))];

    private static byte[] Command(string name, byte[] data) =>
        [4, (byte)(1 + name.Length + data.Length), (byte)name.Length, .. Text(name), .. data];

    private static byte[] Ready(string property, string type) =>
        Command("READY", [11, .. Text(property), 0, 0, 0, (byte)type.Length, .. Text(type)]);

    private static void Expect(NetworkStream peer, byte[] expected)
    {
        var actual = new byte[expected.Length];
        peer.ReadExactly(actual);
        Assert.Equal(expected, actual);
    }

    private NetworkStream Connect()
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp)
        {
            NoDelay = true,
            ReceiveBufferSize = 1 << 16,
            ReceiveTimeout = (int)Links.Hang.TotalMilliseconds,
        };
        socket.Connect(IPEndPoint.Parse(Address["tcp://".Length..]));
        return Own(new NetworkStream(socket, ownsSocket: true));
    }

    private NetworkStream Handshake(byte minor, string type, string expectedType)
    {
        NetworkStream peer = Connect();
        peer.Write([.. Greeting(minor), .. Ready("SOCKET-TYPE", type)]);
        Expect(peer, [.. Greeting(1), .. Ready("Socket-Type", expectedType)]);
        return peer;
    }
}
