using System.Text.Json;

namespace GhcLink.Tests.Cli;

public sealed class CodedRunTests : Scratch
{
    private const string Run = "run --rate max --sample-rate 2M --frame-symbols 128 --snr 6 --harq 2";

    private static readonly string[] Figures =
    [
        "blocks",
        "block_errors",
        "given_up_blocks",
        "bler",
        "bler_low",
        "bler_high",
        "residual_bler",
        "spectral_efficiency",
        "goodput_mbps",
        "throughput_share",
        "mean_mcs",
        "mean_iterations",
    ];

    [Theory, InlineData("m.jsonl", "--mcs auto"), InlineData("m.csv", "--mcs 10 --mcs-table 2 --csi pilots")]
    [Trait("Speed", "Slow")]
    public async Task Inspect_gives_the_figures_of_the_summary_with_or_without_the_record(string file, string options)
    {
        JsonElement summary = await Json($"{Run} {options} --frames 600 --metrics {file}");
        Assert.Equal(!options.Contains("auto"), summary.TryGetProperty("throughput_share", out _));
        Assert.Equal(FiguresOf(summary), FiguresOf(await Json($"inspect {file}")));
        File.Delete(In($"{file}.run.json"));
        JsonElement bare = await Json($"inspect {file}");
        Assert.Equal(FiguresOf(summary), FiguresOf(bare));
        Assert.Equal(FiguresOf(summary), FiguresOf(bare.GetProperty("segments")[0]));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Segments_bursts_and_the_worst_frames_go_by_the_blocks_in_the_rows()
    {
        Save("c.json", """{ "mcs": 16, "changes": [{ "frame": 300, "mcs": "auto", "target-bler": 0.3 }] }""");
        JsonElement summary = await Json($"{Run} --config c.json --frames 600 --metrics m.jsonl"),
            report = await Json("inspect m.jsonl");
        JsonElement[] rows = Rows("m.jsonl");
        bool Failed(int frame) => frame >= 0 && !rows[frame].GetProperty("block_ok").GetBoolean();

        Assert.Equal(
            rows[300..].Sum(row => row.GetProperty("delivered_bits").GetInt32()) / (300 * 128 / 2.0),
            summary.GetProperty("segments")[1].GetProperty("goodput_mbps").GetDouble(),
            1e-9
        );
        Assert.Equal(summary.GetProperty("segments").GetRawText(), report.GetProperty("segments").GetRawText());
        Assert.Equal(
            Enumerable.Range(0, 600).Count(frame => Failed(frame) && !Failed(frame - 1)),
            report.GetProperty("bursts").GetProperty("count").GetInt32()
        );
        Assert.InRange(600 * report.GetProperty("outage").GetDouble(), 1, Enumerable.Range(0, 600).Count(Failed));
        Assert.True(report.GetProperty("worst")[0].GetProperty("given_up").GetBoolean());
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_frame_error_rate_of_a_payload_is_the_share_of_its_blocks_that_came_out_damaged()
    {
        Save("in.bin", Plain.Bytes(10_000));
        JsonElement summary = await Json($"{Run} --mcs 20 --input in.bin --output out.bin --metrics m.jsonl");
        int size = Rows("m.jsonl")[0].GetProperty("block_bits").GetInt32() / 8;
        byte[][] Blocks(string file) => [.. File.ReadAllBytes(In(file)).Chunk(size)];
        double share = Blocks("in.bin").Zip(Blocks("out.bin"), (a, b) => a.SequenceEqual(b) ? 0 : 1).Average();
        Assert.InRange(share, 0.01, 0.99);
        Assert.Equal(share, summary.GetProperty("frame_error_rate").GetDouble(), 1e-12);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task What_has_no_meaning_in_a_coded_link_is_refused()
    {
        Save("in.bin", Plain.Bytes(100));
        (await Ghclink("run --mcs 5 --input in.bin --tap payload-llr=a.f32")).Refused("payload-llr", "uncoded");
        (await Ghclink("codebook --mcs auto")).Refused("--mcs", "give a number");
        Assert.Contains("BER, 64-QAM", (await Ghclink("codebook --mcs 20")).Succeeded().Output);
    }

    private static double?[] FiguresOf(JsonElement json) =>
        Array.ConvertAll<string, double?>(
            Figures,
            name => json.TryGetProperty(name, out JsonElement value) ? Math.Round(value.GetDouble(), 6) : null
        );
}
