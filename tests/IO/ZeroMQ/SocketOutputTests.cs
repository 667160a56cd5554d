using GhcLink.IO;

namespace GhcLink.Tests.IO;

public sealed class SocketOutputTests : SocketRig
{
    [SkippableTheory, InlineData("push", "PULL"), InlineData("pub", "SUB"), InlineData("rep", "REQ")]
    public async Task A_reader_that_binds_gets_the_end_of_the_stream(string kind, string readerType)
    {
        LibZmq reader = Peer(readerType, "bind", LibZmq.SmallBuffers);
        ZeroMQSink sink = Sink(kind, "?connect");
        Task writing = InBackground(() => WriteAll(sink, 200_001));

        AssertCounting(0, 200_001, reader.ReceiveBytes(8 * 200_001));
        await writing;
        AssertNothingLost();
    }

    [SkippableFact]
    public async Task A_restarted_reader_gets_what_had_not_been_sent()
    {
        ZeroMQSink sink = Sink("push");
        sink.Write(Counting(0, 500_000));
        LibZmq first = Peer("PULL", "connect", LibZmq.SmallBuffers);
        Task writing = InBackground(() => WriteAll(sink, 1_000_000));
        first.Receive();
        first.Close();
        AwaitWarning("went away");

        LibZmq second = Peer("PULL", "connect");
        int resumed = (int)BitConverter.ToInt64(second.Receive()[0]) + 1000;
        AssertCounting(resumed, 1_000_000 - resumed, second.ReceiveBytes(8 * (1_000_000 - resumed)));
        await writing;

        // Only TCP's buffers and the first reader's own may be missing: under 1 MB.
        Assert.InRange(resumed, 1000, 120_000);
        AssertWarnings("may be lost");
        Assert.Equal((0, true), Lost);
    }

    [SkippableFact]
    public void Readers_of_one_push_take_turns_with_a_warning()
    {
        ZeroMQSink sink = Sink("push");
        LibZmq[] readers = [Peer("PULL", "connect"), Peer("PULL", "connect")];
        int count = 0;
        while (Warnings.IsEmpty && !Context.Stop.IsCancellationRequested)
        {
            sink.Write(Counting(count++, 1));
            Thread.Sleep(5);
        }

        sink.Dispose();
        List<long> received = [];
        while (received.Count < count && !Context.Stop.IsCancellationRequested)
        {
            received.AddRange(readers.Where(r => r.HasMessage(0)).Select(r => BitConverter.ToInt64(r.Receive()[0])));
        }

        Assert.Equal(Enumerable.Range(0, count).Select(n => (long)n), received.Order());
        AssertWarnings("several readers");
    }

    [SkippableFact]
    public void A_key_goes_first_and_keeps_its_case()
    {
        ZeroMQSink sink = Sink("pub", "?key=Ant%201?bind");
        LibZmq subscriber = Peer("SUB", "connect", "subscribe=An");
        WriteAll(sink, 3);

        Assert.Equal([Text("Ant 1"), Counting(0, 3)], subscriber.Receive());
        AssertNothingLost();
    }

    [SkippableFact]
    public void What_a_slow_subscriber_misses_is_counted_exactly()
    {
        const int Samples = 6_000_000;
        ZeroMQSink sink = Sink("pub");
        LibZmq subscriber = Peer("SUB", "connect", LibZmq.SmallBuffers);
        byte[] block = Counting(0, 1000);
        for (int written = 0; written < Samples; written += 1000)
        {
            sink.Write(block);
        }

        long expected = 8 * (Samples - Lost.Samples);
        Assert.Equal(expected, subscriber.ReceiveBytes(expected).Length);
        sink.Dispose();
        Assert.False(subscriber.HasMessage(0));
        AssertWarnings("too slow");
        Assert.False(Lost.Uncounted);
    }

    [Fact]
    public void What_is_published_to_nobody_is_counted()
    {
        WriteAll(Sink("pub", waits: false), 2500);
        AssertWarnings("nobody subscribes");
        Assert.Equal((2500, false), Lost);
    }

    [Theory, InlineData("push"), InlineData("pub"), InlineData("rep")]
    public void A_stop_with_no_reader_counts_every_sample(string kind)
    {
        ZeroMQSink sink = Sink(kind);
        Stop();
        WriteAll(sink, 700_001);
        AssertWarnings("nobody is reading");
        Assert.Equal((700_001, false), Lost);
    }

    [SkippableFact]
    public void A_reply_holds_what_is_queued_up_to_the_limit()
    {
        ZeroMQSink sink = Sink("rep");
        LibZmq requester = Peer("REQ", "connect");
        requester.Send([0xFF]);
        Assert.False(requester.HasMessage(100));
        sink.Write(Counting(0, 1));
        AssertCounting(0, 1, requester.Receive()[0]);

        sink.Write(Counting(1, 10));
        sink.Write(Counting(11, 20));
        AssertCounting(1, 30, requester.ReceiveBytes(1));

        sink.Write(Counting(31, 1));
        sink.Write(Counting(32, 614_399));
        AssertCounting(31, 614_400, requester.ReceiveBytes(1));

        sink.Write(Counting(0, 614_399));
        sink.Write(Counting(0, 2));
        Assert.Equal(8 * 614_399, requester.ReceiveBytes(1).Length);
        Assert.Equal(8 * 2, requester.ReceiveBytes(1).Length);
        sink.Dispose();
        AssertNothingLost();
    }

    [SkippableFact]
    public void A_requester_that_restarts_while_waiting_misses_nothing()
    {
        ZeroMQSink sink = Sink("rep");
        LibZmq first = Peer("REQ", "connect");
        sink.Write(Counting(0, 10));
        AssertCounting(0, 10, first.ReceiveBytes(1));
        first.Send([0]);
        first.Close();

        LibZmq second = Peer("REQ", "connect", "req_correlate=1");
        sink.Write(Counting(10, 10));
        AssertCounting(10, 10, second.ReceiveBytes(1));
        sink.Dispose();
        AssertNothingLost();
    }

    [SkippableFact]
    public void A_reply_that_was_never_confirmed_is_reported_and_not_repeated()
    {
        ZeroMQSink sink = Sink("rep");
        LibZmq first = Peer("REQ", "connect");
        sink.Write(Counting(0, 10));
        first.ReceiveBytes(1);
        first.Close();

        LibZmq second = Peer("REQ", "connect");
        sink.Write(Counting(10, 10));
        AssertCounting(10, 10, second.ReceiveBytes(1));
        AwaitWarning("may be lost");
        Assert.Equal((0, true), Lost);
    }

    [Theory, InlineData("push", "pull"), InlineData("pub", "sub"), InlineData("rep", "req")]
    public async Task The_product_s_own_sockets_talk_to_each_other(string output, string input)
    {
        ZeroMQSink sink = Sink(output);
        Task writing = InBackground(() => WriteAll(sink, 1_000_001));
        AssertCounting(0, 1_000_001, Read(Source(input), 1_000_001));
        await writing;
        AssertNothingLost();
    }
}
