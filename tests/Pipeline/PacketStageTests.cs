using CsCheck;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Tests.Pipeline;

public sealed class PacketStageTests
{
    private readonly Queue<byte[]> toSend = [];
    private readonly List<(long Number, byte[] Bytes)> received = [];

    /// <summary>The expected bytes were made with Python's struct and zlib, from the layout in the manual.</summary>
    [Fact]
    public void Blocks_hold_pieces_as_the_manual_says()
    {
        PacketSource source = Source(["hi"u8.ToArray(), "there"u8.ToArray()]);
        string Next(int index)
        {
            Frame frame = Sent(source, index, bytes: 20);
            return Convert.ToHexString(frame.Block!.Sent[..frame.PayloadLength]);
        }

        Assert.Equal(
            ["0AC0686900000000A83947C10680746865726501", "0740000000A96D423E", ""],
            [Next(0), Next(1), Next(2)]
        );
    }

    [Fact]
    public void A_lost_block_loses_exactly_the_packets_that_touch_it() =>
        Seeded.Check(
            Gen.Select(Gen.OneOf(Gen.Int[0, 9], Gen.Int[0, 900]).Array[1, 40], Gen.Int[3, 400], Gen.Int),
            test =>
            {
                (int[] sizes, int largest, int seed) = test;
                var random = new Random(seed);
                byte[][] packets = [.. sizes.Select(size => Bytes(random, size))];
                (PacketSource source, PacketSink sink) = (Source(packets), Sink());
                bool[] hit = new bool[packets.Length];
                for (int index = 0, at = 0, left = sizes[0] + 8; at < sizes.Length; index++)
                {
                    (int room, bool ok) = (random.Next(3, largest + 1), random.Next(10) > 0);
                    sink.Process(Decoded(Sent(source, index, room), ok));

                    // The same packing by arithmetic alone: 2 bytes before each piece, and 8 after each packet.
                    while (room > 2 && at < sizes.Length)
                    {
                        hit[at] |= !ok;
                        (room, left) = (room - 2 - left, left - (room - 2));
                        left = left > 0 ? left : sizes.ElementAtOrDefault(++at) + 8;
                    }
                }

                Assert.Equal(Enumerable.Range(0, sizes.Length).Where(n => !hit[n]), Numbers());
                Assert.All(received, packet => Assert.Equal(packets[packet.Number], packet.Bytes));
            }
        );

    [Fact]
    public void Damage_that_a_block_s_CRC_misses_never_reaches_a_packet()
    {
        var random = new Random(3);
        byte[][] packets = [.. Enumerable.Range(0, 2000).Select(_ => Bytes(random, random.Next(60)))];
        (PacketSource source, PacketSink sink) = (Source(packets), Sink());
        for (int index = 0; source.Packets < packets.Length; index++)
        {
            Frame frame = Decoded(Sent(source, index, bytes: 50), ok: true);
            frame.Block!.Decoded[random.Next(50)] ^= (byte)(index % 3 == 0 ? random.Next(1, 256) : 0);
            sink.Process(frame);
        }

        // A third of some 1700 blocks are damaged, and each spoils one packet or two.
        Assert.InRange(received.Count, 900, 1500);
        Assert.All(received, packet => Assert.Equal(packets[packet.Number], packet.Bytes));
    }

    [Fact]
    public void Packets_wait_for_a_block_that_is_sent_again_but_not_for_an_idle_one()
    {
        (PacketSource source, PacketSink sink) = (Source([]), Sink());
        sink.Process(Decoded(Sent(source, 0, 11, isLast: false), ok: false));
        Array.ForEach([[1], [2], [3]], (byte[] packet) => toSend.Enqueue(packet));
        sink.Process(Decoded(Sent(source, 1, 11), ok: true));
        Frame failed = Decoded(Sent(source, 2, 11, isLast: false), ok: false);
        sink.Process(failed);
        sink.Process(Decoded(Sent(source, 3, 11), ok: true));
        Assert.Equal([0], Numbers());

        failed.Schedule(failed.Block!.Plan with { Transmission = 2 }, failed.Constellation);
        sink.Process(Decoded(failed, ok: true));
        Assert.Equal([0, 1, 2], Numbers());
        Assert.Equal(3, sink.Blocks);
    }

    /// <summary>The largest frames hold more than the longest piece.</summary>
    [Theory]
    [InlineData(LinkSettings.AutoMcs, 1024, 700)]
    [InlineData(27, 40_000, 12)]
    [InlineData(null, 1024, 300)]
    public async Task A_user_s_link_carries_packets_of_every_size(int? mcs, int symbols, int frames)
    {
        var random = new Random(5);
        byte[][] packets = [.. ((int[])[0, 1, 65_535, 0, 16_376, 1500, 16_375]).Select(size => Bytes(random, size))];
        bool adapts = mcs == LinkSettings.AutoMcs;
        var settings = new LinkSettings { Mcs = mcs, FrameSymbols = symbols, SnrDb = adapts ? 10 : 60 };
        LinkStatus status = await new Link(settings with { Harq = adapts ? 8 : 1 }, new() { Frames = frames })
            .Replace(LinkStage.Source, Source(packets))
            .InsertAfter(LinkStage.Counter, Sink())
            .RunAsync();

        Assert.Equal(packets, received.Select(packet => packet.Bytes));
        Assert.Equal(adapts, status.Blocks?.BlockErrors > 0);
    }

    [Fact]
    public void A_packet_that_is_too_large_and_a_frame_that_is_too_small_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => Sent(Source([new byte[65_536]]), 0, bytes: 20));
        Assert.Throws<ArgumentException>(() => Sent(Source([]), 0, bytes: 2));
    }

    private static byte[] Bytes(Random random, int count)
    {
        byte[] bytes = new byte[count];
        random.NextBytes(bytes);
        return bytes;
    }

    private static Frame Sent(PacketSource source, int index, int bytes, bool isLast = true)
    {
        var frame = new Frame(Codebooks.OneAntenna, Constellation.Qam(4), symbols: 400) { Index = index };
        frame.Schedule(new BlockPlan(0, 1, 8 * bytes, index, index, 1, isLast), frame.Constellation);
        source.Process(frame);
        return frame;
    }

    private static Frame Decoded(Frame frame, bool ok)
    {
        frame.Block!.Sent.CopyTo(frame.Block.Decoded);
        frame.Block.Ok = ok;
        return frame;
    }

    private IEnumerable<int> Numbers() => received.Select(packet => (int)packet.Number);

    private PacketSource Source(byte[][] packets)
    {
        Array.ForEach(packets, toSend.Enqueue);
        return new PacketSource(_ => toSend.TryDequeue(out byte[]? packet) ? packet : null, seed: 1);
    }

    private PacketSink Sink()
    {
        received.Clear();
        return new PacketSink((packet, number) => received.Add((number, packet.ToArray())));
    }
}
