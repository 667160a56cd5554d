using System.Text;
using System.Text.Json;
using System.Xml.Linq;

namespace GhcLink.Tests.Cli;

public sealed class InspectCommandTests : Scratch
{
    private const string Scenario = """
        { "changes": [
            { "time": "1.088s", "qam": 64, "delay": 20, "doppler": 0.005 },  // frame 1000
            { "frame": 900, "snr": 15 },
            { "frame": 2000, "codebook": "dft", "qam": "qpsk", "ebn0": 3 },
        ] }
        """;

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_summary_is_what_the_rows_add_up_to()
    {
        JsonElement run = await Json("run --frames 6000 --rate max --snr 17 --metrics m.jsonl"),
            summary = await Json("inspect m.jsonl --worst 3 --outage-snr 14");
        JsonElement[] rows = Rows("m.jsonl");
        double[] Column(string name) => [.. rows.Select(row => row.GetProperty(name).GetDouble())];
        int[] bursts =
        [
            .. string.Concat(Column("bit_errors").Select(errors => errors > 0 ? 'x' : ' '))
                .Split(' ', StringSplitOptions.RemoveEmptyEntries)
                .Select(burst => burst.Length),
        ];

        Assert.All(
            (string[])["frames", "bits", "bit_errors", "ber_low", "ber_high"],
            name => Assert.Equal(run.GetProperty(name).GetDouble(), summary.GetProperty(name).GetDouble())
        );
        Assert.Equal(Column("snr_db").Count(snr => snr < 14) / 6000.0, summary.GetProperty("outage").GetDouble());
        Assert.Equal(
            (bursts.Length, bursts.Max()),
            (
                summary.GetProperty("bursts").GetProperty("count").GetInt32(),
                summary.GetProperty("bursts").GetProperty("longest_frames").GetInt32()
            )
        );
        Plain.AssertRatio(
            Column("latency_us").Order().ElementAt(5399),
            summary.GetProperty("latency_us").GetProperty("p90").GetDouble(),
            0.006
        );
        Assert.Equal(
            Column("precoder").CountBy(index => index).OrderBy(use => use.Key).Select(use => use.Value),
            summary.GetProperty("precoder_use").EnumerateArray().Select(count => count.GetInt32())
        );
        Assert.Equal(
            Column("bit_errors").OrderDescending().Take(3),
            summary.GetProperty("worst").EnumerateArray().Select(row => row.GetProperty("bit_errors").GetDouble())
        );
    }

    [Theory, InlineData("m.jsonl"), InlineData("m.csv")]
    [Trait("Speed", "Slow")]
    public async Task A_cut_last_line_is_left_out_and_other_damage_is_named(string name)
    {
        await Json($"run --frames 50 --rate max --metrics {name}");
        string text = File.ReadAllText(In(name));
        Save(name, text[..^30]);
        Outcome cut = (await Ghclink($"inspect {name} --json")).Succeeded();
        Assert.Contains("cut short", cut.Error);
        Assert.Equal(49, JsonElement.Parse(cut.Output).GetProperty("frames").GetInt32());

        Save(name, text[..^30] + "\n" + text.Split('\n')[^2] + "\n");
        (await Ghclink($"inspect {name}")).Refused($"{name} line 5");
    }

    [Theory, InlineData("\r\n"), InlineData("\r")]
    [Trait("Speed", "Slow")]
    public async Task A_CSV_saved_again_by_a_spreadsheet_gives_the_same_summary(string lineEnd)
    {
        await Json("run --frames 300 --rate max --snr 12 --metrics m.csv");
        string expected = (await Ghclink("inspect m.csv")).Succeeded().Output;
        string european = File.ReadAllText(In("m.csv"))
            .Replace(',', ';')
            .Replace('.', ',')
            .Replace("\n", lineEnd)
            .Replace("snr_db", "\"SNR_DB\"");
        Save("m.csv", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(european + ";;;\r\n")]);
        Assert.Equal(expected, (await Ghclink("inspect m.csv")).Succeeded().Output);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_replayed_frame_has_the_recorded_counts_with_pilots_prediction_a_scenario_and_a_payload()
    {
        Save("scenario.json", Scenario);
        Save("payload.bin", Plain.Bytes(3_000_000));
        await Json(
            "run --rate max --start-frame 40 --snr 12 --codebook ghc-weighted --csi pilots --predictor wiener --feedback-ber 0.001 "
                + "--scenario scenario.json --input payload.bin --metrics m.jsonl"
        );
        JsonElement[] rows = Rows("m.jsonl");
        Assert.Equal(
            [0, 1, 1, 2, 3],
            ((int[])[899, 900, 999, 1000, 2000]).Select(frame => rows[frame - 40].GetProperty("segment").GetInt32())
        );

        foreach (JsonElement row in (JsonElement[])[rows[0], rows[965], rows[1500], rows[1970], rows[^1]])
        {
            JsonElement replayed = await Json(
                $"inspect m.jsonl --frame {row.GetProperty("frame")} --plot f.svg --force"
            );
            Assert.All(
                (string[])["frame", "precoder", "feedback_frame", "bits", "bit_errors", "symbol_errors"],
                name => Assert.Equal(row.GetProperty(name).GetRawText(), replayed.GetProperty(name).GetRawText())
            );
            Assert.Contains($"Frame {row.GetProperty("frame")}", XDocument.Load(In("f.svg")).Root!.Value);
        }

        Save("payload.bin", Plain.Bytes(3_000_000, seed: 2));
        (await Ghclink("inspect m.jsonl --frame 100")).Refused("has changed since the run");
        File.Delete(In("payload.bin"));
        (await Ghclink("inspect m.jsonl --frame 100")).Refused("payload.bin", "is gone");
        (await Ghclink("inspect m.jsonl --frame 39")).Refused("no row for frame 39");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_frame_far_into_a_run_replays_at_once_and_a_lost_trace_or_record_is_named()
    {
        await Json("run --rate max --start-frame 1e12 --frames 10 --snr 5 --metrics far.csv");
        Assert.Equal(
            Links.Table(In("far.csv")).Last().Number("bit_errors"),
            (await Json("inspect far.csv --frame 1000000000009")).GetProperty("bit_errors").GetDouble()
        );
        File.Delete(In("far.csv.run.json"));
        (await Ghclink("inspect far.csv --frame 1000000000009")).Refused("far.csv.run.json");

        Save("h.cf32", Plain.AsBytes([.. Enumerable.Repeat(0.7f, 8 * 20)]));
        await Json("run --channel-trace h.cf32 --metrics m.csv");
        File.Delete(In("h.cf32"));
        (await Ghclink("inspect m.csv --frame 3")).Refused("h.cf32", "is gone");
        Assert.Equal(20, (await Json("inspect m.csv")).GetProperty("frames").GetInt32());
    }

    [Theory]
    [
        InlineData("[{\"frame\": 5, \"antennas\": 8}]", "change 1: antennas: cannot change during a run"),
        InlineData("[{\"snr\": 5}]", "'frame' or 'time'")
    ]
    [InlineData("[{\"frame\": 9, \"snr\": 1}, {\"frame\": 5, \"delay\": -2}]", "change 2: delay")]
    [Trait("Speed", "Slow")]
    public async Task A_wrong_scenario_is_refused_before_the_run(string json, string message) =>
        (await Ghclink($"run --scenario {Save("s.json", json)}")).Refused(message);
}
