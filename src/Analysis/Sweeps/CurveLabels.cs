namespace GhcLink.Analysis;

/// <summary>Tells a sweep's curves apart, and says in words what they share.</summary>
internal static class CurveLabels
{
    private static readonly string[] Main =
    [
        "antennas",
        "qam",
        "power",
        "fading",
        "doppler",
        "delay",
        "csi",
        "predictor",
    ];

    private static readonly string[] OnlyCoded = ["mcs_table", "harq", "iterations", "target_bler", "ack_delay"];

    private static readonly string[] OnlyOfdm =
    [
        "scs_hz",
        "resource_blocks",
        "subband",
        "profile",
        "delay_spread_ns",
        "mimo_correlation",
    ];

    /// <summary>A slot's width and spacing decide these.</summary>
    private static readonly string[] OnlySingleCarrier = ["frame_symbols", "pilots", "sample_rate_hz"];

    /// <summary>Groups rows into curves, each labelled by the settings in which the curves differ.</summary>
    public static List<IGrouping<string, SweepRow>> Group(IEnumerable<SweepRow> rows)
    {
        SweepRow[] ordered = [.. rows.OrderBy(row => row.Point)];
        string[] varying = Varying(ordered);
        return [.. ordered.GroupBy(row => Describe(row, varying))];
    }

    /// <summary>For each curve, the parts of its label. A setting that does not apply to it is empty.</summary>
    public static string[][] Factors(IEnumerable<IGrouping<string, SweepRow>> curves)
    {
        SweepRow[] firsts = [.. curves.Select(curve => curve.First())];
        string[] varying = Varying(firsts);
        return Array.ConvertAll(firsts, row => Array.ConvertAll(varying, column => Describe(row, [column])));
    }

    /// <summary>The main settings that all the rows share, for a title.</summary>
    public static string Common(IReadOnlyCollection<SweepRow> rows)
    {
        if ((rows.FirstOrDefault(row => row.IsCoded) ?? rows.FirstOrDefault()) is not SweepRow first)
        {
            return "";
        }

        string[] standard = SweepRow.SettingCells(new LinkSettings { Mcs = first.IsCoded ? 0 : null }, first.Layout);
        IEnumerable<string> unusual = first
            .Layout.CurveColumns.Except([.. SweepLayout.Plain.Columns, "mcs", "rx_antennas"])
            .Where(column => (column, first[column]) is not (("mimo_correlation", "low") or ("profile", "flat")))
            .Where(column => first[column] != "" && first[column] != standard[first.Layout.Columns.IndexOf(column)]);
        return Describe(
            first,
            Main.Where(column => (column, first[column]) is not (("csi", "perfect") or ("predictor", "none")))
                .Where(column => column is not ("doppler" or "delay") || rows.Any(row => row["fading"] != "none"))
                .Concat(unusual)
                .Where(column => !Varies(rows.Where(row => IsNamed(row, column)), column))
        );
    }

    private static string[] Varying(SweepRow[] rows) =>
        [
            .. (rows.FirstOrDefault()?.Layout.CurveColumns ?? [])
                .Where(column => column != "rx_antennas")
                .Where(column =>
                    column is "codebook" or "mcs" || Varies(rows.Where(row => Applies(row, column)), column)
                ),
        ];

    /// <summary>In a coded sweep the MCS's words cover the QAM order.</summary>
    private static bool IsNamed(SweepRow row, string column) =>
        column == "qam" ? !row.Layout.HasCoding
        : column is "index_bits" or "speed" or "carrier_hz" or "heading_deg" or "ray_rate_hz" ? row[column].Length > 0
        : column == "fading" ? row[column] != ""
        : column == "doppler" ? row[column] != "" && !(row.Layout.Columns.Contains("speed") && row["speed"] != "")
        : (row.IsCoded || !OnlyCoded.Contains(column)) && !(row.IsOfdm ? OnlySingleCarrier : OnlyOfdm).Contains(column);

    private static bool Applies(SweepRow row, string column) =>
        column switch
        {
            "pilots" => row["csi"] == "pilots" && !row.IsOfdm,
            "sample_rate_hz" => row[column].Length > 0 && !row.IsOfdm,
            _ => IsNamed(row, column),
        };

    private static bool Varies(IEnumerable<SweepRow> rows, string column) =>
        rows.DistinctBy(row =>
                column == "antennas" ? Antennas(row)
                : column == "doppler" ? row.DopplerAsTyped ?? row[column]
                : row[column]
            )
            .Skip(1)
            .Any();

    private static string Antennas(SweepRow row) =>
        $"{row["antennas"]}x{(row.Layout.HasWaveform ? row["rx_antennas"] : "1")}";

    private static string Describe(SweepRow row, IEnumerable<string> columns) =>
        string.Join(", ", columns.Where(column => IsNamed(row, column)).Select(column => Describe(row, column)));

    private static string Describe(SweepRow row, string column) =>
        (column, row[column]) switch
        {
            ("qam", _) => Constellation.Qam((int)row.Number(column)!).ToString(),
            ("antennas", _) => Antennas(row),
            ("waveform", _) => row.IsOfdm ? "OFDM" : "single carrier",
            ("scs_hz", _) => $"{(int)row.Number(column)! / 1000} kHz",
            ("resource_blocks", var blocks) => $"{blocks} blocks",
            ("subband", "") => "no subbands",
            ("profile", var name) => name,
            ("delay_spread_ns", "") => "no delay spread",
            ("delay_spread_ns", var spread) => $"{spread} ns",
            ("doppler", _) when row.DopplerAsTyped is string typed => $"doppler {typed}",
            ("speed", var speed) => speed,
            ("carrier_hz", _) => Wording.Hertz(row.Number(column)!.Value),
            ("heading_deg", var degrees) => $"heading {degrees}°",
            ("ray_rate_hz", var rate) => $"{rate} snapshots/s",
            ("mimo_correlation", var level) => $"{level} correlation",
            ("power", var mode) => $"{mode} power",
            ("codebook", var name) => name,
            ("fading", "jakes" or "block") => $"{row[column]} fading",
            ("fading", "none") => "no fading",
            ("noise_bandwidth_hz", "") => "full noise bandwidth",
            ("sample_rate_hz", "") => "any sample rate",
            ("phase_noise" or "iq_imbalance" or "dc_offset", "") => $"no {column.Replace('_', ' ')}",
            ("layers", "") => "Alamouti",
            ("layers", "1") => "1 layer",
            ("layers", var count) => $"{count} layers",
            ("index_bits", var bits) => $"{bits} bits",
            ("selector", var kind) => $"{kind} precoders",
            ("tx_array" or "rx_array", var array) => array == "" ? "one row" : $"{column[..2]} {array}",
            ("ack_delay", "") => "ack with the report",
            ("mcs", "") => $"uncoded {Describe(row, "qam")}",
            ("mcs", var mcs) => $"MCS {mcs}",
            ("mcs_table", var table) => $"table {table}",
            ("harq", "1") => "no HARQ",
            ("harq", var most) => $"HARQ {most}",
            ("target_bler", var target) => $"target BLER {target}",
            (_, var cell) => $"{column.Replace('_', ' ')} {cell}",
        };
}
