using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Cli;

/// <summary>
/// A run from frame 1000 with a delay of 2 is changed to a delay of 40 at once. If that was planned, its lead-in has
/// the reports. If it was live, they were never sent.
/// </summary>
public sealed class LateStartReplayTests : Scratch
{
    [Theory, InlineData(true, true), InlineData(false, true), InlineData(true, false), InlineData(false, false)]
    public async Task The_record_repeats_the_run_and_replays_even_if_it_does_not_say_what_was_live(bool live, bool says)
    {
        var config = new RunConfig
        {
            Link = new() { Delay = 2, FrameSymbols = 64 },
            Run = new() { StartFrame = 1000, Frames = 50 },
        };
        ScheduledChange change = Scenario.Change(1000, new() { ["delay"] = new("40", "test") }, config, Assert.Fail);
        RunConfig stored = live ? config.With(change) : config with { Changes = [change] };
        Link link = (live ? config : stored).CreateLink();
        link.LeadIn();
        if (live)
        {
            Assert.Equal(1000, link.Change(change.Apply));
        }

        using (var rows = new MetricsWriter(File.Create(In("m.jsonl")), MetricsFormat.JsonLines))
        {
            await link.Observe(rows.Write).RunAsync();
        }

        RunRecord.Write(In("m.jsonl.run.json"), stored, payload: null);
        JsonNode record = JsonNode.Parse(File.ReadAllText(In("m.jsonl.run.json")))!;
        JsonObject recorded = record["config"]!["changes"]![0]!.AsObject();
        Assert.Equal(live, (bool)recorded["live"]!);
        Assert.Equal(live, Rows("m.jsonl")[10].GetProperty("feedback_frame").GetRawText() == "null");
        if (says)
        {
            await Json("run --config m.jsonl.run.json --metrics again.jsonl");
            Assert.Equal(Column("m.jsonl"), Column("again.jsonl"));
        }
        else
        {
            recorded.Remove("live");
            Save("m.jsonl.run.json", record.ToJsonString());
        }

        Assert.Equal(
            Column("m.jsonl")[10],
            (await Json("inspect m.jsonl --frame 1010")).GetProperty("precoder").GetInt32()
        );
    }

    private int[] Column(string file) => [.. Rows(file).Select(row => row.GetProperty("precoder").GetInt32())];
}
