using System.IO.Hashing;
using System.Runtime.InteropServices;
using GhcLink.Coding;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Cli;

public sealed class IdleOptionTests : Scratch
{
    /// <summary>Each is a value that a default link does not have.</summary>
    private static readonly string[] Options =
    [
        "codebook dft",
        "power paper",
        "delay 3",
        "predictor adaptive",
        "feedback-ber 0.3",
        "feedback-trust 0.1",
        "doppler 0.07",
        "doppler-hz 170",
        "seed 7",
        "k-factor 3",
        "correlation 0.5",
        "rx-antennas 2",
        "csi pilots",
        "pilots 8",
        "subband 1",
        "profile TDLC300",
        "mimo-correlation high",
        "mcs-table 2",
        "harq 3",
        "iterations 2",
        "target-bler 0.6",
        "gain -3",
        "carrier-offset 300",
    ];

    [Theory]
    [InlineData("frame-symbols 64"), InlineData("frame-symbols 64 antennas 1")]
    [InlineData("frame-symbols 64 codebook none"), InlineData("frame-symbols 64 codebook lte")]
    [InlineData("frame-symbols 64 delay 0"), InlineData("frame-symbols 64 codebook ghc-weighted")]
    [InlineData("frame-symbols 64 codebook ghc-tracking"), InlineData("frame-symbols 64 fading none antennas 1")]
    [InlineData("frame-symbols 64 fading block"), InlineData("frame-symbols 64 fading block delay 0")]
    [InlineData("frame-symbols 64 fading block antennas 1"), InlineData("frame-symbols 64 antennas 1 csi pilots")]
    [InlineData("frame-symbols 64 antennas 1 mcs 9"), InlineData("frame-symbols 64 antennas 1 mcs 9 harq 2")]
    [InlineData("frame-symbols 64 antennas 1 mcs auto")]
    [InlineData("frame-symbols 64 antennas 1 mcs auto fading block")]
    [InlineData("frame-symbols 64 fading none codebook dft power paper delay 2")]
    [InlineData("frame-symbols 64 antennas 2"), InlineData("frame-symbols 64 antennas 2 codebook diagonal")]
    [InlineData("frame-symbols 64 antennas 2 codebook hadamard")]
    [InlineData("waveform ofdm resource-blocks 2 antennas 2 codebook dft feedback-ber 0")]
    [InlineData("waveform ofdm resource-blocks 2 antennas 4")]
    [InlineData("waveform ofdm resource-blocks 2 antennas 1 profile TDLC300")]
    [Trait("Speed", "Slow")]
    public void An_option_is_warned_of_just_when_it_changes_no_frame(string others)
    {
        SettingValues link = Values($"{others} snr 5");
        ulong without = Digest(Build(link));
        List<string> wrong = [];
        foreach (SettingValues option in Options.Select(Values).Where(each => !link.ContainsKey(each.Keys.Single())))
        {
            RunConfig? config = null;
            if (Record.Exception(() => config = Build(option.Over(link))) is InvalidInputException)
            {
                continue;
            }

            bool warns = IdleOptions.OfRun(option, config!, config!.CreateLink()).Any();
            wrong.AddRange(warns == (Digest(config) == without) ? [] : [$"{option.Keys.Single()}: warns is {warns}"]);
        }

        Assert.Empty(wrong);
    }

    [Fact]
    public void Presets_and_their_stored_configs_get_no_warning()
    {
        foreach (string name in Presets.Names)
        {
            foreach (SettingValues flags in new[] { [], Values("antennas 1"), Values("fading none") })
            {
                Assert.Empty(Warnings(Presets.Under(flags, new SettingValue(name, "--preset"))));
            }

            string stored = ConfigFile.ToJson(Build(Presets.Under([], new(name, "--preset")))).ToJsonString();
            Assert.Empty(Warnings(ConfigFile.Read(Save("stored.json", stored)).Values));
        }
    }

