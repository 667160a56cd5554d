namespace GhcLink.Tests.IO;

public sealed class TraceCommandTests : TraceScratch
{
    public TraceCommandTests() => SaveSigMF("s", Plain.AsBytes(Parts));

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_run_replays_from_a_stem_and_its_metrics_are_a_trace()
    {
        await Json("run --channel-trace s --frame-symbols 16 --rate max --with-channel --metrics m.csv");
        AssertSameAsCf32("m.csv", "the columns 'time_s', 'precoder'");
        Assert.Equal(5000, (await Json("inspect m.csv --frame 5000")).GetProperty("frame").GetInt32());
        File.Delete(In("s.sigmf-meta"));
        (await Ghclink("inspect m.csv --frame 5000")).Refused("is gone");

        await Json("run --frames 3 --metrics plain.csv");
        AssertRefused("plain.csv", "add --with-channel");
    }

    [Theory]
    [InlineData("run --channel-trace s.sigmf-meta --metrics s.sigmf-data")]
    [InlineData("run --channel-trace s --tap rx=s.sigmf-data")]
    [InlineData("sweep --channel-trace s.sigmf-data --out s.sigmf-meta")]
    [InlineData("channel --channel-trace s --input s4.sigmf-meta --output s.sigmf-data")]
    [Trait("Speed", "Slow")]
    public async Task No_output_overwrites_either_file_of_a_trace(string command)
    {
        SaveSigMF("s4", new byte[320]);
        (await Ghclink(command + " --force")).Refused("is also an input");
        AssertSameAsCf32("s");
    }

    [Fact]
    public async Task The_channel_gives_the_same_samples_for_any_format()
    {
        foreach ((string trace, string output) in ((string, string)[])[("h.cf32", "a.cf32"), ("s", "b.cf32")])
        {
            await Json($"channel --channel-trace {trace} --frame-symbols 2 --input s --output {output}");
        }

        Assert.Equal(8 * Frames, new FileInfo(In("a.cf32")).Length);
        Assert.Equal(File.ReadAllBytes(In("a.cf32")), File.ReadAllBytes(In("b.cf32")));
    }

    [Fact]
    public async Task A_sweep_labels_each_trace_and_finds_the_same_errors()
    {
        (await Ghclink("sweep --channel-trace h.cf32,s.sigmf-meta --snr 10 --max-bits 1e6 --out r.csv")).Succeeded();
        var rows = Links.Table(In("r.csv")).ToArray();
        Assert.Equal(["trace h.cf32", "trace s.sigmf-meta"], rows.Select(row => row["fading"]));
        Assert.InRange(rows[0].Number("ber"), 1e-4, 0.5);
        Assert.Equal(rows[0].Number("ber"), rows[1].Number("ber"));
    }
}
