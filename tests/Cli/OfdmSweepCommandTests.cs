using GhcLink.Analysis;

namespace GhcLink.Tests.Cli;

public sealed class OfdmSweepCommandTests : Scratch
{
    private const string Stored =
        "sweep --waveform single,ofdm --resource-blocks 4 --subband 2 --profile TDLC300-100 --antennas 1,4 "
        + "--rx-antennas 2 --mcs off,4 --qam 4 --delay 2 --snr 0 --max-bits 5e4";

    private static string Fixture => Repo.Fixture("v4/sweep.csv");

    [Fact]
    public async Task A_stored_sweep_resumes_to_the_same_file()
    {
        File.WriteAllLines(In("sweep.csv"), File.ReadLines(Fixture).Take(3));
        (await Ghclink($"{Stored} --out sweep.csv --resume")).Succeeded();
        Assert.Equal(File.ReadAllText(Fixture), File.ReadAllText(In("sweep.csv")));
    }

    [Fact]
    public void Each_waveform_fills_its_own_columns_and_labels()
    {
        var rows = Links.Table(Fixture).ToLookup(row => row["waveform"]);
        double wideband = rows["single"].Last().Number("feedback_bits");
        Assert.All(rows["single"], row => Assert.Empty(row["scs_hz"] + row["subband"] + row["profile"]));
        Assert.All(rows["ofdm"], row =>
        {
            Assert.Equal(("jakes", "TDLC300", "0.1"), (row["fading"], row["profile"], row["doppler"]));
            Assert.Equal(0, row.Number("bits") % (2 * 144 * 4));
            Assert.Equal(10 * Math.Log10(14.0 / 12), row.Number("pilot_overhead_db"), 1e-5);
            Assert.Equal(row["antennas"] == "1" ? 0 : 2 * wideband, row.Number("feedback_bits"));
        });
        var curves = CurveLabels.Group(SweepFile.Parse(File.ReadAllText(Fixture), Fixture));
        Assert.Equal(8, curves.Count);
        Assert.Equal(2, curves.Count(curve => curve.Key.Contains("4x2") && curve.Key.Contains("OFDM")));
    }

    [Fact]
    public async Task A_profile_file_counts_by_its_contents()
    {
        const string Sweep =
            "sweep --waveform ofdm --resource-blocks 1 --profile p.csv --snr 5 --max-bits 1e3 --out s.csv";
        Save("p.csv", "delay_ns,power_db\n0,0\n900,-3\n");
        (await Ghclink(Sweep)).Succeeded();
        Save("p.csv", "delay_ns,power_db\n0,0\n900,-4\n");
        (await Ghclink($"{Sweep} --resume")).Refused("other settings");
    }
}
