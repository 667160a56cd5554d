namespace GhcLink.Analysis;

/// <summary>One measured point of a curve, at <paramref name="X"/> dB.</summary>
internal readonly record struct CurvePoint(double X, double Ber, double Low, double High, double? Theory)
{
    public static CurvePoint Of(SweepResult result) =>
        new(result.Settings.SnrDb, result.Ber.Ber, result.Ber.Low, result.Ber.High, result.Theory);

    /// <summary>A point that was not simulated, and so gets no marker.</summary>
    public static CurvePoint OfTheory(double x, double ber) => new(x, double.NaN, ber, ber, ber);
}

/// <summary>BER against SNR for one scheme, in order of SNR.</summary>
internal sealed record BerCurve(string Label, IReadOnlyList<CurvePoint> Points)
{
    /// <summary>Groups rows into curves, each labelled by the settings in which the curves differ.</summary>
    public static List<BerCurve> From(IEnumerable<SweepRow> rows, string xColumn = "snr_db")
    {
        SweepRow[] ordered = [.. rows.OrderBy(row => row.Point)];
        string[] varying =
        [
            .. (ordered.FirstOrDefault()?.Layout.CurveColumns ?? []).Where(column =>
                column == "codebook" || Varies(ordered.Where(row => Applies(row, column)), column)
            ),
        ];
        return
        [
            .. ordered
                .GroupBy(row => Describe(row, varying))
                .Select(curve => new BerCurve(
                    curve.Key,
                    [
                        .. curve
                            .Select(row => new CurvePoint(
                                row.Number(xColumn)!.Value,
                                row.Number("ber")!.Value,
                                row.Number("ber_low")!.Value,
                                row.Number("ber_high")!.Value,
                                row.Number("ber_theory")
                            ))
                            .OrderBy(point => point.X),
                    ]
                )),
        ];
    }

    /// <summary>The main settings that all the rows share, for a title.</summary>
    public static string Common(IReadOnlyCollection<SweepRow> rows)
    {
        if (rows.FirstOrDefault() is not SweepRow first)
        {
            return "";
        }

        string[] main = ["antennas", "qam", "power", "fading", "doppler", "delay", "csi", "predictor"];
        IEnumerable<string> impairments = first
            .Layout.CurveColumns.Except(SweepLayout.Plain.Columns)
            .Where(column => first[column] is not ("" or "0"));
        return Describe(
            first,
            main.Where(column => (column, first[column]) is not (("csi", "perfect") or ("predictor", "none")))
                .Concat(impairments)
                .Where(column => !Varies(rows, column))
        );
    }

    /// <summary>
    /// Where the measured curve first falls through a BER, straight between neighbours on the log axis; null if it does
    /// not.
    /// </summary>
    public double? Crossing(double ber) =>
        Points
            .Zip(Points.Skip(1))
            .Where(pair => pair.First.Ber >= ber && pair.Second.Ber < ber && pair.Second.Ber > 0)
            .Select(pair =>
                (double?)
                    double.Lerp(
                        pair.First.X,
                        pair.Second.X,
                        Math.Log(pair.First.Ber / ber) / Math.Log(pair.First.Ber / pair.Second.Ber)
                    )
            )
            .FirstOrDefault();

    private static bool Applies(SweepRow row, string column) =>
        column switch
        {
            "pilots" => row["csi"] == "pilots",
            "sample_rate_hz" => row[column].Length > 0,
            _ => true,
        };

    private static bool Varies(IEnumerable<SweepRow> rows, string column) =>
        rows.DistinctBy(row => row[column]).Skip(1).Any();

    private static string Describe(SweepRow row, IEnumerable<string> columns) =>
        string.Join(
            ", ",
            columns.Select(column =>
                column switch
                {
                    "qam" => Constellation.Qam((int)row.Number(column)!).ToString(),
                    "antennas" => $"{row[column]}x1",
                    "power" => $"{row[column]} power",
                    "codebook" => row[column],
                    "fading" when row[column] is "jakes" or "block" => $"{row[column]} fading",
                    "noise_bandwidth_hz" when row[column].Length == 0 => "full noise bandwidth",
                    "sample_rate_hz" when row[column].Length == 0 => "any sample rate",
                    "phase_noise" or "iq_imbalance" or "dc_offset" when row[column].Length == 0 =>
                        $"no {column.Replace('_', ' ')}",
                    _ => $"{column.Replace('_', ' ')} {row[column]}",
                }
            )
        );
}
