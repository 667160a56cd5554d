using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Json;

namespace GhcLink.Tests.Cli;

[Trait("Speed", "Slow")]
public sealed class GeometryCommandTests : Scratch
{
    private const string Ofdm = "--waveform ofdm --resource-blocks 2",
        Cdl = $"{Ofdm} --profile CDL-C --delay-spread 100ns",
        Walk =
            "snapshot,delay_ns,gain_db,aod_deg,zod_deg,aoa_deg,zoa_deg\n"
            + "0,30,-80,10,90,0,90\n1,31,-80,12,90,0,90\n2,32,-81,14,90,0,90";

    [Theory]
    [InlineData("run --speed 30km/h", "--speed", "--carrier-frequency")]
    [InlineData("run --speed 30 --carrier-frequency 3.5G", "--speed", "km/h, m/s or mph")]
    [InlineData("run --speed 3m/s --carrier-frequency 3.5", "--carrier-frequency", "such as 3.5G")]
    [InlineData("run --speed 3m/s --carrier-frequency 3.5G --doppler-hz 5", "--speed", "together with doppler-hz")]
    [InlineData("run --speed 900km/h --carrier-frequency 28G", "--speed", "Hz")]
    [InlineData("run --profile CDL-A --delay-spread 30ns", "--profile", "--waveform ofdm")]
    [InlineData("run --rays walk.csv --ray-rate 10 --carrier-frequency 1G", "--rays", "--waveform ofdm")]
    [InlineData($"run {Ofdm} --profile cir.npz", "cir.npz", "--rays")]
    [InlineData($"run {Ofdm} --profile CDL-A", "--delay-spread", "such as 300ns")]
    [InlineData($"run {Cdl} --mimo-correlation high", "--mimo-correlation", "CDL-C")]
    [InlineData($"run {Cdl} --fading block", "--fading", "CDL-C")]
    [InlineData($"run {Cdl} --heading 400", "--heading", "360")]
    [InlineData($"run {Cdl} --rays walk.csv", "--rays", "together with profile")]
    [InlineData($"run {Ofdm} --profile CCIR-poor", "--profile", "later than a whole symbol")]
    [InlineData($"run {Ofdm} --rays walk.csv --ray-rate 10k --carrier-frequency 1G", "--rays", "less than a slot")]
    [InlineData(
        "channel --input walk.csv --format cu8 --output o.cf32 --sample-rate 1M --tx-array 1x2x1",
        "--tx-array",
        "1 stream"
    )]
    [InlineData("channel --input walk.csv --format cu8 --output o.cf32 --rays walk.csv", "--rays", "--sample-rate")]
    [InlineData(
        "channel --input walk.csv --format cu8 --output o.cf32 --sample-rate 8k --profile CCIR-good --hold",
        "--hold",
        "CCIR-good"
    )]
    [InlineData(
        "channel --input walk.csv --format cu8 --output o.cf32 --sample-rate 1k "
            + "--rays walk.csv --ray-rate 10 --carrier-frequency 60G",
        "--rays",
        "half the sample rate"
    )]
    public async Task What_does_not_fit_is_refused(string command, string first, string second)
    {
        Save("walk.csv", Walk);
        (await Ghclink(command)).Refused(first, second);
    }

    [Theory]
    [InlineData($"{Ofdm} --heading 90", "--heading")]
    [InlineData($"{Ofdm} --ray-rate 10", "--ray-rate")]
    [InlineData("--carrier-frequency 2G", "--carrier-frequency")]
    [InlineData($"{Ofdm} --rays walk.csv --ray-rate 10 --carrier-frequency 1G --speed 3km/h", "--speed")]
    public async Task An_option_without_effect_gets_a_warning(string options, string flag)
    {
        Save("walk.csv", Walk);
        Assert.Contains($"{flag}: has no effect", (await Ghclink($"run --frames 1 {options}")).Succeeded().Error);
    }

    [Fact]
    public async Task A_speed_is_its_Doppler_and_is_shown_stored_and_changed_as_it_was_typed()
    {
        const string Link = $"run {Cdl} --tx-array 2x2x2 --codebook nr --heading 45 --snr 5 --rate max --frames 60";
        Save("s.json", """[{"frame": 30, "speed": "10m/s"}]""");
        Outcome typed = await Ghclink(
            $"{Link} --speed 30km/h --carrier-frequency 3.5G --scenario s.json --metrics m.jsonl"
        );
        Assert.Contains("30 km/h at 3.5 GHz, heading 45 degrees, Doppler 97.29 Hz", typed.Succeeded().Output);
        Assert.Contains("10 m/s at 3.5 GHz", typed.Output);
        Assert.Equal(
            Rows("m.jsonl")[50].GetProperty("bit_errors").GetInt32(),
            (await Json("inspect m.jsonl --frame 50")).GetProperty("bit_errors").GetInt32()
        );

        (await Ghclink($"{Link} --doppler-hz 97.28952777 --metrics h.jsonl")).Succeeded();
        Assert.Equal(
            Rows("h.jsonl")[29].GetProperty("snr_db").GetDouble(),
            Rows("m.jsonl")[29].GetProperty("snr_db").GetDouble(),
            1e-3
        );
        Assert.Contains("Doppler 50 Hz", (await Ghclink("run --doppler-hz 50 --frames 1")).Output);
    }

