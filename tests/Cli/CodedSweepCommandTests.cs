using System.Text.RegularExpressions;
using GhcLink.Analysis;

namespace GhcLink.Tests.Cli;

public sealed class CodedSweepCommandTests : Scratch
{
    private const string Stored =
        "sweep --mcs off,4,auto --qam 4 --harq 1,2 --snr -3,9 --frame-symbols 64 --sample-rate 2M --max-bits 1e5";

    private static string StoredSweep => File.ReadAllText(Repo.Fixture("v3/sweep.csv"));

    [Fact]
    public void Each_kind_of_point_fills_its_own_columns()
    {
        var rows = Links.Table(Repo.Fixture("v3/sweep.csv")).ToLookup(row => row["mcs"]);
        Assert.Equal([("", 2), ("4", 4), ("auto", 4)], rows.Select(kind => (kind.Key, kind.Count())));
        Assert.All(rows[""], row => Assert.Equal(("4", "", ""), (row["qam"], row["harq"], row["bler"])));
        Assert.All(rows["auto"], row => Assert.Empty(row["qam"] + row["ebn0_db"] + row["throughput_share"]));
        Assert.All(
            rows["4"].Concat(rows["auto"]),
            row =>
            {
                Assert.Equal(("jakes", "3"), (row["fading"], row["version"]));
                Assert.Equal(row.Number("block_errors") / row.Number("blocks"), row.Number("bler"), 1e-6);
                Assert.Equal(2 * row.Number("spectral_efficiency"), row.Number("goodput_mbps"), 1e-5);
            }
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_stored_sweep_resumes_to_the_same_file_and_refuses_other_settings()
    {
        File.WriteAllLines(In("sweep.csv"), StoredSweep.Split('\n')[..4]);
        (await Ghclink($"{Stored} --target-bler 0.01 --out sweep.csv --resume")).Refused("other settings");
        (await Ghclink("sweep --out sweep.csv --resume")).Refused("coding only there");
        (await Ghclink($"{Stored} --out sweep.csv --resume")).Succeeded();
        Assert.Equal(StoredSweep, File.ReadAllText(In("sweep.csv")));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Shards_merge_into_the_stored_file_with_a_headline_and_a_panel_for_each_kind()
    {
        (await Ghclink($"{Stored} --shard 0/2 --out 0.csv")).Succeeded();
        (await Ghclink($"{Stored} --shard 1/2 --out 1.csv")).Succeeded();
        string headline = (await Ghclink("merge 1.csv 0.csv --out all.csv --plot all.svg")).Succeeded().Output;
        Assert.Equal(StoredSweep, File.ReadAllText(In("all.csv")));
        Assert.Matches(@"BER of 1e-3:\s+ghc-real, uncoded QPSK ", headline);
        Assert.Matches(@"BLER of 0\.1:\s+ghc-real, MCS 4, no HARQ ", headline);
        Assert.Matches(@"70% of full throughput:\s+ghc-real, MCS 4, HARQ 2 +-?\d\.\d\d dB", headline);
        Assert.Matches(@"MCS auto, HARQ 2 +1 at \d\.\d\d dB, at most", headline);
        Assert.All(
            (string[])["BLER of first transmissions", "Spectral efficiency", "Bit error rate"],
            axis => Assert.Contains(axis, File.ReadAllText(In("all.svg")))
        );
        (await Ghclink("merge all.csv --axis ebn0")).Refused("--axis", "adapts");
    }

    [Fact]
    public void A_spreadsheet_may_respell_the_MCS()
    {
        string saved = Regex.Replace(StoredSweep, ",2000000,4,", ",2E+06,4.0,").Replace(',', ';').Replace('.', ',');
        Assert.Contains(";4,0;", saved);
        List<SweepRow> rows = SweepFile.Parse(saved, "saved.csv");
        Assert.Equal(StoredSweep, SweepFile.Format(rows, rows[0].Layout));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_range_of_fixed_MCSs_has_block_fading_and_reports_the_target_BLER()
    {
        Outcome outcome = await Ghclink(
            "sweep --mcs 0:4:8 --snr -8:4:8 --frame-symbols 64 --target-bler 0.3 --precision 0.3 --out bler.csv"
        );
        Assert.Matches(@"BLER of 0\.3:(\s+ghc-real, MCS [048] +-?\d\.\d\d dB ± \d\.\d\d){3}", outcome.Succeeded().Output);
        Assert.All(Links.Table(In("bler.csv")), row => Assert.Equal("block", row["fading"]));
    }

    [Theory]
    [InlineData("--mcs off --harq 2", "only to a coded link"), InlineData("--mcs 4,5 --qam 4", "together")]
    [InlineData("--mcs off,4 --harq 99", "--harq")]
    public async Task A_setting_that_no_point_can_use_is_refused(string options, string words) =>
        (await Ghclink($"sweep {options}")).Refused(words);
}
