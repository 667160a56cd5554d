using GhcLink.IO;

namespace GhcLink.Tests.IO;

public sealed class SocketInputTests : SocketRig
{
    [SkippableFact]
    public void Parts_are_joined_and_empty_messages_end_nothing()
    {
        LibZmq sender = Peer("PUSH", "bind");
        ZeroMQSource source = Source("pull");
        byte[] split = Counting(10, 10);
        sender.Send([[]]);
        sender.Send(Counting(0, 5), [], Counting(5, 5));
        sender.Send(split[..29], split[29..]);

        AssertCounting(0, 20, Read(source, 20));
        AssertNothingLost();
    }

    [SkippableFact]
    public void A_read_returns_what_has_arrived_and_0_only_after_a_stop()
    {
        ZeroMQSource source = Source("pull", "?bind");
        Peer("PUSH", "connect").Send(Counting(0, 3));
        Assert.Equal(24, source.Read(new byte[1000]));
        Stop();
        Assert.Equal(0, source.Read(new byte[1000]));
    }

    [SkippableTheory, InlineData("antenna0"), InlineData("\u0001\u0002\u0003")]
    public void A_key_on_a_pull_socket_is_named_and_left_out(string key)
    {
        LibZmq sender = Peer("PUSH", "bind");
        ZeroMQSource source = Source("pull");
        sender.Send(Text(key), Counting(0, 4));
        sender.Send(Text(key), Counting(4, 4));

        AssertCounting(0, 8, Read(source, 8));
        AssertWarnings("is taken for a key");
    }

    [SkippableTheory]
    [InlineData("antenna0", new string[0])]
    [InlineData("", new string[0])]
    [InlineData("\u0001\0\0\0\0\0\0\0", new[] { "'%01%00%00%00%00%00%00%00', is taken for a key" })]
    public void A_subscriber_leaves_out_the_key_and_keeps_every_other_part(string key, string[] warnings)
    {
        (LibZmq publisher, ZeroMQSource source) = Subscribe("");
        publisher.Send(Text(key), Counting(0, 3), Counting(3, 7));

        AssertCounting(0, 10, Read(source, 10));
        AssertWarnings(warnings);
    }

    [SkippableFact]
    public void A_subscriber_keeps_a_first_part_that_is_samples_and_names_one_that_is_text()
    {
        (LibZmq publisher, ZeroMQSource source) = Subscribe("");
        publisher.Send(Counting(0, 100), Text("{\"t\": 1}"), Counting(100, 100));

        AssertCounting(0, 200, Read(source, 200));
        AssertWarnings("parts that are text");
    }

    [SkippableFact]
    public void A_chosen_key_must_match_exactly()
    {
        (LibZmq publisher, ZeroMQSource source) = Subscribe("?connect&key=Rx", "Rx");
        publisher.Send(Text("rx"), Counting(50, 2));
        publisher.Send(Text("Rx1"), Counting(60, 2));
        publisher.Send(Text("Rx"), Counting(0, 2));

        AssertCounting(0, 2, Read(source, 2));
        AssertNothingLost();
    }

    [SkippableFact]
    public void Without_a_choice_only_the_first_key_is_read()
    {
        (LibZmq publisher, ZeroMQSource source) = Subscribe("");
        for (int first = 0; first < 30; first += 10)
        {
            publisher.Send(Text("a"), Counting(first, 10));
            publisher.Send(Text("b"), Counting(500, first < 20 ? 7 : 0));
        }

        AssertCounting(0, 30, Read(source, 30));
        AssertWarnings("'a' and 'b'; only the first is read. Choose one with ?key=");
        Assert.Equal((14, false), Lost);
    }

    [SkippableFact]
    public void Samples_after_a_part_of_one_stay_in_place()
    {
        LibZmq sender = Peer("PUSH", "bind");
        ZeroMQSource source = Source("pull");
        sender.Send([.. Counting(0, 5), 9, 9, 9, 9]);
        sender.Send([.. Counting(5, 5), 9, 9, 9, 9]);
        sender.Send([.. Counting(10, 40), 9], Counting(50, 5));

        AssertCounting(0, 55, Read(source, 55));
        AssertWarnings("ends 4 of 8 bytes into a sample");
        Assert.Equal((3, false), Lost);
    }

