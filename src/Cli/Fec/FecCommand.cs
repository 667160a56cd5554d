using System.CommandLine;

namespace GhcLink.Cli;

internal sealed class FecCommand : Command
{
    public FecCommand()
        : base("fec", "Encode and decode files with 5G NR's LDPC code")
    {
        Subcommands.Add(new FecEncodeCommand());
        Subcommands.Add(new FecDecodeCommand());
    }
}
