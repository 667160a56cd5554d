namespace GhcLink.Tests.Cli;

/// <summary>A summary and an output's metadata are configs that repeat their run.</summary>
public sealed class ChannelConfigTests : Scratch
{
    public ChannelConfigTests()
    {
        var noise = new byte[8000];
        new Random(1).NextBytes(noise);
        Save("in.bin", noise);
    }

    [Fact]
    public async Task The_length_and_the_formats_are_repeated_too()
    {
        const string Flags = "--format cs16 --output-format cs8 --samples 1500 --tail --sample-rate 10M --profile ETU";
        Save("summary.json", (await Json($"channel --input in.bin --output a.sigmf-meta {Flags}")).GetRawText());
        byte[] first = File.ReadAllBytes(In("a.sigmf-data"));
        Assert.InRange(first.Length / 2, 1550, 1999);
        foreach (string config in (string[])["summary.json", "a.sigmf-meta"])
        {
            Outcome again = (await Ghclink($"channel --input in.bin --output b --force --config {config}")).Succeeded();
            Assert.Equal(first, File.ReadAllBytes(In("b")));
            Assert.DoesNotContain("do not apply", again.Error);
        }
    }

    [Fact]
    public async Task Flags_and_names_win_over_a_config_and_other_commands_do_not_ignore_it()
    {
        Save("c.json", """{"samples": 100, "format": "cs16", "output-format": "cs8"}""");
        File.Move(In("in.bin"), In("in.cu8"));
        await Json("channel --input in.cu8 --output out.cf32 --config c.json --samples 3000");
        Assert.Equal(8 * 3000, new FileInfo(In("out.cf32")).Length);
        (await Ghclink("run --frames 1 --config c.json")).Refused("c.json: samples", "channel command");

        Save("c.json", """{"format": "cs12"}""");
        (await Ghclink("channel --input in.cu8 --output b --config c.json")).Refused("c.json: format", "cs12");
    }
}
