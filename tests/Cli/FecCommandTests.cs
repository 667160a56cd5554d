using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using GhcLink.Coding;
using GhcLink.Tests.Coding;

namespace GhcLink.Tests.Cli;

public sealed class FecCommandTests : Scratch
{
    private const string Sizes = "--block-bits 1000 --code-rate 658/1024 --coded-bits 1556 --qam 16";
    private static readonly TransportFormat Format = new(1000, 658 / 1024.0, 1556, 4);
    private readonly byte[] payload = new Random(1).Payload(3 * 1000);

    [Fact]
    public async Task Encoding_starts_each_block_on_a_byte_and_pads_a_cut_one_with_a_warning()
    {
        Save("in", payload[..^25]);
        Outcome outcome = (
            await Shell($"cat in | {ToolCommand} FEC Encode --input - --output - {Sizes} --RV 2 > out")
        ).Succeeded();
        Array.Clear(payload, payload.Length - 25, 25);
        Assert.Equal(
            payload.Chunk(125).SelectMany(block => Blocks.Encode(Format, block, 2)),
            File.ReadAllBytes(In("out"))
        );
        Assert.Contains("lacked 25 of its 125 bytes", outcome.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Bits_that_cannot_be_recovered_are_warned_of()
    {
        Save("in", [1, 2, 0x80, 1, 2, 0x81]);
        const string Odd = "--block-bits 17 --code-rate 0.5 --coded-bits 16 --qam 4";
        string warnings = (await Ghclink($"fec encode --input in --output out {Odd}")).Succeeded().Error;
        Assert.Contains("1 blocks have data after bit 17", warnings, StringComparison.Ordinal);
        Assert.Contains("fewer coded bits", warnings, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Transmissions_that_fail_alone_decode_together()
    {
        Save("rv0", Received(0, snrDb: 1));
        Save("rv2", Received(2, snrDb: 1));
        JsonElement alone = await Json($"fec decode --input rv0 --output alone {Sizes} --iterations 7");
        Assert.Equal(3, alone.GetProperty("failed_blocks").GetInt32());
        Assert.Equal(7, alone.GetProperty("mean_iterations").GetDouble());
        Assert.Equal(payload.Length, new FileInfo(In("alone")).Length);

        JsonElement both = await Json($"fec decode --input rv0 --input rv2 --rv 0,2 --output both {Sizes}");
        Assert.Equal(0, both.GetProperty("failed_blocks").GetInt32());
        Assert.Equal(payload, File.ReadAllBytes(In("both")));
    }

    [Fact]
    public async Task A_cut_last_block_is_decoded_from_what_there_is_and_reported()
    {
        Save("llrs", Received(0, snrDb: 10)[..^41]);
        Outcome outcome = (await Ghclink($"fec decode --input llrs --output out {Sizes}")).Succeeded();
        Assert.Contains("llrs ended 41 bytes before", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(payload, File.ReadAllBytes(In("out")));
    }

    [Theory]
    [InlineData("negated", "", "opposite sign"), InlineData("probabilities", "", "never negative")]
    [InlineData("doubles", "", "is 64-bit floats;"), InlineData("bytes", "", "is bytes;")]
    [InlineData("halves", "", "16-bit floats"), InlineData("bits", "", "bytes of 0 and 1")]
    [InlineData("", "--rv 2", "--rv 0"), InlineData("", "--qam 4", "--qam 16")]
    [InlineData("", "--coded-bits 2000", "--coded-bits 1556"), InlineData("", "--code-rate 0.9", "--code-rate")]
    [
        InlineData("infinite", "", "are infinite"),
        InlineData("zeros", "", "is zero"),
        InlineData("packed", "", "packed bits")
    ]
    [InlineData("", "", null), InlineData("noisy", "", null)]
    public async Task What_is_wrong_with_the_input_is_named(string fault, string option, string? cause)
    {
        float[] llrs = [.. MemoryMarshal.Cast<byte, float>(Received(0, snrDb: fault == "noisy" ? -2 : 10))];
        Func<float, byte[]> write = fault switch
        {
            "negated" => llr => BitConverter.GetBytes(-llr),
            "probabilities" => llr => BitConverter.GetBytes(1 / (1 + MathF.Exp(llr))),
            "doubles" => llr => BitConverter.GetBytes(llr * Math.PI),
            "infinite" => llr => BitConverter.GetBytes(llr / 0),
            "zeros" => _ => new byte[4],
            "halves" => llr => BitConverter.GetBytes((Half)llr),
            "bytes" => llr => [byte.CreateSaturating(128 - llr)],
            "bits" => llr => [(byte)(llr < 0 ? 1 : 0)],
            _ => BitConverter.GetBytes,
        };
        Save("llrs", fault == "packed" ? Blocks.Encode(Format, payload[..125], 0) : [.. llrs.SelectMany(write)]);
        string others = option == "" ? Sizes : Regex.Replace(Sizes, $@"{option.Split(' ')[0]} \S+", "");
        Outcome outcome = (await Ghclink($"fec decode --input llrs --output out {others} {option} --json")).Succeeded();
        string? named = JsonElement.Parse(outcome.Output).GetProperty("likely_cause").GetString();
        Assert.Equal(cause is null, named is null);
        Assert.Contains(cause ?? "", named ?? "", StringComparison.Ordinal);
        Assert.Equal(fault == "noisy", outcome.Error.Contains("too noisy", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task Blocks_from_a_pipe_are_written_as_they_come_and_a_signal_stops_cleanly()
    {
        Repo.NeedLinux();
        Process process = Start($"fec decode --input - --output out {Sizes} --json");
        await process.StandardInput.BaseStream.WriteAsync(Received(0, snrDb: 10));
        await process.StandardInput.BaseStream.FlushAsync();
        await Until(() => new FileInfo(In("out")) is { Exists: true, Length: 3 * 125 });
        await Signal(process, "TERM");
        Assert.Equal(3, JsonElement.Parse((await Finish(process)).Succeeded().Output).GetProperty("blocks").GetInt32());
    }

    [Theory]
    [InlineData("fec", "ghclink fec --help")]
    [InlineData("fec encod", "encode")]
    [InlineData("fec encode --iterations 3", "ghclink fec encode --help")]
    [InlineData(
        "fec encode --input in --block-bits 9001 --code-rate 0.5 --coded-bits 20k --qam 4",
        "--block-bits: 9001"
    )]
    [InlineData("fec encode --input in --block-bits 8 --code-rate 1/0 --coded-bits 64 --qam 4", "--code-rate: must")]
    [InlineData("fec encode --input in --block-bits 8 --code-rate 0.5 --coded-bits 64 --qam 64", "--coded-bits: must")]
    [InlineData($"fec encode --input in --output kept {Sizes}", "--force")]
    [InlineData($"fec encode --input in --output in --force {Sizes}", "also an input")]
    [InlineData($"fec decode --input in --output - --json {Sizes}", "standard output")]
    [InlineData($"fec decode --input in --output kept --force --rv 0,2 {Sizes}", "--rv")]
    [InlineData($"fec decode --input none --output kept --force {Sizes}", "no such file")]
    [Trait("Speed", "Slow")]
    public async Task Mistakes_are_refused_in_one_line_and_harm_no_file(string arguments, string words)
    {
        Save("in", payload);
        Save("kept", "kept");
        (await Ghclink(arguments)).Refused(words);
        Assert.Equal("kept", File.ReadAllText(In("kept")));
        Assert.Equal(payload, File.ReadAllBytes(In("in")));
    }

    private byte[] Received(int version, double snrDb)
    {
        var random = new Random(version);
        return Plain.AsBytes([
            .. payload
                .Chunk(125)
                .SelectMany(block => random.Noisy(Blocks.Encode(Format, block, version), Format.CodedBits, snrDb)),
        ]);
    }
}
