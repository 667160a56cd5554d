using GhcLink.Coding;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

internal sealed class FecDecodeCommand : Command
{
    private readonly Option<string[]> inputs = new("--input")
    {
        Description = "32-bit float LLRs, positive for 0, or -; repeat it to combine transmissions",
        HelpName = "file",
    };
    private readonly Option<string> versions = Text(
        "--rv",
        "list",
        "The redundancy version of each input, such as 0,2, or one for all [0]"
    );
    private readonly Option<string> iterations = Text(
        "--iterations",
        "n",
        $"The decoder's limit [{TransportDecoder.DefaultIterations}]"
    );
    private readonly FecFlags flags = new();

    public FecDecodeCommand()
        : base("decode", "Turn LLRs into transport blocks; those that fail are written too, and counted")
    {
        this.AddAll([inputs, .. flags.Options, versions, iterations]);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        using var opened = new OpenFiles();
        string[] sources = parsed.Need(inputs);
        BadInput.ThrowIf(
            sources.Count(OutputGuard.Standard) > 1,
            inputs.Name,
            "standard input can be only one of the sources"
        );
        TransportFormat format = flags.Format(parsed);
        int[] sent = Versions(parsed, sources.Length);
        int limit = parsed.Get(iterations, Quantity.Int32) ?? TransportDecoder.DefaultIterations;
        BadInput.ThrowIfOutside(iterations.Name, limit, 1, 1000);
        BlockReader[] readers = Array.ConvertAll(sources, path => opened.Add(new BlockReader(path, interrupts.Token)));
        return flags.Run(parsed, sources, new DecodeRun(format, readers, sent, limit), opened, interrupts);
    }

    private int[] Versions(ParseResult parsed, int count)
    {
        int[] given = Array.ConvertAll((parsed.GetValue(versions) ?? "0").Split(','), FecFlags.Version);
        BadInput.ThrowIf(
            given.Length != 1 && given.Length != count,
            versions.Name,
            $"has {given.Length} values for {count} --input; give one for each, or one for all"
        );
        return given.Length == count ? given : [.. Enumerable.Repeat(given[0], count)];
    }
}
