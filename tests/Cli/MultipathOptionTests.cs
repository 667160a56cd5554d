using System.Text.Json;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Cli;

public sealed class MultipathOptionTests : Scratch
{
    private const string Small = "run --waveform ofdm --resource-blocks 4 --delay 2 --snr 8 --frames 12";

    [Theory]
    [InlineData("--profile TDLC300-100 --rx-antennas 2 --mimo-correlation medium-a --carrier-offset 70 --rate max")]
    [InlineData("--profile TDL-C --delay-spread 100ns --doppler-hz 30 --csi pilots --mcs 4 --scs 30k")]
    [InlineData("--profile paths.csv --antennas 1 --scenario changes.json --rate max")]
    [Trait("Speed", "Slow")]
    public async Task A_stored_config_repeats_its_run(string options)
    {
        Save("paths.csv", "delay_ns,power_db\n0,0\n900,-3\n");
        Save("changes.json", """[{"time": "4ms", "doppler-hz": 200, "carrier-offset": 300}, {"frame": 8, "snr": 3}]""");
        JsonElement first = await Json($"{Small} {options}");
        Save("first.json", first.GetRawText());
        JsonElement again = await Json("run --config first.json");
        Assert.True(first.GetProperty("bit_errors").GetInt64() > 0);
        Assert.Equal(first.GetProperty("bit_errors").GetInt64(), again.GetProperty("bit_errors").GetInt64());
        Assert.Equal(first.GetProperty("config").GetRawText(), again.GetProperty("config").GetRawText());
        Assert.False(first.GetProperty("config").TryGetProperty("pilots", out _));
    }

    [Theory]
    [InlineData("run --profile EVA70", "--profile", "add --waveform ofdm")]
    [InlineData("sweep --mimo-correlation high", "--mimo-correlation", "add --waveform ofdm")]
    [InlineData("run --waveform ofdm --profile TDL-C", "--delay-spread", "is needed")]
    [InlineData("run --waveform ofdm --profile EVA70 --doppler 0.1", "--profile", "states a Doppler")]
    [InlineData("run --rx-antennas 3", "--rx-antennas", "1, 2 or 4")]
    [InlineData("run --preset nr-20mhz --pilots 16", "--pilots", "single carrier")]
    [InlineData("run --waveform ofdm --sample-rate 1M --doppler-hz 100", "--sample-rate", "30.72M")]
    [InlineData("run --waveform ofdm --rate 0", "--rate", "out of range")]
    [InlineData("net --waveform ofdm --rate 1M --udp 127.0.0.1:0=127.0.0.1:9", "--rate", "30.72M")]
    [InlineData("run --preset lte", "--preset", "nr-20mhz")]
    [InlineData("run --waveform ofdm --profile paths.csv --metrics paths.csv --force", "paths.csv", "input")]
    [Trait("Speed", "Slow")]
    public async Task A_wrong_option_is_refused_with_its_cure(string command, string place, string cure)
    {
        Save("paths.csv", "delay_ns,power_db\n0,0\n");
        (await Ghclink(command)).Refused(place, cure);
    }

    [Fact]
    public async Task Flags_override_a_config_which_overrides_its_preset()
    {
        Save("c.json", """{"preset": "nr-20mhz", "profile": "TDLA30-10", "mcs": 4, "harq": 2, "rate": "30.72M"}""");
        JsonElement config = (await Json("run --config c.json --resource-blocks 4 --harq 3 --frames 1")).GetProperty(
            "config"
        );
        string[] keys = ["profile", "doppler", "mcs", "harq", "rx-antennas"];
        Assert.Equal(["TDLA30", "0.01", "4", "3", "2"], keys.Select(key => config.GetProperty(key).ToString()));
        Assert.False(config.TryGetProperty("preset", out _));
    }

    [Theory]
    [InlineData("nr-uplink --mcs off", "harq"), InlineData("nr-uplink --qam 64", "mcs")]
    [InlineData("nr-20mhz --waveform single", "scs"), InlineData("nr-20mhz --fading none", "profile")]
    [InlineData("indoor --resource-blocks 6", "subband")]
    [Trait("Speed", "Slow")]
    public async Task Turning_a_part_of_a_preset_off_takes_its_settings_with_it(string options, string gone) =>
        Assert.False(
            (await Json($"run --frames 1 --preset {options}")).GetProperty("config").TryGetProperty(gone, out _)
        );

    [Fact]
    public void Every_sample_config_is_a_valid_preset()
    {
        string[] files = Directory.GetFiles(Path.Combine(Repo.Root, "samples", "configs"));
        Assert.Equal(files.Select(Path.GetFileNameWithoutExtension).Order(StringComparer.Ordinal), Presets.Names);
        Assert.All(files, file => Assert.Equal(CsiMode.Pilots, ConfigFile.Read(file).Build(Assert.Fail).Link.Csi));
    }
}
