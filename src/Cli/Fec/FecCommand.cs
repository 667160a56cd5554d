using System.Text.Json.Nodes;
using GhcLink.Coding;

namespace GhcLink.Cli;

/// <summary>What <c>fec encode</c> and <c>fec decode</c> share.</summary>
internal abstract class FecCommand(string name, string description) : ToolCommand(name, description)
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
    private readonly Option<bool> json = JsonSummary();

    protected Option[] SharedFlags => [output, blockBits, codeRate, codedBits, qam, json, StrictFlag, ForceFlag];

    protected static int Version(string text)
    {
        int version = Quantity.At("--rv", text, Quantity.Int32);
        BadInput.ThrowIfOutside("--rv", version, 0, 3);
        return version;
    }

    protected TransportFormat Format()
    {
        T Read<T>(Option<string> option, Func<string, T> parse) => Quantity.At(option.Name, Parsed.Need(option), parse);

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
    protected void Run(string[] inputs, FecRun run)
    {
        string path = Parsed.Need(output);
        OutputGuard guard = Guard(inputs).WithJson(Parsed.GetValue(json));
        guard.Claim(output.Name, path);
        Interrupts.BeginOutput();
        run.Run(Opened.Add(new BufferedStream(guard.Open(path), 1 << 16)));
        Opened.Finish();
        JsonObject summary = run.Report(Terminal.Messages);
        summary["cut_short"] = Interrupts.Token.IsCancellationRequested;
        Terminal.Print(Parsed.GetValue(json) ? summary.ToJsonString() + "\n" : "");
        CheckForLosses(() => LossCheck.In(summary));
    }

    private static double Fraction(string text) =>
        text.Split('/') is [string above, string below]
            ? Quantity.Real(above) / Quantity.Real(below)
            : Quantity.Real(text);
}
