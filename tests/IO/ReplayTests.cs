using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;
using GhcLink.Tx;

namespace GhcLink.Tests.IO;

public sealed class ReplayTests : Scratch
{
    private const int Frames = 900;

    /// <summary>Each seed is a run with its own mix of settings, changes, files and first frame.</summary>
    [Theory, InlineData(false, 40), InlineData(true, 16)]
    [Trait("Speed", "Slow")]
    public async Task Frames_of_random_runs_replay_from_what_was_stored(bool coded, int seeds)
    {
        Save("b.json", CodebookFile.Format(Codebooks.Create("nr", 4)));
        Save("h.cf32", Plain.AsBytes([.. Plain.Bytes(8 * 2000).Select(value => value / 100f - 1.28f)]));
        Save("in.bin", Plain.Bytes(20_011));
        Save("in.wav", Wavs.Riff(Wavs.Format(24), Wavs.Chunk("data", Plain.Bytes(20_010))));
        for (int seed = 0; seed < seeds; seed++)
        {
            var random = new Random(seed);
            PayloadFile? payload = Pick<PayloadFile?>(random, null, new(In("in.bin"), false), new(In("in.wav"), true));
            string metrics = In(Pick(random, "m.csv", "m.jsonl")),
                json = JsonSerializer.Serialize(RandomConfig(random, coded));
            RunConfig config = ConfigFile.Read(Save("c.json", json)).Build(_ => { });
            long frames = await Store(config, payload, metrics);

            long first = config.Run.StartFrame;
            long[] chosen = [first, first + frames - 1, .. config.Changes.Select(change => change.Frame + 3)];
            foreach (long frame in chosen.Where(frame => frame >= first && frame < first + frames))
            {
                Exception? error = await Record.ExceptionAsync(() => Replayed(metrics, frame));
                Assert.True(error is null, $"Seed {seed}, {payload}, {json}: {error?.Message}");
            }
        }
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_frame_replays_when_the_carrier_was_measured_on_the_payload_before_it()
    {
        Save("in.bin", Plain.Bytes(508 * 4000));
        (
            await Ghclink(
                "run --codebook ghc-tracking --csi pilots --predictor adaptive --carrier-offset 50 --snr 12 --rate max --input in.bin --output out.bin --metrics m.jsonl"
            )
        ).Succeeded();
        foreach (long frame in (long[])[0, 300, 3500])
        {
            await Replayed(In("m.jsonl"), frame);
        }

        Assert.Equal(
            Rows("m.jsonl")[3500].GetProperty("beam_share").GetDouble(),
            (await Json("inspect m.jsonl --frame 3500")).GetProperty("beam_share").GetDouble()
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_frame_does_not_need_the_file_of_a_later_change()
    {
        Save("b.json", CodebookFile.Format(Codebooks.Create("nr", 4)));
        Save("c.json", """{ "frames": 9, "rate": "max", "changes": [{ "frame": 5, "codebook": "b.json" }] }""");
        await Store(ConfigFile.Read(In("c.json")).Build(Assert.Fail), null, In("m.csv"));
        File.Delete(In("b.json"));
        (await Ghclink("inspect m.csv --frame 4")).Succeeded();
        (await Ghclink("inspect m.csv --frame 5")).Refused("b.json", "is gone");
    }

    [Fact]
    public async Task Frames_replay_after_a_live_change_to_a_delay_that_reaches_past_the_lead_in()
    {
        Save("c.json", """{ "start-frame": 5000, "frames": 400, "delay": 2, "rate": "max" }""");
        await StoreWithLiveChange(new() { ["delay"] = new("300", "delay") });
        Assert.Equal("", Links.Table(In("m.csv")).ElementAt(297)["feedback_frame"]);
        for (long frame = 5200; frame < 5400; frame += 20)
        {
            await Replayed(In("m.csv"), frame);
        }
    }

    [Fact]
    public async Task Frames_replay_after_a_live_change_to_HARQ_and_an_adaptive_MCS()
    {
        Save("c.json", """{ "start-frame": 700, "frames": 300, "mcs": 20, "snr": 8, "frame-symbols": 64 }""");
        await StoreWithLiveChange(new() { ["mcs"] = new("auto", "mcs"), ["harq"] = new("4", "harq") });
        Assert.Contains(Links.Table(In("m.csv")), row => row["transmission"] == "2");
        for (long frame = 700; frame < 1000; frame += 23)
        {
            await Replayed(In("m.csv"), frame);
        }
    }

    [Theory, InlineData("mcs", "9"), InlineData("transmission", "3"), InlineData("block_ok", "false")]
    public async Task A_row_with_another_block_does_not_match_its_replay(string field, string value)
    {
        Save("c.json", """{ "frames": 1, "rate": "max", "mcs": 4, "snr": 40 }""");
        await Store(ConfigFile.Read(In("c.json")).Build(Assert.Fail), null, In("m.jsonl"));
        JsonNode row = JsonNode.Parse(File.ReadAllText(In("m.jsonl")))!;
        row[field] = JsonNode.Parse(value);
        Save("m.jsonl", row.ToJsonString());
        var error = await Assert.ThrowsAsync<InvalidInputException>(() => Replayed(In("m.jsonl"), 0));
        Assert.Contains($"another {field}", error.Message);
    }

    [Fact]
    public void Only_a_replay_starts_past_the_limit() =>
        Assert.Throws<InvalidInputException>(() => new Link(null, new() { StartFrame = 1_000_000_000_000_001 }));

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    private static Dictionary<string, object?> RandomConfig(Random random, bool coded)
    {
        object? Any(params object?[] choices) => Pick(random, choices);
        string fading = Pick(random, "jakes", "jakes", "block", "none", "trace");

        // A coded run with HARQ leads in from the last restart, so a start just after one is quick.
        long late = coded ? (1L << 40) + 100 : SettingTable.MaxStartFrame;
        long start = fading == "trace" ? Pick(random, 0, 1500) : Pick(random, 0, 700, late);
        string predictor = fading == "block" ? "none" : Pick(random, "wiener", "adaptive");
        Dictionary<string, object?> Live() =>
            new()
            {
                ["codebook"] = Any(null, null, "b.json", "dft", "ghc-weighted", "ghc-tracking"),
                ["power"] = Any(null, null, "paper", "equal"),
                ["qam"] = coded ? null : Any(null, "qpsk", 64),
                ["mcs"] = coded ? Any("auto", "auto", 4, 20) : null,
                ["mcs-table"] = coded ? Any(null, 1, 2) : null,
                ["harq"] = coded ? Any(null, 1, 4) : null,
                ["target-bler"] = coded ? Any(null, 0.3) : null,
                [coded ? "snr" : Pick(random, "snr", "ebn0")] = Any(null, -90, "7.5dB", 250),
                ["doppler-hz"] = Any(null, 0, 33.3, "0.2k"),
                ["delay"] = Any(null, 1, 5, 40),
                ["predictor"] = Any(null, "none", predictor),
                ["feedback-ber"] = Any(null, 0.05),
                ["carrier-offset"] = Any(null, null, 90),
                ["feedback-trust"] = Any(null, "auto", 0.5),
            };
        Dictionary<string, object?> Change(int _) => new(Live()) { ["frame"] = start + random.Next(Frames) / 50 * 50 };
        return new(Live())
        {
            [fading == "trace" ? "channel-trace" : "fading"] = fading == "trace" ? "h.cf32" : fading,
            ["start-frame"] = start,
            ["frames"] = Frames,
            ["frame-symbols"] = coded ? 256 : 66,
            ["iterations"] = coded ? 4 : null,
            ["rate"] = Any("max", "1.2345G"),
            ["seed"] = Any(1, ulong.MaxValue, (1UL << 53) + 1),
            ["csi"] = Any("perfect", "pilots"),
            ["changes"] = Enumerable.Range(0, random.Next(5)).Select(Change).ToList(),
        };
    }

    private static async Task<long> Store(RunConfig config, PayloadFile? payload, string metrics)
    {
        RunRecord.Write(RunRecord.PathBeside(metrics), config, payload);
        using var writer = new MetricsWriter(File.Create(metrics), MetricsWriter.FormatOf(metrics));
        PayloadRoute? route =
            payload is null ? null
            : payload.IsAudio ? new AudioPayload(payload.Path, Assert.Fail).Route(() => null)
            : new PayloadRoute(File.OpenRead(payload.Path), null);
        using Stream? input = route?.Input;
        Link link = config.CreateLink().Observe(writer.Write);
        return (await (route is null ? link : link.Carry(route)).RunAsync()).Frames;
    }

    /// <summary>Runs c.json into m.csv, and makes the change when the first frame is out.</summary>
    private async Task StoreWithLiveChange(SettingValues values)
    {
        RunConfig config = ConfigFile.Read(In("c.json")).Build(Assert.Fail);
        ScheduledChange change = Scenario.Change(0, values, config, Assert.Fail);
        Link link = config.CreateLink();
        link.Observe(
            (in metrics, _) =>
                change =
                    metrics.Frame == config.Run.StartFrame ? change with { Frame = link.Change(change.Apply) } : change
        );
        using (var writer = new MetricsWriter(File.Create(In("m.csv")), MetricsFormat.Csv))
        {
            await link.Observe(writer.Write).RunAsync();
        }

        RunRecord.Write(RunRecord.PathBeside(In("m.csv")), config.With(change), null);
    }

    /// <summary>A replay throws unless its frame matches the stored row.</summary>
    private static async Task Replayed(string metrics, long frame)
    {
        RunRecord record = RunRecord.Read(RunRecord.PathBeside(metrics));
        using var reader = new MetricsReader(metrics, Assert.Fail);
        await Replay.RunAsync(record.Config.Build(_ => { }, frame), record.Payload, reader.Find(frame)!.Value, metrics);
    }
}
