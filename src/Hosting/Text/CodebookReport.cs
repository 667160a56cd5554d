using GhcLink.Analysis;

namespace GhcLink.Hosting;

/// <summary>A link's codebook with its measures, in words or as a file that a link can read.</summary>
internal static class CodebookReport
{
    public static string For(LinkSettings link, bool asJson, Action<string> warn)
    {
        BadInput.ThrowIf(
            !DescribeWaveform.HasPrecoder(link),
            "--antennas",
            "one antenna sends without a precoder, so it has no codebook; use 2 or more"
        );
        if (!link.HasPrecodedPilots)
        {
            WarnOfFigures(link, warn);
        }

        Codebook codebook = link.CreateCodebook();
        if (codebook.IsTracking)
        {
            warn(
                $"{codebook.Name} moves its beam in every frame. These entries are only its first moves, and the figures "
                    + "and any saved file take them as a fixed codebook; use sweep to measure the real one"
            );
        }

        (string Key, string Label, double? Value)[] measures = link.HasPrecodedPilots
            ? [.. Powers(link, codebook), .. LayerCodebookReport.Measures(link, codebook)]
            : [.. Powers(link, codebook), .. Measures(link, codebook)];
        if (asJson)
        {
            var fields = measures.Select(measure => KeyValuePair.Create(measure.Key, (JsonNode?)measure.Value));
            return CodebookFile.Format(codebook, new JsonObject(fields), forLayers: link.Layers is not null);
        }

        int subbands = link.Shape.Subbands, bits = codebook.FeedbackBits;
        string inAll =
                subbands == 1 ? ""
                : link.HasPrecodedPilots ? $", or {codebook.MostReportBits(subbands)} with {subbands} subbands"
                : $" for each of {subbands} subbands, {subbands * bits} in all",
            lines = link.Layers is null ? "of its two streams" : "layer",
            footnote = link.HasPrecodedPilots
                ? ""
                : "\n(*) In plain Rayleigh fading, with a known channel and no prediction or feedback errors. "
                    + "For the rest, sweep.\n";
        return $"""
            {codebook.Name} at {Quantity.Spell(
                link.Power
            )} power. Entries: {codebook.Count}. Feedback bits: {bits}{inAll}.
            Each entry has a line for each {lines}, with the {codebook.Antennas} antennas across.

            {Entries(codebook, forLayers: link.Layers is not null)}
            {Messages.Table(measures.Select(measure => (measure.Label, Show(measure.Value))))}{footnote}
            """;
    }

    private static double Db(double power) => Math.Round(Decibels.FromPower(power), 9) + 0.0;

    private static (string, string, double?)[] Powers(LinkSettings link, Codebook codebook) =>
        [
            ("radiated_power_db", "Radiated power (dB)", Db(codebook.MeanPower)),
            (
                "printed_power_db",
                "  with --power paper (dB)",
                Db((link with { Power = PowerMode.Paper }).CreateCodebook().MeanPower)
            ),
            (
                "max_antenna_power_db",
                "Largest mean power on one antenna (dB)",
                Db(CodebookMeasures.MaxAntennaPower(codebook))
            ),
        ];

    private static void WarnOfFigures(LinkSettings link, Action<string> warn)
    {
        if (link.IsOfdm || link.ReceiveAntennas > 1)
        {
            warn(
                "the BER figures are those of a single carrier and one receive antenna; use sweep to measure this link"
            );
        }

        if (Describe.Impairments(link.Impairments).ToArray() is [_, ..] impairments)
        {
            warn(
                $"the BER figures leave out {string.Join(", ", impairments)}; use sweep to measure with them"
            );
        }

        if (link.IsCoded)
        {
            int order = link.FixedQam
                ?? throw new InvalidInputException("--mcs", "auto has no one QAM order for the figures; give a number");
            warn($"the figures are those of uncoded {Constellation.Qam(order)}; use sweep to measure a BLER");
        }
    }

    private static (string, string, double?)[] Measures(LinkSettings link, Codebook codebook)
    {
        var qam = Constellation.Qam(link.FixedQam!.Value);
        var theory = new SemiAnalyticBer(codebook, LinkParts.Alpha(link));
        string at = $"{qam} at {link.SnrDb:0.##} dB";
        return
        [
            (
                "peak_antenna_power_db",
                $"Peak power on one antenna, {qam} (dB)",
                Db(CodebookMeasures.PeakAntennaPower(codebook, qam))
            ),
            (
                "min_chordal_distance",
                "Minimum chordal distance, all pairs",
                CodebookMeasures.MinChordalDistance(codebook)
            ),
            (
                "min_chordal_distance_from_first",
                "  from the first entry, eq. (7)",
                CodebookMeasures.MinChordalDistanceFromFirst(codebook)
            ),
            ("distinct_planes", "Distinct planes", CodebookMeasures.DistinctPlanes(codebook)),
            (
                "min_determinant",
                $"Minimum determinant, {qam}",
                codebook.Min(entry => CodebookMeasures.MinDeterminant(entry, qam))
            ),
            (
                "paper_determinant",
                "  of the first entry, as in Table II, eq. (8)",
                CodebookMeasures.PaperDeterminant(codebook[0], qam)
            ),
            (
                "distortion_free_share",
                "Distortion-free share of the first entry's codewords",
                CodebookMeasures.DistortionFreeShare(codebook[0], qam)
            ),
            ("ber_theory", $"BER, {at}, delay {link.Delay} (*)", theory.Ber(qam, link.SnrDb)),
            ("union_bound", "  union bound, eq. (20)", theory.UnionBound(qam, link.SnrDb)),
            (
                "paper_pairwise_bound",
                "  pairwise bound for two unit gains, eq. (21)",
                BerTheory.PaperPairwiseBound(link.SnrDb, 1, 1, codebook.Antennas)
            ),
            ("ber_open_loop", "  with no feedback", BerTheory.OpenLoopRayleigh(qam, link.SnrDb)),
            ("ber_awgn", "  with no fading", BerTheory.Awgn(qam, link.SnrDb)),
            ("snr_db_for_ber_1e-3", "SNR for a BER of 1e-3 (dB) (*)", theory.SnrFor(qam, 1e-3)),
        ];
    }

    private static string Show(double? value) =>
        value switch
        {
            null => "none",
            double whole when double.IsInteger(whole) => $"{whole}",
            > -0.01 and < 0.01 => $"{value:0.000e0}",
            _ => $"{value:0.0000}",
        };

    /// <summary>A line for each column of each entry, with the antennas across.</summary>
    private static string Entries(Codebook codebook, bool forLayers) =>
        string.Concat(
            from entry in codebook.Index()
            from stream in Enumerable.Range(0, entry.Item.Beams)
            let share = Math.Sqrt(forLayers ? 1.0 / entry.Item.Beams : 1)
            let weights = Enumerable.Range(0, codebook.Antennas).Select(antenna => share * entry.Item[antenna, stream])
            select $"{(stream == 0 ? $"{entry.Index}" : ""),4}"
                + string.Concat(
                    weights.Select(weight =>
                        $"  {Math.Round(weight.Real, 4) + 0.0,7:0.0000}{Math.Round(weight.Imaginary, 4) + 0.0:+0.0000;-0.0000}j"
                    )
                )
                + "\n"
        );
}
