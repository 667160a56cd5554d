using System.Text.Json;
using GhcLink.Channel;
using GhcLink.IO;
using GhcLink.Tests.IO;

namespace GhcLink.Tests.Cli;

public sealed class WidebandCommandTests : Scratch
{
    private const int Length = 40_000;

    private readonly Complex[][] sent =
    [
        .. Enumerable.Range(1, 2).Select(seed => Plain.Gaussians(new Random(seed), Length)),
    ];

    public WidebandCommandTests()
    {
        foreach ((string name, Complex[] samples) in ((string[])["a.cf32", "b.cf32"]).Zip(sent))
        {
            using IqWriter writer = IqWriter.Create(In(name));
            writer.Write(Plain.Planes(samples));
        }
    }

    [Fact]
    public async Task Each_output_is_one_antenna_of_the_library_channel()
    {
        const string Options =
            "channel --input a.cf32 --input b.cf32 --sample-rate 30.72M --profile tdlc300-400 --mimo-correlation medium --snr 10 --seed 3";
        JsonElement summary = await Json($"{Options} --output x.cf32 --output y.cf32");
        await Json($"{Options} --output both.cf32 --rx-antennas 2");
        Complex[][] expected = new WidebandChannel(
            new()
            {
                SampleRate = 30.72e6,
                Inputs = 2,
                Outputs = 2,
                Profile = DelayProfile.Standard("TDLC300"),
                DopplerHz = 400,
                Correlation = new(0.3, 0.9),
                NoiseVariance = 0.1,
                Seed = 3,
            }
        ).Through(sent);
        Plain.AssertClose(expected[0], Read("x.cf32"));
        Plain.AssertClose(expected[1], Read("y.cf32"));
        Assert.Equal(
            Read("x.cf32").Zip(Read("y.cf32")).SelectMany(pair => (Complex[])[pair.First, pair.Second]),
            Read("both.cf32")
        );
        Assert.Equal(16, summary.GetProperty("latency_samples").GetInt32());
    }

    [Fact]
    public async Task A_scenario_acts_at_its_sample_and_the_summary_repeats_the_run_at_any_pace()
    {
        Save("p.csv", "delay_us,power_db\n3,0");
        Save(
            "s.json",
            """[{"time": "20ms", "snr": 0, "qam": 4}, {"frame": 30, "snr": 300, "doppler-hz": 9}, {"frame": 99, "snr": 1}]"""
        );
        Outcome outcome = await Ghclink(
            "channel --input a.cf32 --output x.cf32 --sample-rate 1M --frame-symbols 1000 --profile p.csv --fading none --snr 300 --reference-power 2 --scenario s.json --json"
        );
        Assert.Contains("left out: qam", outcome.Succeeded().Error);
        Assert.Contains("before 1 of its 3 changes", outcome.Error);
        double[] noise = [.. Read("x.cf32").Zip([0, 0, 0, .. sent[0]], (y, x) => (y - x).Power())];
        Assert.Equal(
            (20_000, 29_999),
            (Array.FindIndex(noise, power => power > 1e-9), Array.FindLastIndex(noise, power => power > 1e-9))
        );
        Plain.AssertRatio(2, noise[20_000..30_000].Average(), 0.04);

        await Json($"channel --input a.cf32 --output y.cf32 --rate 300k --config {Save("c.json", outcome.Output)}");
        Assert.Equal(Read("x.cf32"), Read("y.cf32"));
    }

    [Fact]
    public async Task The_tail_brings_out_the_end_and_annotations_follow_the_latency()
    {
        File.Copy(In("a.cf32"), In("in.sigmf-data"));
        Save(
            "in.sigmf-meta",
            """{"global": {"core:datatype": "cf32_le", "core:sample_rate": 1e6}, "annotations": [{"core:sample_start": 39990, "core:sample_count": 10}]}"""
        );
        Save("p.csv", "delay_ns,power_db\n0,0\n2500,-200");
        await Json("channel --input in --output out.sigmf-meta --profile p.csv --fading none --snr 300 --tail");
        Plain.AssertClose(sent[0], Read("out")[16..(16 + Length)]);
        JsonElement note = JsonElement.Parse(File.ReadAllText(In("out.sigmf-meta"))).GetProperty("annotations")[0];
        Assert.Equal(
            (40_006, 10),
            (note.GetProperty("core:sample_start").GetInt32(), note.GetProperty("core:sample_count").GetInt32())
        );
    }

    [Fact]
    public async Task A_recording_repeats_its_run_and_a_summary_keeps_its_hertz_at_another_rate()
    {
        JsonElement first = await Json("channel --input a.cf32 --output x.sigmf-meta --sample-rate 2M --profile EVA70");
        await Json("channel --input a.cf32 --output y.cf32 --config x.sigmf-meta");
        Assert.Equal(Read("x"), Read("y.cf32"));
        Save("c.json", first.GetRawText());
        Outcome faster = await Ghclink("channel --input a.cf32 --output z.cf32 --config c.json --sample-rate 4M");
        Assert.Contains("Doppler: 70 Hz", faster.Succeeded().Error);
    }

    [Fact]
    public async Task What_came_before_a_bad_sample_is_written()
    {
        File.AppendAllBytes(In("a.cf32"), Plain.AsBytes([float.NaN, 0]));
        Outcome outcome = await Ghclink("channel --input a.cf32 --output x.cf32");
        Assert.Equal(2, outcome.ExitCode);
        Assert.Contains($"sample {Length} is NaN", outcome.Error);
        Assert.InRange(Read("x.cf32").Length, Length - 8192, Length);
    }

    [Theory]
    [InlineData("--profile EVA", "--sample-rate"), InlineData("--rate real", "--sample-rate")]
    [InlineData("--rate 1M --profile TDL-F", "TDLC300"), InlineData("--rate 1M --profile TDL-A", "--delay-spread")]
    [
        InlineData("--rate 1M --profile EVA --delay-spread 1us", "fixed"),
        InlineData("--delay-spread 1us", "needs a profile")
    ]
    [InlineData("--rate 1M --profile TDL-A --delay-spread 30", "in seconds"), InlineData("--rx-antennas 5", "1 to 4")]
    [
        InlineData("--rate 1M --profile EVA70 --doppler-hz 5", "states a Doppler"),
        InlineData("--output y.cf32 --rx-antennas 3", "2 outputs")
    ]
    [
        InlineData("--rate 1M --doppler-hz 501k", "0 to 500000 Hz"),
        InlineData("--hold --doppler 2", "while gains hold")
    ]
    [
        InlineData("--fading none --mimo-correlation high", "only to jakes"),
        InlineData("--rate 1M --profile EVA --k-factor 3", "flat")
    ]
    [InlineData("--output x.cf32", "x.cf32")]
    [Trait("Speed", "Slow")]
    public async Task Bad_options_are_refused_before_anything_is_written(string options, string words)
    {
        (await Ghclink($"channel --input a.cf32 --output x.cf32 {options}")).Refused(words);
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [Fact]
    public async Task The_link_refuses_a_config_that_holds_its_gains() =>
        (await Ghclink($"run --frames 1 --config {Save("c.json", """{"hold": true}""")}")).Refused(
            "hold",
            "not to the link"
        );

    private Complex[] Read(string name) => IqReaderTests.ReadAll(In(name));
}
