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
}