    [SkippableTheory]
    [InlineData(8, new long[] { 500, 508, 516 }, 0, false)]
    [InlineData(8, new long[] { 0, 16, 24, 35 }, 11, false)]
    [InlineData(8, new long[] { 0, 2, 4, 9 }, 12, false)] // Vectors of four samples.
    [InlineData(4, new long[] { 0, 32, 64, 106 }, 5, false)] // I and Q as an item each.
    [InlineData(4, new long[] { 0, 32, 48 }, 0, true)] // A gap that at first looks like that.
    [InlineData(8, new long[] { 800, 808, 0, 8 }, 0, true)]
    public void Stream_offsets_count_the_gaps(int sampleBytes, long[] offsets, long lost, bool uncounted)
    {
        LibZmq sender = Peer("PUSH", "bind");
        ZeroMQSource source = Source("pull", "", sampleBytes);
        for (int i = 0; i < offsets.Length; i++)
        {
            sender.Send([.. TagHeader(offsets[i], withTag: true), .. Counting(8 * i, 8)]);
        }

        AssertCounting(0, 8 * offsets.Length, Read(source, 8 * offsets.Length));
        Assert.Equal((lost, uncounted), Lost);
        AssertWarnings(lost > 0 || uncounted ? ["tags are left out", "stream offset"] : ["tags are left out"]);
    }

    [SkippableFact]
    public void Several_senders_are_named_and_none_is_dropped()
    {
        ZeroMQSource source = Source("pull", "?bind");
        for (int first = 0; first < 9; first += 3)
        {
            Peer("PUSH", "connect").Send(Counting(first, 3));
            AssertCounting(first, 3, Read(source, 3));
        }

        AssertWarnings("several senders");
        Assert.Equal((0, false), Lost);
    }

    [SkippableFact]
    public void A_sender_that_restarts_is_read_again_with_a_warning()
    {
        ZeroMQSource source = Source("pull");
        for (int first = 0; first < 6; first += 3)
        {
            Assert.False(Lost.Uncounted);
            LibZmq sender = Peer("PUSH", "bind");
            sender.Send(Counting(first, 3));
            sender.Close();
            AssertCounting(first, 3, Read(source, 3));
        }

        AwaitWarning("the sender restarted");
        Assert.Equal((0, true), Lost);
    }

    [SkippableTheory, InlineData(true, 90), InlineData(false, 0)]
    public void Unread_samples_are_lost_only_if_a_stop_left_them(bool stops, long lost)
    {
        LibZmq sender = Peer("PUSH", "bind");
        ZeroMQSource source = Source("pull");
        sender.Send(Counting(0, 100));
        Read(source, 10);
        if (stops)
        {
            Stop();
        }

        source.Dispose();
        Assert.Equal((lost, false), Lost);
    }

    [SkippableFact]
    public void A_requester_asks_with_one_byte_and_runs_one_reply_ahead()
    {
        LibZmq replier = Peer("REP", "bind");
        ZeroMQSource source = Source("req");
        foreach (byte[] reply in new[] { [], Counting(0, 333) })
        {
            Assert.Single(Assert.Single(replier.Receive()));
            replier.Send(reply);
        }

        Assert.False(replier.HasMessage(300));
        AssertCounting(0, 333, Read(source, 333));
        replier.Receive();
        replier.Send(Counting(333, 1));
        AssertCounting(333, 1, Read(source, 1));
        AssertNothingLost();
    }

    [SkippableFact]
    public void A_requester_asks_again_after_a_restart()
    {
        LibZmq replier = Peer("REP", "bind");
        ZeroMQSource source = Source("req");
        replier.Receive();
        replier.Close();

        replier = Peer("REP", "bind");
        replier.Receive();
        replier.Send(Counting(0, 5));
        AssertCounting(0, 5, Read(source, 5));
        Assert.Equal((0, false), Lost);
    }

    private (LibZmq Publisher, ZeroMQSource Source) Subscribe(string options, string prefix = "")
    {
        LibZmq publisher = Peer("XPUB", "bind");
        ZeroMQSource source = Source("sub", options);
        Assert.Equal([[1, .. Text(prefix)]], publisher.Receive());
        return (publisher, source);
    }
}
