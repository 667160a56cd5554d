using GhcLink.Coding;

namespace GhcLink.Cli;

internal sealed class FecDecodeCommand : FecCommand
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

    public FecDecodeCommand()
        : base("decode", "Turn LLRs into transport blocks; those that fail are written too, and counted")
    {
        this.AddAll([inputs, .. SharedFlags, versions, iterations]);
    }

    protected override void Run()
    {
        string[] sources = Parsed.Need(inputs);
        BadInput.ThrowIf(
            sources.Count(OutputGuard.Standard) > 1,
            inputs.Name,
            "standard input can be only one of the sources"
        );
        TransportFormat format = Format();
        int[] sent = Versions(sources.Length);
        int limit = Parsed.Get(iterations, Quantity.Int32) ?? TransportDecoder.DefaultIterations;
        BadInput.ThrowIfOutside(iterations.Name, limit, 1, 1000);
        BlockReader[] readers = Array.ConvertAll(
            sources,
            path => Opened.Add(LlrStream.Open(path, format.CodedBits, Terminal.Warn, Interrupts.Token))
        );
        Run([.. sources.Select(path => LlrStream.Resolve(path).File)], new DecodeRun(format, readers, sent, limit));
    }

    private int[] Versions(int count)
    {
        int[] given = Array.ConvertAll((Parsed.GetValue(versions) ?? "0").Split(','), Version);
        BadInput.ThrowIf(
            given.Length != 1 && given.Length != count,
            versions.Name,
            $"has {given.Length} values for {count} --input; give one for each, or one for all"
        );
        return given.Length == count ? given : [.. Enumerable.Repeat(given[0], count)];
    }
}
