using System.Text.RegularExpressions;

namespace GhcLink.Tests.Cli;

/// <summary>What a real terminal shows, as tmux draws it.</summary>
public sealed class TerminalViewTests : Scratch
{
    [SkippableTheory, InlineData(80, 24, false), InlineData(140, 40, true)]
    [Trait("Speed", "Slow")]
    public async Task Enter_and_Ctrl_C_leave_no_border_and_a_large_window_has_charts(int width, int height, bool charts)
    {
        Repo.Program("tmux");
        try
        {
            await Tmux($"new -d -x {width} -y {height} \"seq 50; trap : INT; {ToolCommand} run --snr 10; sleep 120\"");
            await ScreenWith("Rate");
            await Tmux("send Enter Enter typed Enter");
            string running = await ScreenWith(@"frames in ([3-9]|\d\d)\.");
            Assert.Equal((1, 1), (running.Count('╭'), running.Count('╰')));
            Assert.Equal(charts, running.Contains("BER over") && running.Count(IsDots) > 100);

            await Tmux("send C-c");
            string ended = await ScreenWith("Tx power");
            Assert.Contains("49\n50\n", ended);
            Assert.DoesNotMatch("[╭│╰]", ended);
        }
        finally
        {
            await Tmux("kill-server");
        }
    }

    [SkippableFact]
    public async Task A_sweep_without_a_file_shows_a_table()
    {
        Repo.Program("tmux");
        try
        {
            await Tmux($"new -d -x 80 -y 24 \"{ToolCommand} sweep --fading none --codebook none --snr 0,5; sleep 120\"");
            Assert.Matches(@"SNR \(dB\) +BER .*\n +0 +\d\.\d\de-1 .*\n +5 ", await ScreenWith("not reached"));
        }
        finally
        {
            await Tmux("kill-server");
        }
    }

    private static bool IsDots(char letter) => letter is > '\u2800' and <= '\u28FF';

    private async Task<string> Tmux(string command) =>
        (await Shell($"SHELL=/bin/bash LC_ALL=C.UTF-8 tmux -u -f /dev/null -S socket {command}")).Succeeded().Output;

    /// <summary>The screen and all that has scrolled off it, once it matches.</summary>
    private async Task<string> ScreenWith(string pattern)
    {
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(1));
        string screen;
        while (!Regex.IsMatch(screen = await Tmux("capture-pane -p -S -"), pattern))
        {
            await Task.Delay(100, limit.Token);
        }

        return screen;
    }
}
