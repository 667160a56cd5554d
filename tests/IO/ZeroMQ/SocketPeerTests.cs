using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>Peers that do not suit, or that check on the connection.</summary>
public sealed class SocketPeerTests : SocketRig
{
    private const string Heartbeats = "heartbeat_ivl=100 heartbeat_timeout=4000";

    [SkippableTheory]
    [InlineData("push", "", "SUB", "connect", "a SUB socket, which PUSH cannot talk to; use pub+@,")]
    [InlineData("pub", "?connect", "REQ", "bind", "use rep+@?connect,")]
    [InlineData("rep", "", "PUSH", "connect", "cannot talk to; use a REQ socket at the other end")]
    [InlineData("pull", "", "REP", "bind", "a REP socket, which PULL cannot talk to; use req+@,")]
    [InlineData("req", "?bind", "PUB", "connect", "use sub+@?bind,")]
    [InlineData("sub", "", "PAIR", "bind", "a 'PAIR' socket; sub+@ needs a PUB socket")]
    public void A_wrong_socket_type_is_named_with_the_address_to_use(
        string kind,
        string options,
        string peerType,
        string side,
        string advice
    )
    {
        _ = kind is "push" or "pub" or "rep" ? (object)Sink(kind, options) : Source(kind, options);
        Peer(peerType, side);
        AwaitWarning(advice.Replace("@", Address, StringComparison.Ordinal));
    }

    [SkippableTheory, InlineData("bind"), InlineData("connect")]
    public void Security_is_named(string side)
    {
        Source("pull", side == "bind" ? "?connect" : "?bind");
        Peer("PUSH", side, "plain_server=1");
        AwaitWarning("'PLAIN' security");
    }

    [SkippableFact]
    public void A_wrong_peer_is_named_once_and_the_right_one_is_served()
    {
        ZeroMQSink sink = Sink("push");
        LibZmq[] wrong = [Peer("SUB", "connect"), Peer("SUB", "connect")];
        Assert.True(SpinWait.SpinUntil(() => wrong.All(peer => peer.WasDisconnected), Links.Hang));
        LibZmq right = Peer("PULL", "connect");
        WriteAll(sink, 5);

        AssertCounting(0, 5, right.Receive()[0]);
        AssertWarnings("a SUB socket");
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public void Each_long_silence_is_explained()
    {
        string[] addresses = [FreeAddress(), FreeAddress()];
        Source("pull");
        Own(new LibZmq("PUB", "bind", addresses[0]));
        Own(new ZeroMQSource(ZeroMQAddress.Parse($"sub+{addresses[0]}?key=x", "in", false), 8, Context));
        Own(new ZeroMQSink(ZeroMQAddress.Parse($"pub+{addresses[1]}?key=y", "out", true), 8, true, Context));
        Own(new LibZmq("SUB", "connect", addresses[1], "subscribe=z"));

        AwaitWarning($"{Address}: nobody answers");
        AwaitWarning("nothing has come with the key 'x'");
        AwaitWarning("has not subscribed to 'y'");
        Assert.Equal(3, Warnings.Count);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public void Heartbeats_are_answered_by_every_idle_socket_and_by_an_input_that_pushes_back()
    {
        const int Samples = 5_000_000;
        LibZmq flooding = Peer("PUSH", "bind", $"{Heartbeats} sndhwm=0");
        ZeroMQSource unread = Source("pull");
        flooding.SendCounting(Samples / 1000, 1000);

        List<LibZmq> peers = [flooding];
        foreach (SocketKind kind in SocketKind.All)
        {
            string place = FreeAddress();
            var address = ZeroMQAddress.Parse($"{kind.Prefix}{place}?bind", "socket", kind.Sends);
            Own<IDisposable>(
                kind.Sends ? new ZeroMQSink(address, 8, true, Context) : new ZeroMQSource(address, 8, Context)
            );
            peers.Add(Own(new LibZmq(kind.Peers[0], "connect", place, Heartbeats)));
        }

        // Long enough for an unanswered heartbeat to end its connection.
        Thread.Sleep(5000);
        Assert.All(peers, peer => Assert.False(peer.WasDisconnected));
        AssertCounting(0, Samples, Read(unread, Samples));
        AssertNothingLost();
    }

    [Theory]
    [InlineData("TCP://Host:1", true, "PUSH", true, "")]
    [InlineData("tcp://host:1", false, "PULL", false, "")]
    [InlineData("req+tcp://host:1", false, "REQ", false, "")]
    [InlineData("rep+tcp://host:1", true, "REP", true, "")]
    [InlineData("SUB+tcp://host:1?BIND&key=A+b%26", false, "SUB", true, "A+b&")]
    [InlineData("pub+tcp://host:1?key=Bind?connect", true, "PUB", false, "Bind")]
    public void An_address_gives_its_kind_side_and_key(string text, bool sends, string kind, bool binds, string key)
    {
        var address = ZeroMQAddress.Parse(text, "--option", sends);
        Assert.Equal(("tcp://host:1", kind, binds), (address.Endpoint, address.Kind.Name, address.Binds));
        Assert.Equal(Text(key), address.Key.ToArray());
    }

    [Theory]
    [InlineData("rep+tcp://host:1", "req+")]
    [InlineData("tcp://host:0", "not an address")]
    [InlineData("tcp://host:1?bind&connect", "not an address")]
    [InlineData("sub+tcp://host:1?key=a&key=b", "not an address")]
    [InlineData("sub+tcp://host:1?key=", "1 to 255")]
    [InlineData("tcp://host:1?key=a", "needs a sub+ address")]
    public void A_bad_input_address_is_refused(string text, string words) =>
        Assert.Contains(
            words,
            Assert.Throws<InvalidInputException>(() => ZeroMQAddress.Parse(text, "--input", sends: false)).Message
        );
}
