using GhcLink.Coding;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class FecEncodeCommand : Command
{
    private readonly Option<string> input = Text("--input", "file", "Blocks that each start on a byte, or -");
    private readonly Option<string> version = Text("--rv", "n", "The redundancy version, 0 to 3 [0]");
    private readonly FecFlags flags = new();

    public FecEncodeCommand()
        : base("encode", "Turn transport blocks into coded bits, unscrambled")
    {
        this.AddAll([input, .. flags.Options, version]);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        using var opened = new OpenFiles();
        string source = parsed.Need(input);
        TransportFormat format = flags.Format(parsed);
        int redundancyVersion = FecFlags.Version(parsed.GetValue(version) ?? "0");
        BlockReader reader = opened.Add(new BlockReader(source, interrupts.Token));
        return flags.Run(parsed, [source], new EncodeRun(format, reader, redundancyVersion), opened, interrupts);
    }
}
