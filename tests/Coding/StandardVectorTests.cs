using System.Globalization;
using System.Text.Json;
using GhcLink.Coding;

namespace GhcLink.Tests.Coding;

public sealed class StandardVectorTests
{
    [SkippableFact]
    public void Transport_blocks_encode_to_the_bits_of_another_implementation()
    {
        JsonElement cases = JsonElement
            .Parse(File.ReadAllText(Repo.Shared("coding/vectors.json")))
            .GetProperty("cases");
        var encoder = new TransportEncoder();
        Assert.NotEqual(0, cases.GetArrayLength());
        foreach (JsonElement each in cases.EnumerateArray())
        {
            int Number(string name) => each.GetProperty(name).GetInt32();
            byte[] Bytes(string name) => Convert.FromHexString(each.GetProperty(name).GetString()!);

            double rate = each.GetProperty("rate_x1024").GetDouble() / 1024;
            var format = new TransportFormat(Number("A"), rate, Number("G"), Number("Qm"));
            var coded = new byte[format.CodedBytes];
            encoder.Encode(format, Bytes("tb"), Number("rv"), coded);
            Assert.Equal(Number("bg"), format.BaseGraph);
            Assert.Equal(Number("C"), format.CodeBlocks);
            Assert.Equal(Number("Zc"), format.LiftingSize);
            Assert.Equal(Bytes("coded"), coded);
        }
    }

    [SkippableFact]
    public void Every_lifting_size_encodes_to_the_bits_of_another_implementation()
    {
        List<int> sequence = [.. Enumerable.Repeat(1, 23)];
        while (sequence.Count < 8448)
        {
            sequence.Add(sequence[^23] ^ sequence[^18]);
        }

        var encoder = new LdpcEncoder();
        string[][] rows = Table("lifting-vectors.csv");
        Assert.Equal(2 * 51, rows.Length);
        foreach (string[] row in rows)
        {
            (int graph, int size) = ((int)Parse(row[0]), (int)Parse(row[1]));
            (int bits, int length) = graph == 1 ? (22 * size, 66 * size) : (10 * size, 50 * size);
            var coded = new byte[(length + 7) / 8];
            encoder.Encode(new LdpcCode(graph, bits, size), Blocks.Pack(bits, n => sequence[n]), length, coded);
            var words = new ulong[BitString.Words(length)];
            BitString.FromBytes(coded, words);
            Crc.Crc24A.Append(words, length);
            Assert.Equal(Convert.ToUInt64(row[3], 16), BitString.Read(words, length) >> 40);
        }
    }

    [SkippableFact]
    public void The_MCS_tables_and_small_block_sizes_are_the_standard_ones()
    {
        Assert.Equal(
            Table("mcs.csv").Where(row => row[3] != "").Select(row => Array.ConvertAll(row[..4], Parse)),
            Enumerable
                .Range(1, 2)
                .SelectMany(Mcs.Table, (table, mcs) =>
                    new[] { table, mcs.Index, mcs.BitsPerSymbol, mcs.CodeRate * 1024 }
                )
        );
        Assert.Equal(
            Table("tbs.csv").Select(row => (int)Parse(row[1])),
            Enumerable.Range(1, 3824).Select(symbols => TransportFormat.StandardBlockBits(symbols, 0.5, 2)).Distinct()
        );
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private static string[][] Table(string name) =>
        [.. File.ReadLines(Repo.Shared($"coding/{name}")).Skip(1).Select(line => line.Split(','))];
}
