using GhcLink.Feedback;

namespace GhcLink.Hosting;

/// <summary>The link's settings as they are for packets: with defaults that suit traffic, and always paced.</summary>
internal static class NetSettings
{
    private const string Mcs = "auto",
        Harq = "4",
        Delay = "4";

    private const int LongestName = 192;

    private static readonly Dictionary<string, string> OwnHelp = new()
    {
        ["mcs"] = $"The NR MCS, from 0, auto to follow the channel, or off for no code [{Mcs}]",
        ["harq"] = $"The most transmissions of a block [{Harq}]",
        ["delay"] = $"Feedback delay in frames, and so the wait for a retransmission [{Delay}]",
        ["qam"] = "An uncoded link of this order: 4 (qpsk), 16, 64 or 256 [16 with --mcs off]",
        ["rate"] = "Samples per second, each way [1M; with ofdm, the waveform's]",
    };

    public static IEnumerable<Setting> All =>
        SettingTable
            .For(SettingUse.Link | SettingUse.Run)
            .Select(setting => setting with { Help = OwnHelp.GetValueOrDefault(setting.Name, setting.Help) });

    /// <summary>Flags, a config and a preset all win over the defaults.</summary>
    public static RunConfig Build(ConfigFile given, Action<string> warn)
    {
        SettingValues values = given.Values.Over([]);
        void Default(string name, string text) => values.TryAdd(name, new SettingValue(text, $"--{name}"));

        Default("delay", Delay);
        if (!values.ContainsKey("qam"))
        {
            Default("mcs", Mcs);
        }

        if (values.GetValueOrDefault("mcs")?.Text.Trim().Equals("off", StringComparison.OrdinalIgnoreCase) is false)
        {
            Default("harq", Harq);
        }

        RunConfig config = (given with { Values = values }).Build(warn);
        string Place(string name) => values.GetValueOrDefault(name)?.Place ?? $"--{name}";
        BadInput.ThrowIf(
            !config.Run.Paced,
            Place("rate"),
            "packets need a link in real time, so it cannot be max; leave it out, or on a single carrier give a number"
        );
        BadInput.ThrowIf(
            config.Run.Pace is not null,
            Place("rate"),
            $"packets need a link in real time, and this waveform runs at {config.Run.SampleRate / 1e6}M; leave it out"
        );
        BadInput.ThrowIf(
            config.Link.FewestQamSymbols < BlockScheduler.FewestSymbols,
            Place("frame-symbols"),
            $"{config.Link.FewestQamSymbols} is too few to carry packets; use {BlockScheduler.FewestSymbols} or more"
        );
        BadInput.ThrowIf(
            config.Run.Name?.Length > LongestName,
            Place("name"),
            $"is too long with the direction after it; use 1 to {LongestName} characters"
        );
        return config;
    }
}
