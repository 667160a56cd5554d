using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Analysis;

/// <summary>
/// The columns of one version of the results file. A sweep is written in the oldest that can hold it.
/// </summary>
internal sealed class SweepLayout
{
    private const string Measured = "G7",
        Whole = SweepColumn.Whole;

    private readonly SweepColumn[] settingColumns;

    private SweepLayout(int version)
    {
        Version = version;
        settingColumns =
        [
            .. SettingTable
                .All.Where(setting => setting.Column is not null)
                .Select(setting =>
                    setting.Column! with
                    {
                        Value = setting.Column!.Value ?? (link => setting.ValueIn(new Setup { Link = link })),
                    }
                )
                .Where(column => column.SinceVersion <= version)
                .OrderBy(column => column.Position),
        ];
        (string Name, string? Format)[] all =
        [
            .. settingColumns.Select(column => (column.Name, column.Format)),
            ("bits", Whole),
            ("bit_errors", Whole),
            ("ber", Measured),
            ("ber_low", Measured),
            ("ber_high", Measured),
            ("ber_theory", Measured),
            ("pilot_overhead_db", Measured),
            ("stopped_by", null),
            ("point", Whole),
            ("points", Whole),
            ("shard", null),
            ("version", Whole),
            ("sweep", null),
            ("check", null),
        ];
        (Columns, Formats) = ([.. all.Select(column => column.Name)], [.. all.Select(column => column.Format)]);
        CurveColumns = [.. Columns[..settingColumns.Length].Except(["snr_db", "ebn0_db"])];
    }

    public static SweepLayout Plain { get; } = new(1);

    public static SweepLayout Impaired { get; } = new(2);

    public static int NewestVersion => Impaired.Version;

    public int Version { get; }

    public string[] Columns { get; }

    /// <summary>The number format of each column; null for text.</summary>
    public string?[] Formats { get; }

    /// <summary>The columns that tell one curve from another.</summary>
    public string[] CurveColumns { get; }

    public static SweepLayout For(IEnumerable<LinkSettings> points) =>
        points.All(point => point.Impairments == Impairments.None) ? Plain : Impaired;

    public static SweepLayout OfHeader(string[] header) =>
        Impaired.Columns.Except(Plain.Columns).Any(header.Contains) ? Impaired : Plain;

    /// <summary>The values of the first columns, which say what was measured.</summary>
    public IEnumerable<object?> SettingValues(LinkSettings settings) =>
        settingColumns.Select(column => column.Value!(settings));
}
