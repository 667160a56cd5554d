using System.Diagnostics;
using GhcLink.Cli;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Cli;

public sealed class LeadInProgressTests : Scratch
{
    [Theory]
    [InlineData(0, 0), InlineData(7, 7), InlineData(1000, 30)]
    public void A_link_counts_the_frames_of_its_lead_in(long start, long frames)
    {
        var link = new Link(new() { Delay = 30 }, new() { StartFrame = start });
        Assert.Equal((0, frames), (link.LeadInDone, link.LeadInFrames));
        link.LeadIn();
        Assert.Equal(frames, link.LeadInDone);
    }

    [Fact]
    public void The_line_gives_the_time_left_and_a_short_lead_in_has_none()
    {
        Assert.Equal("lead-in: 100 of 900 frames in 30 s, about 4 min left", LeadInProgress.Line((100, 900), 30));
        Assert.Null(LeadInProgress.Line((100, 900), 1));
        Assert.Null(LeadInProgress.Line((0, 0), 30));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Run_and_inspect_show_a_lead_in_that_takes_many_minutes()
    {
        const string Link = "--preset nr-100mhz --rate max";
        (await Ghclink($"run {Link} --frames 1 --metrics m.jsonl")).Succeeded();

        // Only a run as long as the lead-in could really write this row.
        string row = File.ReadAllText(In("m.jsonl"));
        Save("m.jsonl", row.Replace("\"frame\":0,", "\"frame\":65000,", StringComparison.Ordinal));
        foreach (string command in new[] { $"run {Link} --start-frame 65000", "inspect m.jsonl --frame 65000" })
        {
            Process tool = Start(command);
            string? line = await tool.StandardError.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2));
            tool.Kill();
            Assert.Matches(@"^lead-in: [\d,]+ of 65,00[01] frames in ", line);
        }
    }
}
