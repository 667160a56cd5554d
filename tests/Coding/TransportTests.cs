using GhcLink.Coding;

namespace GhcLink.Tests.Coding;

public sealed class TransportTests
{
    private static readonly Mcs[] Schemes = [.. Mcs.Table(1), .. Mcs.Table(2)];

    [Theory]
    [InlineData(64)]
    [InlineData(333)]
    [InlineData(1024)]
    [InlineData(9001)]
    public void Every_MCS_makes_a_round_trip_through_one_set_of_workspaces(int symbols)
    {
        var random = new Random(symbols);
        var (encoder, buffer, decoder) = (new TransportEncoder(), new SoftBuffer(), new TransportDecoder());
        foreach (Mcs mcs in Schemes)
        {
            TransportFormat format = Blocks.Standard(symbols, mcs);
            byte[] block = random.Payload(format.BlockBits);
            (byte[] coded, byte[] decoded) = (new byte[format.CodedBytes], new byte[format.BlockBytes]);
            encoder.Encode(format, block, 0, coded);
            buffer.Reset(format);
            buffer.Add(Blocks.Clean(coded, format.CodedBits), 0);
            Assert.True(decoder.Decode(buffer, decoded).Ok, format.ToString());
            Assert.Equal(block, decoded);
        }
    }

    [Fact]
    public void Every_standard_size_can_be_segmented_and_the_largest_makes_a_round_trip()
    {
        for (int symbols = 64; symbols <= 1 << 20; symbols += 1 + symbols / 500)
        {
            Assert.All(Schemes, mcs => Assert.Equal(0, Blocks.Standard(symbols, mcs).SegmentBits % 8));
        }

        TransportFormat format = Blocks.Standard(1 << 20, Schemes[^1]);
        (byte[] block, byte[] decoded) = (new Random(1).Payload(format.BlockBits), new byte[format.BlockBytes]);
        SoftBuffer buffer = Blocks.Buffer(format, Blocks.Clean(Blocks.Encode(format, block), format.CodedBits));
        Assert.True(new TransportDecoder().Decode(buffer, decoded).Ok);
        Assert.Equal(block, decoded);
    }

    [Theory]
    [InlineData(1, 0.2, 61, 1)]
    [InlineData(1001, 0.5, 2004, 6)]
    [InlineData(9002, 0.8, 11_264, 8)]
    public void Sizes_need_not_be_whole_bytes(int bits, double rate, int codedBits, int bitsPerSymbol)
    {
        var format = new TransportFormat(bits, rate, codedBits, bitsPerSymbol);
        (byte[] block, byte[] decoded) = (new Random(bits).Payload(bits), new byte[format.BlockBytes]);
        byte[] coded = Blocks.Encode(format, [.. block[..^1], (byte)(block[^1] | 1)]);
        Assert.Equal(Blocks.Pack(codedBits, coded.Bit), coded);
        Assert.True(new TransportDecoder().Decode(Blocks.Buffer(format, Blocks.Clean(coded, codedBits)), decoded).Ok);
        Assert.Equal(block, decoded);
    }

    [Fact]
    public void Changing_the_format_with_every_block_allocates_nothing()
    {
        var (encoder, buffer, decoder) = (new TransportEncoder(), new SoftBuffer(), new TransportDecoder());
        (byte[] block, byte[] coded, float[] llrs) = (new byte[2048], new byte[2048], new float[8 * 2048]);
        Array.Fill(llrs, 5);

        long Allocated()
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            foreach (Mcs mcs in Schemes)
            {
                TransportFormat format = Blocks.Standard(2048, mcs);
                encoder.Encode(format, block, mcs.Index % 4, coded);
                buffer.Reset(format);
                buffer.Add(llrs.AsSpan(0, format.CodedBits), mcs.Index % 4);
                decoder.Decode(buffer, block);
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Allocated();
        Assert.Equal(0, Allocated());
    }

    [Theory]
    [InlineData(0, 0.5, 100, 2, "blockBits")]
    [InlineData(9001, 0.5, 20_000, 2, "9000 or 9002")]
    [InlineData(100, 1, 100, 2, "codeRate")]
    [InlineData(100, double.NaN, 100, 2, "codeRate")]
    [InlineData(100, 0.5, 0, 2, "codedBits")]
    [InlineData(100, 0.5, 201, 2, "whole symbols")]
    [InlineData(100, 0.5, 300, 3, "bitsPerSymbol")]
    public void A_wrong_format_says_what_is_wrong(int bits, double rate, int codedBits, int bitsPerSymbol, string words)
    {
        var error = Assert.ThrowsAny<ArgumentException>(() =>
            new TransportFormat(bits, rate, codedBits, bitsPerSymbol)
        );
        Assert.Contains(words, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Wrong_calls_are_refused()
    {
        var (format, buffer) = (new TransportFormat(80, 0.5, 160, 2), new SoftBuffer());
        Assert.Throws<InvalidOperationException>(() => buffer.Add([], 0));
        Assert.Throws<ArgumentException>(() => buffer.Reset(default));
        buffer.Reset(format);
        Assert.Throws<ArgumentException>(() => buffer.Add(new float[159], 0));
        Assert.Throws<ArgumentOutOfRangeException>(() => buffer.Add(new float[160], 4));
        Assert.Throws<ArgumentException>(() => new TransportDecoder().Decode(buffer, new byte[9]));
        Assert.Throws<ArgumentException>(() => new TransportEncoder().Encode(format, new byte[10], 0, new byte[19]));
        Assert.Throws<ArgumentOutOfRangeException>(() => new TransportDecoder { MaxIterations = 0 });
        Assert.Throws<ArgumentOutOfRangeException>(() => new LdpcCode(1, 100, liftingSize: 17));
    }
}
