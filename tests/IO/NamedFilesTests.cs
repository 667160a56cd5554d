using System.Text.Json;
using GhcLink.IO;
using GhcLink.Pipeline;
using GhcLink.Tx;

namespace GhcLink.Tests.IO;

public sealed class NamedFilesTests : Scratch
{
    public NamedFilesTests() => Save("b.json", CodebookFile.Format(Codebooks.Create("nr", 4)));

    [Fact]
    public void A_config_its_changes_and_the_dashboard_share_one_codebook()
    {
        RunConfig config = Build(
            """
            { "codebook": "b.json", "changes": [
                { "frame": 1, "codebook": "dft" }, { "frame": 2, "codebook": "./b.json" }] }
            """
        );
        File.Delete(In("b.json"));
        var timeline = new LinkTimeline(config.Link);
        config.Changes.ToList().ForEach(change => timeline.Schedule(change.Frame, change.Apply));
        Segment[] segments = [.. Enumerable.Range(0, 3).Select(frame => timeline.Begin(frame).Segment)];
        Assert.Equal("dft", segments[1].Codebook.Name);
        Assert.Same(segments[0].Codebook, segments[2].Codebook);

        Link link = config.CreateLink();
        Dashboard dashboard = Cli.LinkOnly.Page(link, config, _ => { });
        dashboard.Answer(["settings"], JsonSerializer.SerializeToElement(new { codebook = "dft" }));
        dashboard.Answer(["settings"], JsonSerializer.SerializeToElement(new { codebook = In("b.json") }));
        Assert.Same(segments[0].Codebook[3], link.Codebook[3]);
    }

    [Theory, InlineData("equal"), InlineData("paper")]
    public async Task Leaving_a_codebook_and_coming_back_within_a_frame_still_drops_its_reports(string power)
    {
        RunConfig config = Build(
            $$"""
            { "codebook": "b.json", "power": "{{power}}", "delay": 2, "frames": 12, "rate": "max", "changes": [
                { "frame": 4, "codebook": "b.json" },
                { "frame": 8, "codebook": "dft" }, { "frame": 8, "codebook": "b.json" }] }
            """
        );
        List<FrameMetrics> frames = await config.CreateLink().StreamAsync().ToListAsync();
        Assert.Equal([0, 1, 8, 9], frames.Where(frame => frame.FeedbackFrame is null).Select(frame => frame.Frame));
    }

    [Fact]
    public void A_sweep_shares_its_files_and_warns_of_each_once()
    {
        Save("h.cf32", Plain.AsBytes([.. Enumerable.Repeat(2f, 80)]));
        List<string> warnings = [];
        List<RunConfig> Expand(params (string Name, string Text)[] lists)
        {
            var values = new SettingValues();
            Array.ForEach(lists, list => values[list.Name] = new SettingValue(list.Text, list.Name, Folder));
            return SettingGrid.Expand(values, 100, warnings.Add);
        }

        Assert.Single(Expand(("codebook", "b.json,./b.json")).DistinctBy(point => point.Link.CustomCodebook));
        List<RunConfig> points = Expand(("codebook", "dft"), ("antennas", "4,8"), ("channel-trace", "h.cf32,./h.cf32"));
        Assert.Contains("mean power is +9.0 dB", Assert.Single(warnings));
        Assert.Equal([10, 10, 5, 5], points.Select(point => point.Link.CustomFading!().Length));
        Assert.All(points, point =>
            Assert.Equal(ChannelTrace.Open(In("h.cf32"), 8).Hash, point.Link.ChannelGroup.ChannelTraceHash)
        );
    }

    private RunConfig Build(string json) => ConfigFile.Read(Save("c.json", json)).Build(Assert.Fail);
}
