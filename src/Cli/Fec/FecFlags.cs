using System.Text.Json.Nodes;
using GhcLink.Coding;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

/// <summary>The options that <c>fec encode</c> and <c>fec decode</c> share.</summary>
internal sealed class FecFlags
{
    private readonly Option<string> output = Text("--output", "file", "A file, or - for standard output");
    private readonly Option<string> blockBits = Text("--block-bits", "n", "The payload bits of a transport block, A");
    private readonly Option<string> codeRate = Text(
        "--code-rate",
        "rate",
        "The target rate, such as 0.5 or 658/1024, which chooses the base graph"
    );
    private readonly Option<string> codedBits = Text("--coded-bits", "n", "The bits sent for each block, G");
    private readonly Option<string> qam = Text("--qam", "order", "4, 16, 64 or 256, for the bit interleaver");
    private readonly Option<bool> json = Switch("--json", "Print the summary as one JSON object");
    private readonly Option<bool> force = Force();

    public Option[] Options => [output, blockBits, codeRate, codedBits, qam, json, force];

    public static int Version(string text)
    {
        int version = Quantity.At("--rv", text, Quantity.Int32);
        BadInput.ThrowIfOutside("--rv", version, 0, 3);
        return version;
    }

    public TransportFormat Format(ParseResult parsed)
    {
        T Read<T>(Option<string> option, Func<string, T> parse) => Quantity.At(option.Name, parsed.Need(option), parse);

        int bits = Read(blockBits, Quantity.Int32);
        double rate = Read(codeRate, Fraction);
        (int coded, int order) = (Read(codedBits, Quantity.Int32), Read(qam, Quantity.QamOrder));
        BadInput.ThrowIf(order is not (4 or 16 or 64 or 256), qam.Name, $"must be 4, 16, 64 or 256, not {order}");
        try
        {
            return new TransportFormat(bits, rate, coded, int.Log2(order));
        }
        catch (ArgumentException error)
        {
            Option wrong = error.ParamName switch
            {
                nameof(blockBits) => blockBits,
                nameof(codeRate) => codeRate,
                _ => codedBits,
            };
            string problem = error.Message.Replace($". (Parameter '{error.ParamName}')", "", StringComparison.Ordinal);
            throw new InvalidInputException(wrong.Name, char.ToLowerInvariant(problem[0]) + problem[1..], error);
        }
    }

    /// <summary>Checks the output, and only then creates or empties it for the run.</summary>
    public int Run(ParseResult parsed, string[] inputs, FecRun run, OpenFiles opened, Interrupts interrupts)
    {
        string path = parsed.Need(output);
        var guard = new OutputGuard(parsed.GetValue(force), inputs);
        if (parsed.GetValue(json))
        {
            guard.Claim(json.Name, OutputGuard.Standard);
        }

        guard.Claim(output.Name, path);
        interrupts.BeginOutput();
        run.Run(opened.Add(new BufferedStream(guard.Open(path), 1 << 16)));
        opened.Finish();
        JsonObject summary = run.Report(Terminal.Messages);
        Terminal.Print(parsed.GetValue(json) ? summary.ToJsonString() + "\n" : "");
        return ExitCode.Done;
    }

    private static double Fraction(string text) =>
        text.Split('/') is [string above, string below]
            ? Quantity.Real(above) / Quantity.Real(below)
            : Quantity.Real(text);
}
