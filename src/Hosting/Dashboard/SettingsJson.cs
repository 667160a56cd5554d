namespace GhcLink.Hosting;

/// <summary>Live settings by name, as a page shows them and as changes are told from repeats.</summary>
internal static class SettingsJson
{
    /// <summary>Each one's value, even where a stored config would leave it out.</summary>
    public static JsonObject Values(IEnumerable<Setting> settings, RunConfig config) =>
        new(settings.Select(setting => KeyValuePair.Create(setting.Name, Value(setting, config))));

    /// <summary>Leaves out those that only say another in other units. The Doppler stays in one of its units.</summary>
    public static Setting[] Distinct(IEnumerable<Setting> settings, bool dopplerInHertz) =>
        [
            .. settings.Where(setting =>
                setting.Member == nameof(LinkSettings.Doppler)
                    ? setting.Name == (dopplerInHertz ? "doppler-hz" : "doppler")
                    : setting.InPlaceOf is null || setting.Notation == Notation.Mcs
            ),
        ];

    /// <summary>The unit of each live setting whose number has one.</summary>
    public static JsonObject Units() =>
        new(
            from setting in SettingTable.For(SettingUse.Live)
            let unit = UnitOf(setting)
            where unit is not null
            select KeyValuePair.Create(setting.Name, (JsonNode?)unit)
        );

    /// <summary>The members of <paramref name="after"/> that differ.</summary>
    public static JsonObject Changed(JsonObject before, JsonObject after) =>
        new(
            after
                .Where(member => !JsonNode.DeepEquals(member.Value, before[member.Key]))
                .Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone()))
        );

    private static string? UnitOf(Setting setting) =>
        setting switch
        {
            { Notation: Notation.Decibels } => "dB",
            { Notation: Notation.Hertz } => "Hz",
            { Notation: Notation.PartsPerMillion } => "ppm",
            { Name: "doppler" } => "cycles per frame",
            {
                Member: nameof(LinkSettings.Delay) or nameof(LinkSettings.AckDelay) or nameof(LinkSettings.ReportPeriod)
            } => "frames",
            _ => null,
        };

    /// <summary>A Doppler in hertz comes back from cycles per frame with an error in its last digits.</summary>
    private static JsonNode? Value(Setting setting, RunConfig config) =>
        setting.ValueIn(config) is double number
            ? double.Parse($"{number:G12}")
            : (setting with { IsStored = _ => true }).ToJson(config);
}
