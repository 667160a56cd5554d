using System.Text.Json;
using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class UserStageTests : Scratch
{
    private static readonly LinkSettings Small = new() { FrameSymbols = 16, SnrDb = 5 };

    [Fact]
    public void Stages_are_placed_by_name_and_no_two_share_one()
    {
        IStage<Frame> nothing = Stage.From<Frame>(_ => { });
        StageList stages = new Link()
            .Stages.InsertAfter("noise", nothing)
            .InsertAfter(LinkStage.Noise, nothing)
            .InsertAfter("custom", new NoiseSource(2))
            .InsertAfter("noise", nothing, "metrics");
        Assert.Equal(
            ["channel", "noise", "custom", "NoiseSource", "custom-2", "metrics-2", "receiver"],
            stages.Names.Skip(5).Take(7)
        );
        Assert.Contains(
            "delay-line",
            Assert.Throws<ArgumentException>(() => stages.InsertAfter("nose", nothing)).Message
        );
    }

    [Theory, InlineData("rows.jsonl", MetricsFormat.JsonLines), InlineData("rows.csv", MetricsFormat.Csv)]
    [Trait("Speed", "Slow")]
    public async Task A_stage_s_metrics_reach_the_rows_and_inspect(string name, MetricsFormat format)
    {
        var measure = Stage.From<Frame>(frame =>
        {
            frame.SetMetric("third", frame.Index / 3.0);
            if (frame.Index % 5 == 4)
            {
                frame.SetMetric("rare", -frame.Index);
            }
        });
        using (
            var writer = new MetricsWriter(File.Create(In(name)), format)
            {
                CustomColumns = ["rare"],
                WithChannel = true,
            }
        )
        {
            await new Link(Small, new() { Frames = 10 })
                .InsertAfter(LinkStage.Noise, measure)
                .Observe(writer.Write)
                .RunAsync();
        }

        JsonElement summary = await Json($"inspect {name}");
        Assert.Equal(
            [
                ("rare", """{"frames":2,"mean":-6.5,"min":-9,"max":-4}"""),
                ("third", """{"frames":10,"mean":1.5,"min":0,"max":3}"""),
            ],
            summary.GetProperty("custom").EnumerateObject().Select(each => (each.Name, each.Value.GetRawText())).Order()
        );
        Assert.All(summary.GetProperty("worst").EnumerateArray(), row =>
            Assert.Equal(row.GetProperty("frame").GetDouble() / 3, row.GetProperty("third").GetDouble())
        );
        Assert.Matches(@"rare +mean -6.5, from -9 to -4, in 2 frames", (await Ghclink($"inspect {name}")).Output);
    }

    [Theory, InlineData("late", "CustomColumns"), InlineData("snr_db", "another"), InlineData("Two words", "papr_db")]
    public async Task A_metric_that_cannot_be_stored_is_an_error(string name, string advice)
    {
        using var writer = new MetricsWriter(Stream.Null, MetricsFormat.Csv);
        Link link = new Link(Small, new() { Frames = 10 })
            .InsertAfter(
                LinkStage.Noise,
                Stage.From<Frame>(frame => frame.SetMetric(frame.Index < 5 ? "fine" : name, 1))
            )
            .Observe(writer.Write);
        Assert.Contains(advice, (await Record.ExceptionAsync(() => link.RunAsync())).Message);
    }

    [Fact]
    public void In_a_sweep_a_stage_changes_the_BER_as_theory_says_on_any_number_of_threads()
    {
        // A second noise source costs 3.01 dB. The counter has state, which must not depend on the threads.
        static void Add(StageList stages)
        {
            int seen = 0;
            stages
                .InsertAfter(LinkStage.Noise, new NoiseSource(1))
                .InsertAfter(LinkStage.Counter, Stage.From<Frame>(frame => frame.SetMetric("seen", ++seen)))
                .InsertAfter(
                    LinkStage.Counter,
                    Stage.From<Frame>(frame => frame.SetMetric("symbols", frame.SymbolCount))
                );
        }

        var point = new LinkSettings
        {
            Fading = FadingKind.Block,
            SnrDb = 13,
            FrameSymbols = 100,
        };
        SweepResult Run(int threads) =>
            BerSweep.Run(
                [point],
                new()
                {
                    Stages = Add,
                    Precision = 0.02,
                    Threads = threads,
                }
            )[0];
        SweepResult result = Run(1);

        Plain.AssertRatio(new LinkTheory().Ber(point with { SnrDb = 13 - 3.0103 })!.Value, result.Ber.Ber, 0.04);
        Assert.Equal((null, 100), (result.Theory, result.Custom["symbols"]));
        Assert.Equal(result, Run(3));
    }
}
