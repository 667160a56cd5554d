using System.CommandLine.Help;

namespace GhcLink.Cli;

internal static class Commands
{
    public static RootCommand Create()
    {
        var root = new RootCommand("Emulates a radio link in real time: transmitter, fading, receiver and feedback.")
        {
            new RunCommand(),
            new SweepCommand(),
            new MergeCommand(),
            new PaperCommand(),
            new CodebookCommand(),
            new InspectCommand(),
            new ChannelCommand(),
            new BrokerCommand(),
            new TxCommand(),
            new RxCommand(),
            new NetCommand(),
            new Command("fec", "Encode and decode files with 5G NR's LDPC code")
            {
                new FecEncodeCommand(),
                new FecDecodeCommand(),
            },
            new SoakCommand(),
        };
        root.Options.OfType<HelpOption>().Single().Action = new HelpPage();
        return root;
    }
}
