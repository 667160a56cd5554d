namespace GhcLink.Tests.Cli;

public sealed class StrictTests : Scratch
{
    private const string Code = "--block-bits 800 --code-rate 0.5 --coded-bits 1600 --qam 4";
    private const string Band = "--resource-blocks 6";

    public StrictTests()
    {
        Save("data", Plain.Bytes(1000));
        Save("odd", Plain.Bytes(1001));
        Save("iq.cf32", Plain.AsBytes([.. Enumerable.Repeat(0.5f, 2000)]));
        Save("odd.cf32", File.ReadAllBytes(In("iq.cf32"))[..^3]);
        Save("noise.f32", Plain.AsBytes([.. Plain.Gaussians(new Random(1), 1600).Select(x => (float)x.Real)]));
        byte[] modem = File.ReadAllBytes(Repo.Fixture("v1/modem.cs8"));
        Save("whole.cs8", modem);
        Save("half.cs8", modem[..(modem.Length / 4 * 2)]);
    }

    [Theory]
    [InlineData("run --rate max --input data --output out --fading none --snr 40", null)]
    [InlineData("run --rate max --input data --output out --snr 0", "damaged_frames")]
    [InlineData("run --rate max --input data --output out --fading none --snr 40 --frames 1", "cut_short")]
    [InlineData("run --rate max --frames 5 --snr 0", null)]
    [InlineData("run --rate max --frames 5 --gain 20 --tap rx=out.cs8", "clipped_samples")]
    [InlineData("channel --input iq.cf32 --output out.cf32 --samples 500", null)]
    [InlineData("channel --input odd.cf32 --output out.cf32", "damaged_input")]
    [InlineData("channel --input iq.cf32 --output out.cs8 --fading none --gain 10", "clipped_samples 1000")]
    [InlineData($"tx --input data --output out.cs16 --mcs 9 {Band}", null)]
    [InlineData($"tx --input data --output out.cs16 --mcs 9 {Band} --level 0", "clipped_samples")]
    [InlineData($"rx --input whole.cs8 --output out {Band}", null)]
    [InlineData($"rx --input half.cs8 --output out {Band}", "cut_short")]
    [InlineData($"rx --input iq.cf32 --output out {Band}", "cut_short")]
    [InlineData($"fec encode --input data --output out {Code}", null)]
    [InlineData($"fec encode --input odd --output out {Code}", "missing_bytes 99")]
    [InlineData($"fec decode --input noise.f32 --output out {Code}", "failed_blocks 1")]
    public async Task The_exit_code_tells_of_a_loss_only_when_asked(string command, string? loss)
    {
        Outcome outcome = await Ghclink($"{command} --strict");
        Assert.Equal(loss is null ? 0 : 1, outcome.ExitCode);
        if (loss is not null)
        {
            Assert.Contains(
                loss,
                outcome.Error.Split('\n').Single(line => line.Contains("--strict", StringComparison.Ordinal))
            );
            (await Ghclink($"{command} --force")).Succeeded();
        }
    }

    [Fact]
    public void Losses_are_found_in_the_parts_of_a_summary()
    {
        const string Summary = """
            {"forward": {"radio_losses": 2, "refused": 0, "kernel_drops": null},
             "uplink": [{"uncounted_losses": false}, {"uncounted_losses": true, "samples": 7}]}
            """;
        Assert.Equal(
            ["radio_losses 2", "uncounted_losses"],
            LossCheck.In(System.Text.Json.Nodes.JsonNode.Parse(Summary))
        );
    }
}
