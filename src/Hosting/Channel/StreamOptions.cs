namespace GhcLink.Hosting;

/// <summary>The options of <c>channel</c> that change its output without being settings of the channel.</summary>
/// <param name="Samples">The most input samples to read.</param>
/// <param name="Tail">Whether zeros follow the input.</param>
/// <param name="Format">The inputs' format.</param>
/// <param name="OutputFormat">The outputs' format.</param>
internal sealed record StreamOptions(
    long? Samples = null,
    bool Tail = false,
    string? Format = null,
    string? OutputFormat = null
)
{
    private const string SamplesKey = "samples",
        TailKey = "tail",
        FormatKey = "format",
        OutputFormatKey = "output-format";

    public static readonly string[] Keys = [SamplesKey, TailKey, FormatKey, OutputFormatKey];

    public static StreamOptions From(SettingValues values)
    {
        T? Read<T>(string key, Func<string, T> parse) =>
            values.TryGetValue(key, out SettingValue? value) ? Quantity.At(value.Place, value.Text, parse) : default;

        return new(
            Read<long?>(SamplesKey, text => ParseSamples(text)),
            Read(TailKey, Quantity.Boolean),
            Read(FormatKey, CheckFormat),
            Read(OutputFormatKey, CheckFormat)
        );
    }

    /// <summary>Adds the options that were given to a config.</summary>
    public JsonObject AddTo(JsonObject config)
    {
        JsonNode?[] values = [Samples, Tail ? true : null, Format, OutputFormat];
        foreach ((string key, JsonNode? value) in Keys.Zip(values).Where(pair => pair.Second is not null))
        {
            config[key] = value;
        }

        return config;
    }

    /// <summary>A config's formats are for files whose names give none, so that it can serve other files too.</summary>
    public StreamOptions For(string[] sources, string[] targets) =>
        this with
        {
            Format = sources.All(IqSources.NamesItsFormat) ? null : Format,
            OutputFormat = targets.All(target => IqTarget.Named(target) is not null) ? null : OutputFormat,
        };

    private static long ParseSamples(string text) =>
        Quantity.Int64(text) is >= 1 and long count ? count : throw new FormatException("must be at least 1");

    private static string CheckFormat(string text)
    {
        if (!SampleFormats.IsWav(text))
        {
            SampleFormats.Parse(text);
        }

        return text;
    }
}
