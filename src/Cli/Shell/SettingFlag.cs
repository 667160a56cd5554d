namespace GhcLink.Cli;

/// <summary>The flag of one setting.</summary>
internal sealed class SettingFlag : Option<string>
{
    /// <summary>The headings of a long help, in order. A setting goes under the last that fits it.</summary>
    public static readonly (string Heading, Func<Setting, bool> Fits)[] Topics =
    [
        ("Transmitter and feedback", _ => true),
        ("Pace and length", setting => setting.Use.HasFlag(SettingUse.Run)),
        ("Channel", setting => setting.Use.HasFlag(SettingUse.Channel) || setting.InPlaceOf == "snr"),
        ("Coding", Among(CodingSettings.All)),
        ("OFDM", Among(WaveformSettings.Numerology)),
        ("A radio's faults", Among(ImpairmentSettings.All)),
    ];

    public SettingFlag(Setting setting)
        : base(setting.Flag)
    {
        Description = setting.Help;
        Topic = Array.FindLastIndex(Topics, topic => topic.Fits(setting));
        HelpName = setting switch
        {
            Setting<bool> => "true|false",
            { Notation: Notation.Decibels } => "dB",
            { Notation: Notation.Hertz } => "Hz",
            { Notation: Notation.Seconds } => "time",
            { Notation: Notation.PartsPerMillion } => "ppm",
            { Notation: Notation.Degrees } => "deg",
            { Notation: Notation.TraceFile or Notation.RayFile } => "file",
            Setting<Enum> or Setting<string?> => "name",
            Setting<int> or Setting<int?> or Setting<long> or Setting<long?> or Setting<ulong> => "n",
            _ => "value",
        };
        Arity = setting is Setting<bool> ? ArgumentArity.ZeroOrOne : Arity;
    }

    public int Topic { get; }

    private static Func<Setting, bool> Among(IEnumerable<Setting> table) =>
        setting => table.Any(each => each.Name == setting.Name);
}
