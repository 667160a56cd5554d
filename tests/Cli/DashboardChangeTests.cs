using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Cli;

public sealed class DashboardChangeTests
{
    private readonly List<ScheduledChange> recorded = [];

    [Theory]
    [InlineData("""{"snr": 12}""", """{"snr": "12.0"}""", """{"snr": 12.001}""")]
    [InlineData("""{"codebook": "dft"}""", """{"codebook": "DFT", "snr": 20}""", """{"codebook": "dft", "snr": 9}""")]
    [InlineData("""{"qam": 4}""", """{"qam": "qpsk", "gain": 0}""", """{"gain": -1}""")]
    [InlineData("""{"doppler-hz": 33.3}""", """{"doppler-hz": 33.3}""", """{"doppler": 0}""")]
    [InlineData("""{"phase-noise": "-80@1k"}""", """{"phase-noise": "-80@1000"}""", """{"phase-noise": "-81@1k"}""")]
    public void Only_a_value_that_differs_starts_a_new_estimate(string change, string repeat, string another)
    {
        (Link link, Dashboard dashboard) = Create(new RunConfig());
        dashboard.Answer(["settings"], JsonElement.Parse(change));
        LinkSettings inForce = link.Settings;

        dashboard.Answer(["settings"], JsonElement.Parse(repeat));
        Assert.Same(inForce, link.Settings);
        Assert.Single(recorded);

        dashboard.Answer(["settings"], JsonElement.Parse(another));
        Assert.NotSame(inForce, link.Settings);
        Assert.Equal(2, recorded.Count);
    }

    [Theory]
    [InlineData(Waveform.Ofdm, """{"doppler-hz":70}""")]
    [InlineData(default(Waveform), """{"doppler":0.02}""")]
    [InlineData(default(Waveform), """{"qam":64,"snr":9}""")]
    public async Task The_history_marks_a_planned_change_once_and_in_the_units_of_the_page(
        Waveform waveform,
        string change
    )
    {
        var config = new RunConfig
        {
            Link = new() { Waveform = waveform, ResourceBlocks = waveform == Waveform.Ofdm ? 6 : 106 },
            Run = new() { Frames = 4 },
        };
        config = config with { Run = config.CreateLink().Options };
        SettingValues values = Create(config).Page.ReadChange(JsonElement.Parse(change));
        (Link link, Dashboard dashboard) = Create(config.With(Scenario.Change(2, values, config, Assert.Fail)));
        LinkStatus status = await link.RunAsync();
        dashboard.Sample();

        JsonNode history = JsonNode.Parse(dashboard.History.From(0))!;
        Assert.Equal(change, Assert.Single(history["changes"]!.AsArray())!["settings"]!.ToJsonString());
        Assert.Equal((float)status.Segments[^1].Ber.High, (float)history["series"]!["ber_high"]![0]!);
    }

    [Fact]
    public void Theory_that_no_page_has_asked_for_keeps_to_its_share_of_the_time()
    {
        var theory = new TheoryCache(new TwoSecondsAReading());
        LinkSettings[] steps = [.. Enumerable.Range(0, 3).Select(snr => new LinkSettings { SnrDb = snr })];
        Assert.NotNull(theory.BerIfAffordable(steps[0], runSeconds: 1));
        Assert.Null(theory.BerIfAffordable(steps[1], runSeconds: 2));
        Assert.Equal(Assert.NotNull(theory.Ber(steps[1])), theory.BerIfAffordable(steps[1], runSeconds: 3));
        Assert.NotNull(theory.BerIfAffordable(steps[2], runSeconds: 200));
    }

    private (Link Link, Dashboard Page) Create(RunConfig config)
    {
        Link link = config.CreateLink();
        return (link, LinkOnly.Page(link, config, recorded.Add));
    }

    private sealed class TwoSecondsAReading : TimeProvider
    {
        private long now;

        public override long GetTimestamp() => now += 2 * TimestampFrequency;
    }
}
