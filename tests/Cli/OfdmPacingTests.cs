using System.Text.Json;

namespace GhcLink.Tests.Cli;

public sealed class OfdmPacingTests : Scratch
{
    private const string Link = "run --waveform ofdm --resource-blocks 6 --doppler-hz 70 --carrier-offset 50 --mcs 5";

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_rate_paces_an_OFDM_link_and_leaves_its_frames_and_their_time_alone()
    {
        // A slot takes 0.4 s at this rate, where real time would bring 300 of them.
        Assert.InRange((await Json($"{Link} --rate 9600 --duration 0.3")).GetProperty("frames").GetInt32(), 0, 1);

        JsonElement slow = await Json($"{Link} --rate 500k --frames 20 --metrics slow.csv");
        Assert.Equal(500e3, slow.GetProperty("config").GetProperty("rate").GetDouble());
        Save("slow.json", slow.GetProperty("config").ToString());
        (await Ghclink($"{Link} --rate max --frames 20 --metrics fast.csv")).Succeeded();
        (await Ghclink("run --config slow.json --rate max --metrics again.csv")).Succeeded();
        string[] Rows(string name) =>
            [.. Links.Table(In(name)).Select(row => $"{row["time_s"]} {row["snr_db"]} {row["bit_errors"]}")];
        Assert.Equal(Rows("fast.csv"), Rows("slow.csv"));
        Assert.Equal(Rows("fast.csv"), Rows("again.csv"));
        (await Ghclink("inspect slow.csv --frame 19")).Succeeded();
    }
}
