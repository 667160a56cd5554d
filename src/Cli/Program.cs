using GhcLink;
using GhcLink.Cli;

Interrupts.Listen();
RootCommand root = Commands.Create();
try
{
    ParseResult parsed = root.Parse(CommandLine.Normalize(args, root), new() { ResponseFileTokenReplacer = null });
    CommandLine.ThrowIfWrong(parsed);

    // Otherwise each small transform, such as a page's spectrum, waits for pool threads.
    MathNet.Numerics.Control.MaxDegreeOfParallelism = 1;
    return await parsed.InvokeAsync(new() { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
}
catch (Exception error)
{
    Terminal.Say($"ghclink: {Wording.Printable(Describe.Error(error))}");
    return error is InvalidInputException ? ExitCode.BadInput : ExitCode.Failed;
}