    [Fact]
    public void A_config_s_value_is_warned_of_by_its_place_unless_a_planned_change_puts_it_to_work()
    {
        string path = Save("a.json", """{"feedback-trust": 0.5}""");
        Assert.Equal(
            [$"{path}: feedback-trust: has no effect: only ghc-weighted splits its power by it"],
            Warnings(ConfigFile.Read(path).Values)
        );

        ConfigFile later = ConfigFile.Read(
            Save("b.json", """{"feedback-trust": 0.5, "changes": [{"frame": 9, "codebook": "ghc-weighted"}]}""")
        );
        RunConfig config = later.Build(Assert.Fail);
        Assert.Empty(IdleOptions.OfRun(later.Values, config, config.CreateLink()));
    }

    [Theory]
    [InlineData(64, 0), InlineData(66, 1), InlineData(84, 1), InlineData(146, 1), InlineData(194, 1)]
    [Trait("Speed", "Slow")]
    public void An_MCS_is_warned_of_just_when_its_blocks_fail_without_noise(int symbols, int failing)
    {
        foreach (int table in new[] { 1, 2 })
        {
            foreach (Mcs mcs in Mcs.Table(table))
            {
                SettingValues values = Values($"frame-symbols {symbols} mcs-table {table} mcs {mcs.Index} snr 200");
                var chain = new SignalChain(new LinkTimeline(Build(values).Link with { Fading = FadingKind.None }));
                bool fails = Enumerable.Range(0, 20).Any(frame => !chain.Run(frame).Block!.Ok);
                Assert.Equal((table, mcs.Index, fails), (table, mcs.Index, Warnings(values).Length > 0));
                failing -= fails ? 1 : 0;
            }
        }

        Assert.Equal(0, failing);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Run_sweep_and_inspect_give_the_warnings()
    {
        const string Idle = "warning: --doppler: has no effect: the channel does not fade";
        const string Link = "--fading none --doppler 0.1 --mcs 28 --frame-symbols 84 --snr 30";
        string run = (await Ghclink($"run {Link} --frames 2 --metrics m.csv")).Succeeded().Error,
            sweep = (await Ghclink($"sweep {Link} --max-bits 1e4 --target-ber 0.01")).Succeeded().Error,
            inspect = (await Ghclink("inspect m.csv --frame 1 --worst 3")).Succeeded().Error;
        Assert.All([run, sweep], said => Assert.Contains(Idle, said, StringComparison.Ordinal));
        Assert.All([run, sweep], said => Assert.Contains("--mcs: 28 of table 1", said, StringComparison.Ordinal));
        Assert.Contains("--target-ber: has no effect", sweep, StringComparison.Ordinal);
        Assert.Contains("--worst: has no effect", inspect, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("fading block doppler 0.1", "--doppler"), InlineData("fading none hold true", "--hold")]
    [InlineData("correlation 0.5", "--correlation"), InlineData("mimo-correlation high", "--mimo-correlation")]
    [InlineData("profile EVA70 frame-symbols 100", "--frame-symbols")]
    [InlineData("doppler-hz 5 frame-symbols 100 hold true", null), InlineData("doppler 0.1 frame-symbols 100", null)]
    public void A_channel_has_rules_of_its_own(string flags, string? idle)
    {
        var setup = new ChannelSetup(Values(flags), streams: 1, recordedRate: 1e6, Assert.Fail);
        Assert.Equal(idle, IdleOptions.OfChannel(Values(flags), setup.Config).SingleOrDefault()?.Split(':')[0]);
    }

    private static SettingValues Values(string namesAndValues)
    {
        var values = new SettingValues();
        foreach (string[] pair in namesAndValues.Split(' ').Chunk(2))
        {
            values[pair[0]] = new SettingValue(pair[1], $"--{pair[0]}");
        }

        return values;
    }

    private static RunConfig Build(SettingValues values) => values.Parse(Assert.Fail)(new RunConfig());

    private static string[] Warnings(SettingValues values) =>
        [.. IdleOptions.OfRun(values, Build(values), Build(values).CreateLink())];

    /// <summary>The decisions of enough frames for a predictor to have learnt.</summary>
    private static ulong Digest(RunConfig config)
    {
        var hash = new XxHash3();
        var chain = new SignalChain(new LinkTimeline(config.Link));
        for (int index = 0; index < 400; index++)
        {
            Frame frame = chain.Run(index);
            hash.Append(frame.DecidedBits);
            hash.Append(MemoryMarshal.AsBytes<int>([frame.Block?.Iterations ?? 0]));
        }

        return hash.GetCurrentHashAsUInt64();
    }
}
