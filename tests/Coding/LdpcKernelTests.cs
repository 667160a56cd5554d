using System.Security.Cryptography;
using GhcLink.Coding;

namespace GhcLink.Tests.Coding;

public sealed class LdpcKernelTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Every_lifting_size_satisfies_its_parity_equations_and_makes_a_round_trip(int number)
    {
        var (random, encoder, decoder) = (new Random(number), new LdpcEncoder(), new LdpcDecoder());
        BaseGraph graph = new LdpcCode(number, 1).Graph;
        foreach (int size in Lifting.Sizes)
        {
            var code = new LdpcCode(number, graph.InformationColumns * size, size);
            int sent = code.Length - 2 * size;
            (byte[] block, byte[] coded) = (random.Payload(code.InformationBits), new byte[(sent + 7) / 8]);
            encoder.Encode(code, block, sent, coded);
            Assert.Equal(0, FailedChecks(graph, size, n => n < 2 * size ? block.Bit(n) : coded.Bit(n - 2 * size)));

            var decoded = new byte[block.Length];
            Assert.True(decoder.Decode(code, random.Noisy(coded, sent, snrDb: 3), decoded).Ok, code.ToString());
            Assert.Equal(block, decoded);
        }
    }

    /// <summary>The digest holds the machine's own width of <c>Vector</c> to account as well.</summary>
    [Fact]
    public void Every_width_takes_the_same_iterations_to_the_same_bits_whether_blocks_pass_or_fail()
    {
        List<byte> narrow = Outcomes(new LayeredDecoder<SoftLanes128>());
        Assert.Equal(narrow, Outcomes(new LayeredDecoder<SoftLanes256>()));
        Assert.Equal(narrow, Outcomes(new LayeredDecoder<SoftLanes512>()));
        Assert.Equal("C17C70ECA2549625", Convert.ToHexString(SHA256.HashData([.. narrow]))[..16]);
    }

    [Fact]
    public void The_CRCs_have_their_published_check_values()
    {
        var words = new ulong[4];
        foreach (
            (Crc crc, ulong check) in new[]
            {
                (Crc.Crc16, 0x31C3UL),
                (Crc.Crc24A, 0xCDE703UL),
                (Crc.Crc24B, 0x23EF52UL),
            }
        )
        {
            BitString.FromBytes("123456789"u8, words);
            crc.Append(words, 72);
            Assert.Equal(check, BitString.Read(words, 72) >> (64 - crc.Length));
            Assert.True(crc.Passes(words, 72 + crc.Length));
        }
    }

    private static List<byte> Outcomes(LayeredDecoder kernel)
    {
        var (random, decoder) = (new Random(1), new TransportDecoder(kernel) { MaxIterations = 10 });
        List<byte> outcomes = [];
        HashSet<bool> endings = [];
        for (int trial = 0; trial < 48; trial++)
        {
            Mcs mcs = Mcs.Table(2)[random.Next(28)];
            TransportFormat format = Blocks.Standard(random.Next(64, 1200), mcs);
            byte[] block = random.Payload(format.BlockBits);

            // Near the waterfall, at any scale, and made of whole numbers so that every platform draws the same.
            (double spread, float scale) = (1.9 - 1.2 * mcs.CodeRate, float.ScaleB(1, random.Next(-12, -6)));
            float Noise() => (float)(spread * (random.Next(-99, 100) + random.Next(-99, 100) + random.Next(-99, 100)));
            float[] llrs = Blocks.Clean(Blocks.Encode(format, block), format.CodedBits, size: 150);
            SoftBuffer buffer = Blocks.Buffer(format, Array.ConvertAll(llrs, llr => (llr + Noise()) * scale));
            DecodeResult result = decoder.Decode(buffer, block);
            outcomes.AddRange([(byte)result.Iterations, .. block]);
            endings.Add(result.Ok);
        }

        Assert.Equal(2, endings.Count);
        return outcomes;
    }

    private static int FailedChecks(BaseGraph graph, int size, Func<int, int> bit)
    {
        int failed = 0;
        for (int check = 0; check < graph.Rows * size; check++)
        {
            (int row, int z) = Math.DivRem(check, size);
            int sum = row < BaseGraph.CoreRows ? 0 : bit(graph.InformationColumns * size + check);
            for (int edge = graph.FirstEdge(row); edge < graph.FirstEdge(row + 1); edge++)
            {
                sum ^= bit(graph.EdgeColumns[edge] * size + (z + graph.EdgeShifts(size)[edge]) % size);
            }

            failed += sum;
        }

        return failed;
    }
}
