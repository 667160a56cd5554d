using System.CommandLine;
using GhcLink.Cli;

namespace GhcLink.Tests.Cli;

public sealed class HelpTests : Scratch
{
    [Fact]
    public void Every_command_has_an_example_that_it_accepts_and_its_help_has_every_option()
    {
        RootCommand root = Commands.Create();
        foreach (Command command in root.Subcommands.SelectMany(each => each.Subcommands.DefaultIfEmpty(each)))
        {
            string help = HelpPage.Text(command, width: 79);
            string[] examples = help.Split("Example:\n")[1].Split('\n', StringSplitOptions.RemoveEmptyEntries);
            Assert.NotEmpty(examples);
            foreach (ParseResult parsed in examples.Select(line => root.Parse(line.Trim().Split(' ')[1..])))
            {
                Assert.Empty(parsed.Errors);
                Assert.Same(command, parsed.CommandResult.Command);
            }

            Assert.All(command.Options, option => Assert.Matches($@"\n  {option.Name}\s", help));
            Assert.All(help.Split('\n').Except(examples), line => Assert.InRange(line.Length, 0, 79));
        }
    }

    [Fact]
    public async Task Help_is_a_word_too_and_a_sweep_shows_its_own_defaults()
    {
        string help = (await Ghclink("help sweep")).Succeeded().Output;
        Assert.Equal(help, (await Ghclink("sweep --help")).Succeeded().Output);
        Assert.Matches(@"(?s)\nChannel:\n  --tx-array .*?\n  --snr [^\[]*\[0:2:30\]\n  --fading [^\[]*\[block;", help);
        Assert.Contains("Commands:", (await Ghclink("help")).Succeeded().Output);
    }

    [Fact]
    public async Task The_channel_says_that_it_fades_by_default()
    {
        Save("in.cf32", new byte[800]);
        Assert.Contains("--fading none", (await Ghclink("channel --input in.cf32 --output a.cf32")).Succeeded().Error);
        Assert.DoesNotContain("Fading", (await Ghclink("channel --input in.cf32 --output b.cf32 --fading none")).Error);
    }

    [Theory]
    [InlineData("--doppler 50Hz", "--doppler-hz"), InlineData("--doppler 50", "cycles per frame")]
    [InlineData("--fading awgn", "use none"), InlineData("--fading rician", "--k-factor")]
    [InlineData("--snr 0:20:2", "sweep"), InlineData("--frames 10s", "--duration")]
    [InlineData("--delay 5ms", "in frames"), InlineData("--modulation qpsk", "--qam")]
    [Trait("Speed", "Slow")]
    public async Task Another_tool_s_words_lead_to_ours(string options, string hint) =>
        (await Ghclink($"run {options}")).Refused(hint);
}
