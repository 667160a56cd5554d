using System.Text.Json;
using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Cli;

public sealed class ImpairmentOptionTests : Scratch
{
    private const string Sweep = "sweep --config impaired.json --max-bits 1e5";

    public ImpairmentOptionTests() => File.Copy(Repo.Fixture("v2/impaired.json"), In("impaired.json"));

    private static string StoredSweep => File.ReadAllText(Repo.Fixture("v2/sweep.csv"));

    [Fact]
    public void Values_are_read_as_data_sheets_give_them() =>
        Assert.Equal(
            new Impairments
            {
                SampleRate = 48e3,
                GainDb = -6,
                NoiseBandwidthHz = 2500,
                CarrierOffsetHz = -1200,
                ClockOffsetPpm = 20,
                PhaseNoise = new PhaseNoiseMask((1e3, -80), (1e5, -100)),
                IqImbalance = new IqMismatch(0.5, -2),
                DcOffset = new DcLevel(-40, 45),
            },
            Parse(
                "rate=48k",
                "gain=-6dB",
                "noise-bandwidth=2.5kHz",
                "carrier-offset=-1.2k",
                "clock-offset=20ppm",
                "phase-noise=-100 dBc/Hz @ 100 kHz  -80@1k",
                "iq-imbalance=-2deg 0.5 dB",
                "dc-offset=-40dBc 45deg"
            ).Impairments
        );

    [Fact]
    public void Turning_them_off_gives_the_default_link_at_any_rate() =>
        Assert.Equal(
            new LinkSettings(),
            Parse(
                "rate=48k",
                "gain=0",
                "noise-bandwidth=full",
                "carrier-offset=0",
                "phase-noise=off",
                "iq-imbalance=off",
                "dc-offset=OFF"
            )
        );

    [Fact]
    public void Ebn0_means_the_same_in_any_bandwidth() =>
        Assert.Equal(Parse("ebn0=7").SnrDb, Parse("ebn0=7", "noise-bandwidth=10k").SampleSnrDb, 1e-9);

    [Theory]
    [InlineData("gain=151", "-150 to 150 dB")]
    [InlineData("noise-bandwidth=2M", "to 1000000 Hz")]
    [InlineData("noise-bandwidth=0", "to 1000000 Hz")]
    [InlineData("carrier-offset=-501k", "-500000 to 500000 Hz")]
    [InlineData("clock-offset=2e4", "-10000 to 10000 ppm")]
    [InlineData("phase-noise=-80", "-80@1k")]
    [InlineData("phase-noise=80@1k", "-200 to 0 dBc/Hz")]
    [InlineData("phase-noise=-80@1k -90@1k", "twice")]
    [InlineData("phase-noise=-80@1k -140@2k", "the limit is 60")]
    [InlineData("phase-noise=", "1 to 32")]
    [InlineData("iq-imbalance=3", "0.5dB 2deg")]
    [InlineData("iq-imbalance=50deg", "-45 to 45 degrees")]
    [InlineData("dc-offset=0.0", "or off"), InlineData("dc-offset=0.01", "-40dBc")]
    [InlineData("dc-offset=50dBc", "-200 to 40 dBc")]
    public void A_wrong_value_is_refused_with_what_is_allowed(string option, string allowed)
    {
        var error = Assert.Throws<InvalidInputException>(() => Parse("ebn0=5", option));
        Assert.Equal($"--{option.Split('=')[0]}", error.Place);
        Assert.Contains(allowed, error.Problem);
    }

    [Fact]
    public async Task A_scenario_turns_them_on_and_its_frames_replay()
    {
        Save(
            "on.json",
            """
            [{"frame": 20, "carrier-offset": 7, "phase-noise": "-50@10 -100@10k", "clock-offset": -300},
             {"frame": 40, "carrier-offset": -3, "iq-imbalance": "1dB 3deg", "dc-offset": "-20dBc 30deg", "gain": 6}]
            """
        );
        await Json(
            "run --rate max --sample-rate 48k --frames 80 --fading none --snr 40 --scenario on.json --metrics m.jsonl"
        );
        JsonElement[] rows = Rows("m.jsonl");
        Assert.InRange(rows[19].GetProperty("evm_percent").GetDouble(), 0.9, 1.1);
        Assert.InRange(rows[20].GetProperty("evm_percent").GetDouble(), 30, 100);
        Assert.Equal(46, rows[40].GetProperty("snr_db").GetDouble(), 1e-3);
        Assert.Contains("matches the recorded row", (await Ghclink("inspect m.jsonl --frame 70")).Succeeded().Output);
    }

    [Fact]
    public async Task A_stored_sweep_of_version_2_resumes_to_the_same_file()
    {
        File.WriteAllLines(In("sweep.csv"), StoredSweep.Split('\n')[..2]);
        (await Ghclink($"{Sweep} --out sweep.csv --resume")).Succeeded();
        Assert.Equal(StoredSweep, File.ReadAllText(In("sweep.csv")));
        (await Ghclink("sweep --out sweep.csv --resume")).Refused("impairments only there");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Shards_of_version_2_merge_into_a_curve_for_each_value()
    {
        (await Ghclink($"{Sweep} --shard 0/2 --out a.csv")).Succeeded();
        (await Ghclink($"{Sweep} --shard 1/2 --out b.csv")).Succeeded();
        Outcome merged = (await Ghclink("merge a.csv b.csv --out all.csv")).Succeeded();
        Assert.Equal(StoredSweep, File.ReadAllText(In("all.csv")));
        Assert.Contains("no phase noise", merged.Output);
        Assert.Contains("phase noise -80@1000 -100@100000", merged.Output);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Every_vector_width_gives_the_same_samples()
    {
        const string Run = "run --rate max --frames 30 --frame-symbols 250 --gain -1 --carrier-offset 77 "
            + "--clock-offset -900 --phase-noise -80@1k --iq-imbalance 2deg --dc-offset -30dBc";
        await Json($"{Run} --tap rx=widest.cf32");
        foreach (string off in (string[])["AVX512", "AVX2", "HWIntrinsic"])
        {
            Variables[$"DOTNET_Enable{off}"] = "0";
            await Json($"{Run} --tap rx={off}.cf32");
            Assert.Equal(File.ReadAllBytes(In("widest.cf32")), File.ReadAllBytes(In($"{off}.cf32")));
        }
    }

    private static LinkSettings Parse(params string[] options)
    {
        var values = new SettingValues();
        foreach (string[] option in options.Select(option => option.Split('=')))
        {
            values[option[0]] = new SettingValue(option[1], $"--{option[0]}");
        }

        return values.Parse(Assert.Fail)(new RunConfig()).Link;
    }
}
