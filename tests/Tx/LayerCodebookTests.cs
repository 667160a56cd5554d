using GhcLink.IO;
using GhcLink.Tx;
using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Tests.Tx;

public sealed class LayerCodebookTests : Scratch
{
    [SkippableFact]
    public void Type_I_has_every_matrix_of_another_implementation_in_its_order()
    {
        var sizes = Links
            .Table(Repo.Shared("mimo/nr_type1_codebook.csv"))
            .GroupBy(row => (Array: ArrayOf(row), Rank: (int)row.Number("rank")))
            .ToList();
        Assert.Equal(1254, sizes.Sum(size => size.Count()));
        foreach (var size in sizes)
        {
            Codebook codebook = Of("nr", size.Key.Array, size.Key.Rank);
            Assert.Equal(size.Count(), codebook.Count);
            foreach ((Dictionary<string, string> row, Precoder entry) in size.Zip(codebook))
            {
                IEnumerable<Complex> expected = row["phases"]
                    .Split(' ')
                    .Select(n =>
                        Complex.FromPolarCoordinates(1 / Math.Sqrt(entry.Antennas), int.Parse(n, null) * Math.PI / 16)
                    );
                Assert.All(expected.Zip(MatrixOf(entry).Enumerate()), pair =>
                    Assert.True((pair.First - pair.Second).Magnitude < 1e-12)
                );
            }
        }
    }

    [SkippableFact]
    public void Type_I_has_the_standard_s_sizes_and_bits() =>
        Assert.All(Links.Table(Repo.Shared("mimo/nr_type1_summary.csv")), row =>
        {
            Codebook codebook = Of("nr", ArrayOf(row), (int)row.Number("rank"));
            Assert.Equal((row.Number("matrices"), row.Number("bits")), (codebook.Count, codebook.FeedbackBits));
        });

    [Theory]
    [InlineData("nr", 32, 2), InlineData("nr", 8, 3), InlineData("dft", 16, 4), InlineData("dft", 2, 1)]
    [InlineData("grassmann", 8, 3), InlineData("hadamard", 8, 4), InlineData("none", 4, 3)]
    public void The_columns_are_orthonormal(string name, int antennas, int rank) =>
        Assert.All(Of(name, AntennaArray.Row(antennas), rank), entry =>
            Assert.True(
                (MatrixOf(entry).ConjugateTransposeThisAndMultiply(MatrixOf(entry)) - Identity(rank)).FrobeniusNorm()
                    < 1e-12
            )
        );

    [Theory, InlineData("dft"), InlineData("ghc-real-literal"), InlineData("dfrst")]
    public void More_layers_take_more_columns_of_the_same_matrices(string name) =>
        Assert.All(Of(name, AntennaArray.Row(4), 3).Zip(Codebooks.Create(name)), pair =>
            Assert.Equal(MatrixOf(pair.Second), MatrixOf(pair.First).SubMatrix(0, 4, 0, 2))
        );

    [Theory, InlineData(1, 4), InlineData(2, 6), InlineData(3, 4), InlineData(4, 1)]
    public void The_Golden_Hadamard_codebook_has_every_choice_of_columns(int rank, int entries) =>
        Assert.Equal(entries, Of("ghc-real", AntennaArray.Row(4), rank).Count);

    /// <summary>The records are those of the Game of Sloanes leaderboard.</summary>
    [Theory, InlineData(4, 0.44721), InlineData(5, 0.57735), InlineData(6, 0.68716)]
    public void Packed_lines_are_within_a_percent_of_the_records(int bits, double record) =>
        Assert.InRange(Coherence(Of("grassmann", AntennaArray.Row(4), 1, bits)), 0.99 * record, 1.01 * record);

    [Theory, InlineData(2, 2, 0.57735), InlineData(2, 3, 0.79410), InlineData(4, 3, 0.37796), InlineData(8, 4, 0.25820)]
    public void A_size_that_is_not_stored_is_searched_for(int antennas, int bits, double record) =>
        Assert.InRange(Coherence(Of("grassmann", AntennaArray.Row(antennas), 1, bits)), record - 1e-5, 1.02 * record);

