using System.Diagnostics;

namespace GhcLink.Tests.Cli;

public sealed class InterruptTests : Scratch
{
    /// <summary>Opening a pipe to write waits for its reader, so the tool is known to be loading from it.</summary>
    [SkippableTheory]
    [InlineData("INT", "run --scenario pipe --metrics old --force")]
    [InlineData("TERM", "run --audio-in pipe --audio-out old --force")]
    [InlineData("TERM", "sweep --codebook ./pipe --out old --force")]
    [InlineData("TERM", "merge pipe --out old --force")]
    [InlineData("INT", "inspect pipe")]
    [InlineData("TERM", "codebook ./pipe")]
    [Trait("Speed", "Slow")]
    public async Task A_signal_while_loading_is_a_clean_stop_that_writes_nothing(string signal, string arguments)
    {
        Repo.NeedLinux();
        Save("old", "precious");
        (await Shell("mkfifo pipe")).Succeeded();

        // A test run started in the background inherits an ignored SIGINT.
        Process tool = StartProgram("bash", ["-c", $"exec env --default-signal {ToolCommand} {arguments}"]);
        StartProgram("bash", ["-c", $"exec 3>pipe; kill -{signal} {tool.Id}; read"]);
        Assert.Equal(new Outcome(0, "", "stopped; nothing was written\n"), await Finish(tool));
        Assert.Equal("precious", File.ReadAllText(In("old")));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    /// <summary>The warning comes just before a lead-in of 10^10 samples.</summary>
    [SkippableFact]
    public async Task A_signal_during_the_lead_in_empties_no_output()
    {
        Repo.NeedLinux();
        Save("old", "precious");
        Variables["OTEL_SDK_DISABLED"] = "true";
        Process tool = Start(
            "run --start-frame 1e6 --delay 10000 --frame-symbols 1e6 --telemetry console --metrics old --force"
        );
        await tool.StandardError.ReadLineAsync();
        await Task.Delay(300);
        await Signal(tool, "TERM");
        Assert.Equal(new Outcome(0, "", "stopped; nothing was written\n"), await Finish(tool));
        Assert.Equal("precious", File.ReadAllText(In("old")));
    }
}
