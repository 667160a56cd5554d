using System.Text.Json;

namespace GhcLink.Tests.Cli;

[Trait("Speed", "Slow")]
public sealed class LayerCommandTests : Scratch
{
    private const string Link =
        "--waveform ofdm --resource-blocks 4 --subband 2 --profile TDLA30 --doppler-hz 40 --tx-array 2x2x2 "
        + "--rx-antennas 2 --codebook nr --csi pilots --mcs auto --harq 2 --delay 3 --ack-delay 2 --report-period 2";

    [Theory]
    [InlineData("run --layers 3 --rx-antennas 2", "--layers", "use 1 or 2")]
    [InlineData("run --layers 4 --antennas 2 --rx-antennas 4", "--layers", "use 1 or 2")]
    [InlineData("run --layers 5", "--layers", "1 to 4, auto or off")]
    [InlineData("run --layers auto --rx-antennas 2", "--layers", "--mcs auto")]
    [InlineData("run --layers auto --mcs auto --selector random", "--layers", "--selector best")]
    [InlineData("run --layers 3 --rx-antennas 4 --antennas 16 --codebook nr", "rank 1 or 2", "dft, none or grassmann")]
    [InlineData("run --layers 1 --codebook ghc-tracking", "only for the Alamouti code", "nr, none or grassmann")]
    [InlineData("run --layers 1 --antennas 32", "use 2, 4, 8", "dft, nr, none or grassmann")]
    [InlineData("run --codebook nr --tx-array 4x1x2", "--tx-array", "2x2x2")]
    [InlineData("run --tx-array 2x3x2", "--tx-array", "12 ports")]
    [InlineData("run --rx-array 2x2x2", "--rx-array", "use 1, 2 or 4")]
    [InlineData("run --tx-array 2x4", "--tx-array", "such as 2x4x2")]
    [InlineData("run --tx-array 1x4x2 --antennas 4", "--tx-array", "8 ports")]
    [InlineData("run --layers 1 --csi pilots --frame-symbols 64", "--frame-symbols", "fewer --pilots")]
    [InlineData("run --report-period 2 --codebook ghc-tracking", "--report-period", "tracked beam")]
    [InlineData("run --ack-delay 2", "--ack-delay", "coded")]
    [InlineData("run --antennas 16 --codebook dft --tap tx=a.sigmf-meta", "--tap", "at most 8")]
    [InlineData("tx --input a --output b.cf32 --mcs 3 --layers 2", "--layers", "only the Alamouti code")]
    [InlineData("tx --input a --output b.cf32 --mcs 3 --antennas 8 --codebook nr", "--antennas", "only for 4")]
    [InlineData("tx --input a --output b.cf32 --mcs 3 --antennas 16 --codebook dft", "--antennas", "4 or 8")]
    [InlineData("rx --input a.cf32 --output b --layers 2", "--layers", "only the Alamouti code")]
    public async Task What_does_not_fit_is_refused_with_what_does(string command, string first, string second) =>
        (await Ghclink(command)).Refused(first, second);

    [Fact]
    public async Task A_run_is_summed_up_stored_replayed_and_carries_a_payload()
    {
        Save("in.bin", Plain.Bytes(60_000));
        JsonElement summary = await Json(
            $"run {Link} --layers auto --snr 8 --target-bler 0.02 --rate max --metrics m.jsonl "
                + "--input in.bin --output out.bin"
        );
        JsonElement[] rows = Rows("m.jsonl");
        double mean = rows.Average(row => row.GetProperty("layers").GetInt32());
        Assert.InRange(mean, 1.1, 1.95);
        Assert.Equal(mean, summary.GetProperty("mean_layers").GetDouble(), 1e-9);
        Assert.Equal(File.ReadAllBytes(In("in.bin")), File.ReadAllBytes(In("out.bin")));
        Assert.Equal(mean, (await Json("inspect m.jsonl")).GetProperty("mean_layers").GetDouble(), 1e-9);

        JsonElement frame = await Json("inspect m.jsonl --frame 101 --plot f.svg");
        Assert.Equal($"{rows[101].GetProperty("layers")}", $"{frame.GetProperty("layers")}");
        Assert.Equal(256 + 512, frame.GetProperty("snr_db_by_precoder").GetArrayLength());
    }

    [Fact]
    public async Task A_codebook_file_that_does_not_suit_its_layers_is_named()
    {
        Save("turned.json", """{"entries": [[[1, 1, 1, 1], [1, -1, 1, -1]]]}""");
        Save("three.json", """{"entries": [[[1, 0, 0], [0, 1, 0], [0, 0, 1], [0, 0, 0]]]}""");
        Save("twins.json", """{"version": 2, "entries": [[[1, 0], [0, 1]], [[1, 1], [1, 1]]]}""");
        (await Ghclink("run --layers 2 --rx-antennas 2 --codebook turned.json")).Refused("[antenna][stream]");
        (await Ghclink("run --layers 1 --codebook three.json")).Refused("--layers 3 and --rx-antennas 4");
        Outcome twins = await Ghclink("run --layers 2 --rx-antennas 2 --codebook twins.json --frames 1");
        Assert.Contains("entry 1 of twins are not independent", twins.Succeeded().Error);
    }

    [Theory]
    [InlineData("--layers auto --mcs auto", "--layers: has no effect")]
    [InlineData("--layers 4 --rx-antennas 4 --codebook grassmann --index-bits 3", "--index-bits: has no effect")]
    public async Task A_choice_of_one_gets_a_warning(string options, string warning) =>
        Assert.Contains(warning, (await Ghclink($"run --frames 1 {options}")).Succeeded().Error);

    [Fact]
    public async Task A_sweep_resumes_from_a_stored_file_of_version_5()
    {
        string command =
            $"sweep {Link} --layers off,1,auto --resource-blocks 8 --snr 10 --max-bits 2M --out s.csv".Replace(
                "--resource-blocks 4 ",
                ""
            );
        (await Ghclink(command)).Succeeded();
        Assert.Equal(File.ReadAllText(Repo.Fixture("v5/sweep.csv")), File.ReadAllText(In("s.csv")));
        File.WriteAllLines(In("s.csv"), File.ReadAllLines(In("s.csv"))[..^1]);
        (await Ghclink($"{command} --resume")).Succeeded();
        Assert.Equal(File.ReadAllText(Repo.Fixture("v5/sweep.csv")), File.ReadAllText(In("s.csv")));
    }

    [Fact]
    public async Task A_printed_codebook_is_as_radiated_and_gives_the_same_link()
    {
        string printed = (await Ghclink("codebook dft --layers 3 --index-bits 4 --json")).Succeeded().Output;
        JsonElement entries = JsonElement.Parse(printed).GetProperty("entries");
        Assert.Equal(
            (16, 4, 3),
            (entries.GetArrayLength(), entries[0].GetArrayLength(), entries[0][0].GetArrayLength())
        );
        Assert.Equal(1 / Math.Sqrt(12), entries[0][0][0][0].GetDouble(), 1e-12);

        Save("own.json", printed);
        async Task<int> Errors(string codebook) =>
            (await Json($"run --layers 3 --rx-antennas 4 --rate max --frames 100 --power paper --codebook {codebook}"))
                .GetProperty("bit_errors")
                .GetInt32();
        Assert.Equal(await Errors("dft --index-bits 4"), await Errors("own.json"));
        (await Ghclink("run --layers 2 --rx-antennas 4 --codebook own.json")).Refused("--layers", "give --layers 3");
    }
}