    [Theory]
    [InlineData("--carrier-frequency 2G --speed 3:27:30km/h", "3 km/h", "30 km/h")]
    [InlineData("--doppler-hz 5,70", "doppler 5 Hz", "doppler 70 Hz")]
    public async Task A_plot_names_its_curves_as_they_were_typed(string options, string first, string second)
    {
        (await Ghclink($"sweep {options} --snr 5,10 --max-bits 100k --out s.csv --plot s.svg")).Succeeded();
        Assert.All([first, second], label => Assert.Contains(label, File.ReadAllText(In("s.svg"))));
    }

    [Fact]
    public async Task A_sweep_does_not_take_two_ray_files_of_one_name_for_one_curve()
    {
        Directory.CreateDirectory(In("b"));
        Array.ForEach(["walk.csv", "b/walk.csv"], name => Save(name, Walk));
        Outcome sweep = await Ghclink($"sweep {Ofdm} --rays walk.csv,b/walk.csv --ray-rate 10 --carrier-frequency 1G");
        sweep.Refused("--rays", "rename one");
    }

    [Fact]
    public async Task A_link_on_rays_reports_its_scale_ends_with_the_file_and_replays()
    {
        Save("walk.csv", Walk);
        const string Link = $"{Ofdm} --rays walk.csv --ray-rate 10 --carrier-frequency 28G --tx-array 1x4x1 --snr 3";
        Outcome run = (await Ghclink($"run {Link} --rate max --metrics m.jsonl --json")).Succeeded();
        Assert.Contains("the ray file has ended, and so has the run, after 200 frames", run.Error);
        Assert.Contains("takes out the delay that all paths share, 29 ns", run.Error);
        Assert.Equal(
            80 - Decibels.FromPower(0.75 + 0.25 * Decibels.ToPower(-1)),
            JsonElement.Parse(run.Output).GetProperty("ray_scale_db").GetDouble(),
            1e-9
        );
        Assert.Equal(
            Rows("m.jsonl")[150].GetProperty("bit_errors").GetInt32(),
            (await Json("inspect m.jsonl --frame 150")).GetProperty("bit_errors").GetInt32()
        );

        (await Ghclink($"sweep {Link} --precision 0.001 --out s.csv")).Succeeded();
        Assert.All(["fading", "doppler"], column => Assert.Empty(Links.Table(In("s.csv")).Single()[column]));
        Assert.Equal(
            Rows("m.jsonl").Sum(row => row.GetProperty("bit_errors").GetInt32()),
            Links.Table(In("s.csv")).Single().Number("bit_errors")
        );
    }

    /// <summary>
    /// At this Doppler one draw hardly moves. Each interval should hold the mean of all with 95%, and 4 misses among
    /// 12 then have a chance of 0.002.
    /// </summary>
    [Theory]
    [InlineData("--snr 8", "ber")]
    [InlineData("--snr 5 --mcs 10", "bler")]
    public async Task A_sweep_on_CDL_draws_enough_rays_for_its_interval(string options, string rate)
    {
        (
            await Ghclink(
                $"sweep {Cdl} {options} --antennas 2 --delay 1 --doppler-hz 0.1 --seed 1:12 --max-bits 1M --out s.csv"
            )
        ).Succeeded();
        var rows = Links.Table(In("s.csv")).ToArray();
        double mean = rows.Average(row => row.Number(rate));
        Assert.InRange(
            rows.Count(row => row.Number($"{rate}_low") <= mean && mean <= row.Number($"{rate}_high")),
            9,
            12
        );
        Assert.All(rows, row => Assert.InRange(row.Number($"{rate}_high") / mean, 0, 3));
    }

    [Fact]
    public async Task Over_the_sample_s_satellite_pass_a_tone_stays_within_a_hertz_of_theory()
    {
        const double Rate = 20e3,
            Carrier = 400e6,
            Earth = 6_371e3,
            Orbit = Earth + 600e3;
        Outcome pass = await Finish(StartProgram("dotnet", [Repo.Built("samples/LowOrbitPass", "LowOrbitPass")]));
        Save("pass.csv", pass.Succeeded().Output);
        double seconds = double.Parse(
            pass.Output.TrimEnd().Split('\n')[^1].Split(',')[0],
            CultureInfo.InvariantCulture
        );
        Save("tone.cs8", [.. Enumerable.Range(0, (int)(2 * Rate * (seconds + 1))).Select(n => (byte)(n % 2 * 100))]);
        Outcome run = await Ghclink(
            "channel --input tone.cs8 --sample-rate 20k --rays pass.csv --carrier-frequency 400M "
                + "--snr 200 --output heard.cf32"
        );
        Assert.Contains("the ray file has ended", run.Succeeded().Error);

        float[] heard = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(In("heard.cf32"))).ToArray();
        Assert.Equal(2 * Rate * seconds, heard.Length);
        double turning = Math.Sqrt(3.986004418e14 / Math.Pow(Orbit, 3));
        for (int n = 400; n < heard.Length / 2 - 1; n += 997)
        {
            (double sin, double cos) = Math.SinCos(turning * ((n + 0.5) / Rate - seconds / 2));
            double receding =
                    Earth * Orbit * turning * sin / Math.Sqrt(Earth * Earth + Orbit * Orbit - 2 * Earth * Orbit * cos),
                turned =
                    (
                        new Complex(heard[2 * n + 2], heard[2 * n + 3]) / new Complex(heard[2 * n], heard[2 * n + 1])
                    ).Phase;
            Assert.Equal(-Carrier * receding / 299_792_458, turned / Math.Tau * Rate, 0.1);
        }
    }
}
