using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace GhcLink.Tests.Cli;

public sealed class DashboardLatenessTests : Scratch
{
    [Fact]
    public void Trouble_is_recent_until_its_count_has_stood_still_and_again_when_it_grows()
    {
        var trouble = new RecentTrouble();
        bool After(long count)
        {
            trouble.Sample(count);
            return trouble.IsRecent;
        }

        Assert.False(After(0));
        Assert.All(Enumerable.Range(0, RecentTrouble.QuietSamples), _ => Assert.True(After(5)));
        Assert.False(After(5));
        Assert.True(After(6));
    }

    [SkippableTheory]
    [InlineData("run", "could not keep up"), InlineData("net --udp 127.0.0.1:0=TARGET", "did not keep up")]
    [Trait("Speed", "Slow")]
    public async Task The_note_on_a_stall_clears_and_the_count_of_late_frames_stays(string command, string note)
    {
        Repo.NeedLinux();
        using var target = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        command = command.Replace("TARGET", $"{target.Client.LocalEndPoint}");
        Process tool = Start($"{command} --rate 200k --dashboard 0");
        var url = new Uri((await tool.StandardError.ReadLineAsync().WaitAsync(Links.Hang))!.Split(' ')[^1]);
        await DashboardApi.WhenAsync(url, "state", state => (long)state["frames"]! > 10);
        await Signal(tool, "STOP");
        await Task.Delay(100);
        await Signal(tool, "CONT");
        await DashboardApi.WhenAsync(url, "state", state => state["notes"]!.ToJsonString().Contains(note));

        // A busy machine could go on making a running link late.
        await DashboardApi.PostAsync(url, "pause", new { paused = true });
        JsonNode cleared = await DashboardApi.WhenAsync(url, "state", state => state["notes"]!.AsArray().Count == 0);
        Assert.True((long)cleared["late_frames"]! > 0);
    }
}
