using System.CommandLine;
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
        using var opened = new Closer();
        string source = parsed.Need(input);
        TransportFormat format = flags.Format(parsed);
        int redundancyVersion = FecFlags.Version(parsed.GetValue(version) ?? "0");
        BlockReader reader = opened.Add(new BlockReader(source, interrupts.Token));
        Stream output = opened.Add(flags.OpenOutput(parsed, [source], interrupts));

        var encoder = new TransportEncoder();
        (byte[] block, byte[] coded) = (new byte[format.BlockBytes], new byte[format.CodedBytes]);
        long withSpareBits = 0;
        while (reader.Read(block))
        {
            withSpareBits += (block[^1] & (1 << 8 * block.Length - format.BlockBits) - 1) == 0 ? 0 : 1;
            encoder.Encode(format, block, redundancyVersion, coded);
            output.Write(coded);
            if (reader.IsPipe)
            {
                output.Flush();
            }
        }

        opened.Finish();
        if (reader.MissingBytes > 0)
        {
            Terminal.Warn(
                $"{reader.Name}: the last block lacked {reader.MissingBytes:N0} of its {block.Length:N0} bytes, "
                    + "and was padded with zeros"
            );
        }

        if (withSpareBits > 0)
        {
            Terminal.Warn(
                $"{reader.Name}: {withSpareBits:N0} blocks have data after bit {format.BlockBits:N0}, which is left out; "
                    + "for a file of plain bytes, make --block-bits a multiple of 8"
            );
        }

        if (format.CodedBits < format.BlockBits)
        {
            Terminal.Warn("there are fewer coded bits than a block has, so one transmission cannot be decoded");
        }

        FecSummary.Report(
            format,
            reader.Blocks,
            $"encoded to {format.CodedBits:N0}",
            new() { ["missing_bytes"] = reader.MissingBytes },
            flags.WantsJson(parsed)
        );
        return ExitCode.Done;
    }
}
