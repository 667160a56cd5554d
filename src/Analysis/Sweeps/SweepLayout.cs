using GhcLink.Channel;

namespace GhcLink.Analysis;

/// <summary>
/// The columns of one version of the results file. A sweep is written in the oldest that can hold it.
/// </summary>
internal sealed class SweepLayout
{
    private const string Whole = SweepColumn.Whole;

    /// <summary>To add a version, add a line here and give its columns that <c>SinceVersion</c>.</summary>
    private static readonly SweepLayout[] Versions =
    [
        new(1, "the plain link", _ => true),
        new(2, "impairments", link => link.Impairments != Impairments.None),
        new(CodingSettings.SweepVersion, "coding", link => link.IsCoded),
        new(WaveformSettings.SweepVersion, "OFDM or receive antennas", link => link.IsOfdm || link.ReceiveAntennas > 1),
        new(SpatialSettings.SweepVersion, "layers, arrays, geometry or report options", link =>
            IsAnyGiven(link, SpatialSettings.SweepVersion)
        ),
    ];

    private readonly Func<LinkSettings, bool> isNeededBy;
    private readonly SweepColumn[] settingColumns;
    private readonly ResultColumn[] resultColumns;

    private SweepLayout(int version, string adds, Func<LinkSettings, bool> isNeededBy)
    {
        Version = version;
        Adds = adds;
        this.isNeededBy = isNeededBy;
        settingColumns =
        [
            .. SettingTable
                .All.Where(setting => setting.Column?.SinceVersion <= version)
                .Select(setting => setting.Column! with { Value = CellOf(setting) })
                .OrderBy(column => column.Position),
        ];
        resultColumns = [.. ResultColumn.All.Where(column => column.SinceVersion <= version)];
        (string Name, string? Format)[] all =
        [
            .. settingColumns.Select(column => (column.Name, column.Format)),
            .. resultColumns.Select(column => (column.Name, column.Format)),
            ("point", Whole),
            ("points", Whole),
            ("shard", null),
            ("version", Whole),
            ("sweep", null),
            ("check", null),
        ];
        Columns = [.. all.Select(column => column.Name)];
        Formats = [.. all.Select(column => column.Format)];
        CurveColumns = [.. Columns[..settingColumns.Length].Except(["snr_db", "ebn0_db"])];
    }

    public static SweepLayout Plain => Versions[0];

    public static int NewestVersion => Versions[^1].Version;

    public int Version { get; }

    /// <summary>What this version can hold and the one before cannot, in words.</summary>
    public string Adds { get; }

    public bool HasCoding => Version >= CodingSettings.SweepVersion;

    public bool HasWaveform => Version >= WaveformSettings.SweepVersion;

    public string[] Columns { get; }

    /// <summary>The number format of each column; null for text.</summary>
    public string?[] Formats { get; }

    /// <summary>The columns that tell one curve from another.</summary>
    public string[] CurveColumns { get; }

    public static SweepLayout For(IEnumerable<LinkSettings> points) =>
        Versions.LastOrDefault(layout => points.Any(layout.isNeededBy), Plain);

    /// <summary>The oldest version that has every known column of a header.</summary>
    public static SweepLayout OfHeader(string[] header) =>
        Versions.First(layout => header.Intersect(Versions[^1].Columns).All(layout.Columns.Contains));

    /// <summary>The values of the first columns, which say what was measured.</summary>
    public IEnumerable<object?> SettingValues(LinkSettings settings) =>
        settingColumns.Select(column => column.Value!(settings));

    /// <summary>The values of the columns after those.</summary>
    public IEnumerable<object?> ResultValues(SweepResult result) =>
        resultColumns.Select(column => column.Value(result));

    private static bool IsAnyGiven(LinkSettings link, int version) =>
        SettingTable.All.Any(setting =>
            setting.Column?.SinceVersion == version && setting.IsStored(new Setup { Link = link })
        );

    private static Func<LinkSettings, object?> CellOf(Setting setting) =>
        setting.Column!.Value ?? (link => setting.ValueIn(new Setup { Link = link }));
}
