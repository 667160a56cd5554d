using GhcLink.Coding;

namespace GhcLink.Cli;

internal sealed class FecEncodeCommand : FecCommand
{
    private readonly Option<string> input = Text("--input", "file", "Blocks that each start on a byte, or -");
    private readonly Option<string> version = Text("--rv", "n", "The redundancy version, 0 to 3 [0]");

    public FecEncodeCommand()
        : base("encode", "Turn transport blocks into coded bits, unscrambled")
    {
        this.AddAll([input, .. SharedFlags, version]);
    }

    protected override void Run()
    {
        string source = Parsed.Need(input);
        TransportFormat format = Format();
        int redundancyVersion = Version(Parsed.GetValue(version) ?? "0");
        OutputName.Require("--output", Parsed.GetValue<string>("--output") ?? "", "packed bits", ".bin");
        BlockReader reader = Opened.Add(BlockReader.Open(source, Interrupts.Token));
        Run([source], new EncodeRun(format, reader, redundancyVersion));
    }
}