    /// <summary>Stored runs name these codebooks and do not hold them, so a search must never change.</summary>
    [Fact]
    public void Searches_give_what_they_always_gave()
    {
        Assert.Equal([0, 21, 25, 27], RotatedCodebook.DftRotation(4, bits: 5));
        Assert.Equal(0.033561551321258119, Of("grassmann", AntennaArray.Row(16), 2, bits: 3)[5][7, 1].Real, 12);
    }

    [Fact]
    public void A_DFT_codebook_of_any_size_keeps_its_lines_apart()
    {
        double[] coherences =
        [
            .. Enumerable.Range(3, 6).Select(bits => Coherence(Of("dft", AntennaArray.Row(8), 1, bits))),
        ];
        Assert.All(coherences, coherence => Assert.InRange(coherence, 0, 0.7));
        Assert.InRange(coherences[0], 0, 0.36);
    }

    /// <summary>Four ports at rank 1 have 3 bits of i1 and 2 of i2; at rank 4, 3 and 1. The rank takes 2.</summary>
    [Fact]
    public void A_Type_I_report_has_its_beams_once_and_its_co_phase_for_each_subband()
    {
        ReportLayout layout = Codebooks.ForLayers("nr", AntennaArray.Row(4), [1, 2, 3, 4], 6).Layout;
        Assert.Equal(
            [2 + 3 + 5 * 2, 2 + 4 + 5, 2 + 3 + 5, 2 + 3 + 5],
            layout.Ranks.Select(rank => layout.Bits(rank, 5))
        );
        Assert.All(Enumerable.Range(0, 96), index =>
            Assert.Equal(index, layout.IndexOf(layout.WordOf(index), layout.WordOf(index)))
        );
        for (int first = 0; first < 1 << layout.WordBits; first++)
        {
            (int own, int other) = (layout.IndexOf(first, first), layout.IndexOf(~first & 255, first));
            CodebookRank rank = layout.RankOf(own);
            Assert.Equal(
                (rank, (own - rank.First) / rank.GroupSize),
                (layout.RankOf(other), (other - rank.First) / rank.GroupSize)
            );
        }
    }

    [Fact]
    public void A_file_holds_layers_as_radiated_and_of_several_ranks()
    {
        Codebook written = Codebooks.ForLayers("dft", AntennaArray.Row(16), [1, 2, 3], 2);
        Codebook read = CodebookFile.Read(Save("a.json", CodebookFile.Format(written)));
        Assert.All(written.Zip(read), pair =>
            Assert.True((MatrixOf(pair.First) - MatrixOf(pair.Second)).FrobeniusNorm() < 1e-12)
        );

        Codebook stored = CodebookFile.Read(Repo.Fixture("v2/codebook.json"));
        Assert.Equal([1, 1, 2], stored.Select(entry => entry.Beams));
        Assert.Equal(1, stored.MeanPower, 4);
    }

    [Theory]
    [InlineData("[[[1, 0], [0, 1]], [[1], [0]]]", "entries[1]: has fewer columns")]
    [InlineData("[[[1, 0], [0]]]", "entries[0][1]: expected 2 weights")]
    [InlineData("[[[1, 0, 0, 0, 0], [0, 1, 0, 0, 0]]]", "expected 1 to 4 weights")]
    public void A_file_with_ragged_entries_is_refused(string entries, string words) =>
        Assert.Contains(
            words,
            Assert
                .Throws<InvalidInputException>(() => CodebookFile.Read(Save("a.json", $"{{\"entries\": {entries}}}")))
                .ToolMessage
        );

    private static AntennaArray ArrayOf(Dictionary<string, string> row) =>
        new((int)row.Number("n2"), (int)row.Number("n1"), 2);

    private static Codebook Of(string name, AntennaArray array, int rank, int bits = 6) =>
        Codebooks.ForLayers(name, array, [rank], bits);

    private static Matrix<Complex> Identity(int size) => Matrix<Complex>.Build.DenseIdentity(size);

    private static Matrix<Complex> MatrixOf(Precoder entry) =>
        Matrix<Complex>.Build.Dense(entry.Antennas, entry.Beams, (antenna, beam) => entry[antenna, beam]);

    private static double Coherence(Codebook lines)
    {
        var all = Matrix<Complex>.Build.Dense(lines.Antennas, lines.Count, (antenna, line) => lines[line][antenna, 0]);
        return (all.ConjugateTransposeThisAndMultiply(all) - Identity(lines.Count))
            .Enumerate()
            .Max(each => each.Magnitude);
    }
}
