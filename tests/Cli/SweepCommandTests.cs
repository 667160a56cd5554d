using System.Diagnostics;
using System.Text;
using System.Xml.Linq;
using GhcLink.Analysis;

namespace GhcLink.Tests.Cli;

public sealed class SweepCommandTests : Scratch
{
    private const string Small = "--codebook dft,ghc-real --snr 14:2:22 --max-bits 3e6";

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task It_writes_the_columns_a_plot_and_the_SNR_for_the_target()
    {
        Outcome outcome = (await Ghclink($"sweep {Small} --delay 0,12 --out ber.csv --plot ber.svg")).Succeeded();
        var rows = Links.Table(In("ber.csv")).ToList();
        Assert.Equal(20, rows.Count);
        Assert.All(
            rows,
            row => Plain.AssertRatio(row.Number("bit_errors") / row.Number("bits"), row.Number("ber"), 1e-6)
        );
        Assert.All(
            rows,
            row => Assert.InRange(row.Number("ber_theory"), 0.8 * row.Number("ber_low"), 1.2 * row.Number("ber_high"))
        );
        Assert.Matches(@"dft, delay 0 +17\.\d\d dB", outcome.Output);
        Assert.Contains("ghc-real, delay 12", Labels("ber.svg"));

        Save("other.svg", "precious");
        (await Ghclink($"sweep {Small} --delay 0,12 --out ber.csv --resume --plot ber.svg")).Succeeded();
        (await Ghclink($"sweep {Small} --delay 0,12 --out ber.csv --resume --plot other.svg")).Refused(
            "other.svg",
            "--force"
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_floor_ends_deep_points_early_and_changes_no_other()
    {
        const string Sweep = "sweep --antennas 1 --qam 4 --fading none --ebn0 0:4:16 --max-bits 5e7";
        (await Ghclink($"{Sweep} --out all.csv")).Succeeded();
        Outcome outcome = await Ghclink($"{Sweep} --ber-floor 1e-5 --out cut.csv");
        Assert.Matches(@"none +6\.(7[5-9]|8[0-4]) dB\n", outcome.Succeeded().Output);
        string[] Bits(string file) => [.. Links.Table(In(file)).Select(row => row["bits"])];
        Assert.Equal(Bits("all.csv")[..3], Bits("cut.csv")[..3]);
        Assert.All(
            Links.Table(In("cut.csv")).Skip(3),
            row => Assert.True(row["stopped_by"] == "floor" && row.Number("bits") < 4e7)
        );
        List<SweepRow> rows = SweepFile.Parse(File.ReadAllText(In("cut.csv")), "cut.csv");
        Assert.Equal(12, BerCurve.Of(CurveLabels.Group(rows)[0], SweepAxis.Ebn0, "ber").Points[^1].X);
        (await Ghclink($"{Sweep} --out cut.csv --resume")).Refused("--ber-floor");
    }

    [Fact]
    public void With_two_factors_colour_follows_one_and_dashes_the_other() =>
        Assert.Equal(
            [new(0, 0), new(1, 0), new(2, 0), new(0, 1), new(1, 1), new(2, 1)],
            CurveLook.ByFactors([["a", "1"], ["a", "2"], ["a", "3"], ["b", "1"], ["b", "2"], ["b", "3"]])
        );

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Shards_merge_into_the_local_file_and_merge_names_what_is_wrong()
    {
        (await Ghclink($"sweep {Small} --threads 1 --out whole.csv")).Succeeded();
        foreach (int k in (int[])[0, 1, 2])
        {
            (await Ghclink($"sweep {Small} --shard {k}/3 --threads 3 --out {k}.csv")).Succeeded();
        }

        (await Ghclink("merge 2.csv 0.csv 1.csv --out merged.csv")).Succeeded();
        Assert.Equal(File.ReadAllText(In("whole.csv")), File.ReadAllText(In("merged.csv")));

        (await Ghclink($"sweep {Small} --seed 2 --shard 1/3 --out other.csv")).Succeeded();
        File.WriteAllLines(In("part.csv"), File.ReadLines(In("1.csv")).SkipLast(1));
        (await Ghclink("merge 0.csv 2.csv --out x.csv")).Refused("shard 1 of 3 is missing");
        (await Ghclink("merge 0.csv part.csv 2.csv --out x.csv")).Refused("part.csv", "missing 1 of its points");
        (await Ghclink("merge 0.csv 1.csv 1.csv 2.csv --out x.csv")).Refused("shard 1 of 3 is repeated");
        (await Ghclink("merge 0.csv other.csv 2.csv --out x.csv")).Refused("other.csv", "mismatched");
        Assert.False(File.Exists(In("x.csv")));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_merged_EbN0_sweep_reports_and_plots_what_one_run_does()
    {
        const string Sweep = "sweep --ebn0 0,8,16 --qam 4,16 --max-bits 1e5 --fading none",
            Target = "--target-ber 0.02";
        Outcome whole = (await Ghclink($"{Sweep} {Target} --out whole.csv --plot whole.svg")).Succeeded();
        (await Ghclink($"{Sweep} --shard 0/2 --out 0.csv")).Succeeded();
        (await Ghclink($"{Sweep} --shard 1/2 --out 1.csv")).Succeeded();
        Outcome merged = (await Ghclink($"merge 1.csv 0.csv {Target} --out m.csv --plot m.svg")).Succeeded();
        Assert.StartsWith("Eb/N0 for", merged.Output);
        Assert.Contains("read between points up to 8 dB apart", merged.Error);
        Assert.Equal(whole.Output, (await Ghclink($"{Sweep} {Target} --out m.csv --resume")).Succeeded().Output);
        Assert.Equal(File.ReadAllText(In("whole.svg")), File.ReadAllText(In("m.svg")));
        Assert.StartsWith("SNR for", (await Ghclink("merge m.csv --axis snr --out again.csv")).Succeeded().Output);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task After_a_kill_resume_ends_with_the_file_of_an_unbroken_run()
    {
        const string Longer = "sweep --snr 10:1:30 --max-bits 3e7";
        (await Ghclink($"{Longer} --out whole.csv")).Succeeded();
        Process killed = Start($"{Longer} --threads 1 --out broken.csv");
        await Until(() => new FileInfo(In("broken.csv")) is { Exists: true, Length: > 700 });
        killed.Kill();
        await killed.WaitForExitAsync();
        Assert.InRange(File.ReadLines(In("broken.csv")).Count(), 3, 21);
        File.AppendAllText(In("broken.csv"), "ghc-real,equal,4,1");

        byte[] before = File.ReadAllBytes(In("broken.csv"));
        (await Ghclink($"{Longer} --delay 5 --out broken.csv --resume")).Refused(
            "other settings",
            "delay 12 there, 5 here"
        );
        (await Ghclink($"{Longer} --precision 0.1 --out broken.csv --resume")).Refused("other settings");
        (await Ghclink($"{Longer} --out broken.csv")).Refused("--force");
        Assert.Equal(before, File.ReadAllBytes(In("broken.csv")));

        (await Ghclink($"{Longer} --out broken.csv --resume")).Succeeded();
        Assert.Equal(File.ReadAllText(In("whole.csv")), File.ReadAllText(In("broken.csv")));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_file_saved_again_by_a_spreadsheet_merges_unchanged_or_names_the_line()
    {
        (await Ghclink($"sweep {Small} --out clean.csv")).Succeeded();
        string clean = File.ReadAllText(In("clean.csv"));
        string european =
            "sep=;\r\n"
            + clean.Replace(',', ';').Replace('.', ',').Replace("\n", ";\r\n").Replace("snr_db", "\"SNR_dB\"")
            + ";;;\r\n";
        Save("saved.csv", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(european)]);
        Assert.Equal(clean, (await Ghclink("merge saved.csv")).Succeeded().Output);

        string ber = Links.Table(In("clean.csv")).First()["ber"];
        Save("rounded.csv", clean.Replace(ber, ber[..5]));
        (await Ghclink("merge rounded.csv")).Refused("rounded.csv line 2", "rounded");
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_codebook_s_own_JSON_gives_its_curve_and_its_name_stays_text()
    {
        const string Name = "=SUM(A1),<script>x_{2}&amp;";
        string json = (await Ghclink("codebook nr --json")).Succeeded().Output;
        Save("twin.json", json);
        Save("mine.json", json.Replace("\"nr\"", $"\"{Name}\""));
        (await Ghclink("sweep --codebook nr,twin.json,mine.json --snr 12,14 --out ber.csv --plot ber.svg")).Succeeded();

        string[] lines = [.. File.ReadLines(In("ber.csv")).Skip(1)];
        Assert.StartsWith("nr (twin.json),", lines[2]);
        Assert.StartsWith($"\"'{Name}\",", lines[4]);
        Assert.Equal(lines[0].Split(',')[^14..^6], lines[4].Split(',')[^14..^6]);
        Assert.Contains(Name, Labels("ber.svg").Select(label => label.Replace("\u200B", "")));
        Assert.Equal(File.ReadAllText(In("ber.csv")), (await Ghclink("merge ber.csv")).Succeeded().Output);
    }

    [Theory]
    [
        InlineData("--snr 10:0:20", "step"),
        InlineData("--snr 20:2:10", "no values"),
        InlineData("--shard 4/4", "0 to N - 1")
    ]
    [
        InlineData("--precision 0", "--precision"),
        InlineData("--snr 0:0.001:90 --delay 1:9", "limit"),
        InlineData("--plot a.png", ".svg")
    ]
    [InlineData("--predictor wiener --fading block", "history"), InlineData("--snr 0:20:2", "did you mean 0:2:20?")]
    [InlineData("--mcs 4 --ber-floor 1e-5", "uncoded"), InlineData("--ber-floor 0", "--ber-floor")]
    [Trait("Speed", "Slow")]
    public async Task Bad_options_are_refused(string options, string word) =>
        (await Ghclink($"sweep --out x.csv {options}")).Refused(word);

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task A_Slurm_array_merged_equals_the_local_sweep()
    {
        Repo.Program("sbatch");
        Repo.Need(Environment.IsPrivilegedProcess, "root, to start Slurm");
        Variables["GHCLINK"] = ToolCommand.Replace("'", "");
        string script = Path.Combine(Repo.Root, "samples", "slurm", "sweep-array.sh");
        (
            await Shell($"'{Repo.Shared("slurm/with-cluster")}' sbatch --wait --array=0-3 '{script}' {Small}")
        ).Succeeded();
        string merged = (await Ghclink("merge shard-0.csv shard-1.csv shard-2.csv shard-3.csv")).Succeeded().Output;
        Assert.Equal((await Ghclink($"sweep {Small}")).Succeeded().Output, merged);
    }

    private string[] Labels(string svg) =>
        [
            .. XDocument
                .Load(In(svg))
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(text => text.Value),
        ];
}
