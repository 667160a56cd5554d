using System.Globalization;
using System.Text.RegularExpressions;

namespace GhcLink.Tests.Cli;

public sealed class ChannelTelemetryTests : Scratch
{
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_last_export_has_the_counts_the_powers_and_the_settings_in_force()
    {
        Save("in.cf32", Plain.AsBytes([.. Enumerable.Repeat(0.5f, 2 * 50_000)]));
        Save("steps.json", "[{\"frame\": 10, \"gain\": -4, \"snr\": 12, \"doppler-hz\": 70}]");
        const string Command = "channel --input in.cf32 --sample-rate 48k --scenario steps.json";
        string export = (await Ghclink($"{Command} --output out.cf32 --telemetry console --name bench-7"))
            .Succeeded()
            .Error;
        double Value(string name) =>
            double.Parse(
                Regex.Matches(export, $@"(?s)ghclink\.{name},.*?link: bench-7.*?Value: (\S+)")[^1].Groups[1].Value,
                CultureInfo.InvariantCulture
            );

        Assert.Equal(50_000, Value("channel.input_samples"));
        Assert.Equal(50_000, Value("channel.output_samples"));
        Assert.All(["lost", "zeroed", "late"], kind => Assert.Equal(0, Value($"channel.{kind}_samples")));
        Assert.Equal(-3.01, Value("channel.input_power"), 0.01);
        double power = IO.IqReaderTests.ReadAll(In("out.cf32")).Average(sample => sample.Power());
        Assert.Equal(Decibels.FromPower(power), Value("channel.output_power"), 0.01);
        Assert.Equal(-4, Value("channel.gain"));
        Assert.Equal(12, Value("channel.snr"));
        Assert.Equal(70, Value("channel.doppler"), 1e-9);
        Assert.Equal(70 / 48e3, Value("channel.normalized_doppler"), 1e-12);
        Assert.True(Value("stage.busy_time") > 0);

        await Json($"{Command} --output unwatched.cf32");
        Assert.Equal(File.ReadAllBytes(In("unwatched.cf32")), File.ReadAllBytes(In("out.cf32")));
    }
}
