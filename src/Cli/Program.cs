using System.CommandLine;
using GhcLink;
using GhcLink.Cli;

Interrupts.Listen();
var root = new RootCommand("A real-time emulator of a precoded Alamouti MISO link.")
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
    new FecCommand(),
    new SoakCommand(),
};

try
{
    ParseResult parsed = root.Parse(
        args.Length == 0 ? ["--help"] : CommandLine.Normalize(args, root),
        new() { ResponseFileTokenReplacer = null }
    );
    CommandLine.ThrowIfWrong(parsed);
    return await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error)
{
    Terminal.Say($"ghclink: {Wording.Printable(Describe.Error(error))}");
    return error is InvalidInputException ? ExitCode.BadInput : ExitCode.Failed;
}
