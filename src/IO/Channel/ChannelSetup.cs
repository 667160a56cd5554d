using System.Text.Json.Nodes;
using GhcLink.Channel;
using GhcLink.Pipeline;
using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>
/// The link's channel settings applied to someone else's signal, whose streams stand for the antennas.
/// </summary>
internal sealed class ChannelSetup
{
    private readonly RunConfig config;
    private readonly IFadingModel fading;

    public ChannelSetup(SettingValues values, int streams, double? recordedRate, Action<string> warn)
    {
        values.CheckAlternatives();
        bool rateGiven = values.ContainsKey("sample-rate");
        BadInput.ThrowIf(
            !rateGiven && recordedRate is null && values.ContainsKey("doppler-hz"),
            "--doppler-hz",
            "needs the sample rate, which the input does not give; add --sample-rate"
        );

        // The link's own rules would refuse a trace for 1 or 3 antennas, so it is opened here.
        TracePath = values.Remove("channel-trace", out SettingValue? trace) ? trace.Path : null;
        config = values.Parse(warn)(new RunConfig { Run = new RunOptions { SampleRate = recordedRate ?? 1e6 } });
        SampleRate = rateGiven ? config.Run.SampleRate : recordedRate;
        if (recordedRate is not null && SampleRate != recordedRate)
        {
            warn(Invariant($"--sample-rate {SampleRate} overrides the input's {recordedRate}"));
        }

        Settings = config.Link with
        {
            Antennas = streams,
            CustomFading = TracePath is null ? null : ChannelTrace.Open(TracePath, streams, warn).CreateModel,
        };
        SettingRules.Check(Settings with { Antennas = config.Link.Antennas });
        fading = LinkParts.Shape(
            LinkParts.Scatter(Settings, () => new FixedChannel([.. Enumerable.Repeat(Complex.One, streams)])),
            Settings
        );
    }

    public LinkSettings Settings { get; }

    public double? SampleRate { get; }

    public string? TracePath { get; }

    /// <summary>How many samples the fading lasts for.</summary>
    public long Samples => TracePath is null ? long.MaxValue : fading.Length * Settings.FrameSymbols;

    public ChannelEmulator CreateEmulator(double referencePower) =>
        new(
            fading,
            referencePower / Decibels.ToPower(Settings.SnrDb),
            Settings.Antennas,
            Settings.FrameSymbols,
            Settings.Seed
        );

    /// <summary>The named settings, less the sample rate, which a recording states in its own way.</summary>
    public JsonObject ToJson(IEnumerable<string> names) =>
        new(
            ConfigFile
                .ToJson(config with { Link = Settings with { ChannelTrace = TracePath } })
                .Where(member => member.Key == "version" || (member.Key != "sample-rate" && names.Contains(member.Key)))
                .Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone()))
        );
}
