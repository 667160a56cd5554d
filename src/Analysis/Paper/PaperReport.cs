using static GhcLink.Analysis.Claim;

namespace GhcLink.Analysis;

/// <summary>The report of <c>ghclink paper</c>: Markdown, with the figures and tables beside it.</summary>
internal static class PaperReport
{
    public static readonly string[] FileNames =
    [
        "paper.md",
        "claims.csv",
        "table1.csv",
        "table2.csv",
        .. Enumerable.Range(1, 4).SelectMany(number => (string[])[$"figure{number}.svg", $"figure{number}.csv"]),
        "figure-power.svg",
    ];

    /// <summary>The text of each file, in the order of <see cref="FileNames"/>.</summary>
    public static string[] Write(PaperCurves curves)
    {
        var sections = new Dictionary<string, Claim[]>
        {
            ["Gain"] = [.. PaperGains.Headline(curves)],
            ["DFRST"] = [.. PaperGains.Dfrst(curves)],
            ["Table I"] = [.. PaperAlgebra.TableOne()],
            ["Table II"] = [.. PaperAlgebra.TableTwo()],
            ["Theorem 1"] = [.. PaperAlgebra.Theorem()],
            ["Equations"] = [.. PaperAlgebra.Equations()],
        };
        string ToCsv(params IEnumerable<string> names) =>
            Csv.Line(["section", "claim", "printed", "computed", "verdict"])
            + string.Concat(
                from name in names
                from claim in sections[name]
                select Csv.Line([name, claim.What.Replace("`", ""), claim.Printed, claim.Computed, claim.VerdictText])
            );
        (string Svg, string Csv)[] figures =
        [
            PaperFigures.Codewords(PaperAlgebra.Codewords()[..2]),
            PaperFigures.Codewords(PaperAlgebra.Codewords()[2..]),
            PaperFigures.Ber(curves, PaperCurves.FigureThree),
            PaperFigures.Ber(curves, PaperCurves.FigureFour),
        ];
        return
        [
            Markdown(curves, sections),
            ToCsv(sections.Keys),
            ToCsv("Table I"),
            ToCsv("Table II"),
            .. figures.SelectMany(figure => (string[])[figure.Svg, figure.Csv]),
            PaperFigures.Power(curves),
        ];
    }

    private static string Markdown(PaperCurves curves, Dictionary<string, Claim[]> sections)
    {
        string Gain(string baseline, PowerMode power) =>
            Fixed(PaperGains.Gain(curves, "ghc-real", baseline, new(16, 0, power)), 2);
        string ExtraPower(string scheme) => Fixed(PaperGains.ExtraPowerDb(scheme), 2);
        string Table(string section) =>
            MarkdownTable(
                ["Claim", "Printed", "Computed", "Verdict"],
                sections[section]
                    .Select(claim => (string[])[claim.What, claim.Printed, claim.Computed, claim.VerdictText])
            );
        (double largest, double smallest) = PaperAlgebra.CaseTwoSingularValues();
        return $"""
            # The paper, claim by claim

            Sarker, Kader, Lee and Han, "Distortion-free Golden-Hadamard Codebook Design for MISO Systems", IEEE
            Communications Letters, 2018, doi:10.1109/LCOMM.2018.2864124. `ghclink paper --out DIR` writes this page, and
            works out every computed value on it with the codebooks and stages that the link runs.

            As printed, the Case I precoder radiates {ExtraPower("ghc-real")} dB more than the codebooks that it is compared with, and Case II {ExtraPower("ghc-complex")} dB more.
            With that power, Case I gains {Gain("hadamard", PowerMode.Paper)} dB over the Hadamard codebook and {Gain(
                "dft",
                PowerMode.Paper
            )} dB over the DFT codebook.
            At equal power the gains are {Gain("hadamard", PowerMode.Equal)} dB and {Gain("dft", PowerMode.Equal)} dB.

            ![BER of GHC with and without its extra power, and of two rivals](figure-power.svg)

            {Rules}

            The paper can be read in two ways, and both are here. `ghc-real` (Case I) and `ghc-complex` (Case II) take every
            pair of columns of eq. (9). The `-literal` codebooks follow eq. (10) and (15) to the letter; their entries differ
            only in phase, so feedback cannot help them. The paper does not define its diagonal codebook, so a verdict on
            `diagonal` is a verdict on our reading: antenna pairs with the power split by the golden ratio.

            ## The gain of 3 to 5 dB

            Gains are in the SNR needed for a BER of 1e-3 with 16-QAM and four antennas, from the semi-analytic model.

            {Table("Gain")}

            ### Figure 3: perfect feedback

            ![BER with perfect feedback, at the paper's power and at equal power](figure3.svg)

            ### Figure 4: delayed feedback

            ![BER with delayed feedback, at the paper's power and at equal power](figure4.svg)

            The figures draw the paper's two codebooks and their main rivals, since the others would lie on top of these. The
            table has them all, with `lte`, `nr` and the open-loop `none` for scale. It gives the SNR in dB for a BER of 1e-3,
            from theory and, in brackets, simulated.

            {SnrTable(curves)}

            ## DFRST performs as DFT does

            The paper gives no order for the fractional sine transform, and the answer depends on it. Order 1 is the plain
            sine transform. The setting is that of Figure 3, with 16-QAM.

            {Table("DFRST")}

            ## Table I: minimum chordal distance

            The square root of eq. (7), as the table's heading has it.

            {Table("Table I")}

            ## Table II: minimum determinant

            Eq. (8) takes the determinant of a 4x2 codeword. We read it as sqrt(2^b) / 2 · det(WᴴW)^(1/4) for the first entry,
            which grows with the radiated power.

            {Table("Table II")}

            ## Theorem 1: distortion-free codewords

            The theorem says that every codeword has zeros on its diagonals. Eq. (19) has them when s2 = -s1.

            {Table("Theorem 1")}

            ### Figure 1: DFT codewords

            ![Diagonal and anti-diagonal entries of two DFT codewords](figure1.svg)

            ### Figure 2: Golden-Hadamard codewords

            ![Diagonal and anti-diagonal entries of the Case I and Case II codewords](figure2.svg)

            ## Equations

            Matrices are given row by row. Codewords are W S with s1 = (1 + j) / sqrt(2) and s2 = -s1. The matrix of eq. (14)
            is not a multiple of a unitary one: its singular values run from {Fixed(smallest, 3)} to {Fixed(
                largest,
                3
            )}.

            {Table("Equations")}

            """;
    }

    private static string SnrTable(PaperCurves curves)
    {
        PaperPanel[] panels = [.. PaperCurves.FigureThree, .. PaperCurves.FigureFour];
        return MarkdownTable(
            [
                "Scheme",
                .. panels.Select(panel =>
                    $"{panel.Qam}-QAM, delay {panel.Delay}, {panel.Power.ToString().ToLowerInvariant()}"
                ),
            ],
            PaperCurves.Schemes.Select(scheme =>
                (string[])
                    [
                        $"`{scheme}`",
                        .. panels.Select(panel =>
                            $"{Fixed(curves.SnrNeeded(scheme, panel), 2)} ({Csv.Number(curves.Curve(scheme, panel).Crossing(PaperCurves.TargetBer), "F2")})"
                        ),
                    ]
            )
        );
    }

    private static string MarkdownTable(string[] header, IEnumerable<string[]> rows) =>
        string.Join(
            "\n",
            rows.Prepend([.. header.Select(_ => "---")])
                .Prepend(header)
                .Select(cells => $"| {string.Join(" | ", cells)} |")
        );
}
