using System.Runtime.InteropServices;
using System.Text.Json;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Tests.Cli;

public sealed class OfdmRunTests : Scratch
{
    private const string Run = "run --rate max --waveform ofdm --resource-blocks 6";

    [Fact]
    public async Task The_summary_names_the_band_and_counts_pilots_and_feedback_over_the_changes()
    {
        Save("c.json", """{ "codebook": "ghc-tracking", "mcs": 4, "changes": [{ "frame": 15, "harq": 2 }] }""");
        Outcome run = (
            await Ghclink($"{Run} --config c.json --subband 2 --doppler-hz 30 --frames 20 --json")
        ).Succeeded();
        JsonElement summary = JsonElement.Parse(run.Output);

        Assert.Equal(3 * 6 + 5 / 20.0, summary.GetProperty("feedback_bits").GetDouble());
        Assert.Equal(18.25, summary.GetProperty("feedback_kbps").GetDouble(), 1e-9);
        Assert.Equal(10 * Math.Log10(14 / 12.0), summary.GetProperty("pilot_overhead_db").GetDouble(), 0.02);
        Assert.All(
            ["OFDM over 1.08 MHz", "3 subbands of 2 blocks", "Doppler 30 Hz", "18.25 kbit/s", "dB of overhead"],
            words => Assert.Contains(words, run.Error)
        );
    }

    [Theory, InlineData("m.csv", 4, "by subband"), InlineData("m.jsonl", 1, "no precoder")]
    [Trait("Speed", "Slow")]
    public async Task Rows_with_the_channel_are_read_back_and_replay(string file, int antennas, string words)
    {
        JsonElement summary = await Json(
            $"{Run} --antennas {antennas} --subband 4 --csi pilots --snr 8 --frames 30 --metrics {file} --with-channel"
        );
        JsonElement report = await Json($"inspect {file}");
        Assert.Equal(summary.GetProperty("bit_errors").GetInt64(), report.GetProperty("bit_errors").GetInt64());
        Assert.Empty(report.GetProperty("custom").EnumerateObject());
        Assert.Contains("estimation_error_db", File.ReadLines(In(file)).First());

        JsonElement channel = (await Json($"inspect {file} --frame 25")).GetProperty("h");
        Assert.Equal(6 * antennas, channel.GetArrayLength());
        Assert.Equal(
            channel[6 * antennas - 1][1].GetRawText(),
            antennas == 1
                ? Rows(file)[25].GetProperty("h")[5][1].GetRawText()
                : Links.Table(In(file)).ElementAt(25)["h23_im"]
        );
        Assert.Contains(words, (await Ghclink($"inspect {file} --frame 25 --plot f.svg")).Succeeded().Output);
        Assert.Contains("Resource block", File.ReadAllText(In("f.svg")));
        Assert.Equal(antennas > 1, File.ReadAllText(In("f.svg")).Contains("Feedback"));
    }

    [Fact]
    public async Task A_tx_tap_demodulates_to_the_symbols_tap()
    {
        await Json(
            $"{Run} --antennas 1 --snr 100 --fading none --frames 2 --tap tx=t.sigmf-meta --tap symbols=s.sigmf-meta"
        );
        Assert.Equal((3.84e6, 864e3), (RateOf("t"), RateOf("s")));
        Complex[] sent = Samples("t");
        List<Complex> demodulated = [];
        for (int symbol = 0, start = 0; start < sent.Length; symbol++, start += 256)
        {
            // 38.211's prefixes for a transform of 256.
            start += symbol % 7 == 0 ? 20 : 18;
            Complex[] bins = sent[start..(start + 256)];
            Fourier.Forward(bins, FourierOptions.Matlab);
            demodulated.AddRange(symbol % 14 is 2 or 11 ? [] : [.. bins[^36..], .. bins[..36]]);
        }

        Assert.Equal(2 * 864, demodulated.Count);
        Assert.Equal(Samples("s"), demodulated, (symbol, bin) => (symbol - bin * Math.Sqrt(72) / 256).Magnitude < 1e-3);
    }

    [Fact]
    public async Task An_rx_tap_holds_each_receive_antenna_with_the_gain_that_its_row_gives()
    {
        await Json(
            "run --antennas 1 --rx-antennas 2 --snr 100 --frames 1 --metrics m.jsonl --with-channel "
                + "--tap tx=t.sigmf-meta --tap rx=r.sigmf-meta"
        );
        Complex[] gains =
        [
            .. Rows("m.jsonl")[0]
                .GetProperty("h")
                .EnumerateArray()
                .Select(h => new Complex(h[0].GetDouble(), h[1].GetDouble())),
        ];
        Assert.Equal(2, gains.Length);
        Assert.Equal(
            Samples("t").SelectMany(sent => gains.Select(gain => gain * sent)),
            Samples("r"),
            (expected, heard) => (expected - heard).Magnitude < 1e-3
        );
    }

    [Fact]
    public async Task Codebook_counts_the_subbands_and_says_what_its_figures_leave_out()
    {
        Outcome shown = (await Ghclink("codebook ghc-tracking --waveform ofdm --subband 53")).Succeeded();
        Assert.Contains("6 for each of 2 subbands, 12 in all", shown.Output);
        Assert.Contains("those of a single carrier", shown.Error);
        (await Ghclink("codebook --antennas 1")).Refused("--antennas", "no codebook");
    }

    private double RateOf(string stem) =>
        JsonElement
            .Parse(File.ReadAllText(In($"{stem}.sigmf-meta")))
            .GetProperty("global")
            .GetProperty("core:sample_rate")
            .GetDouble();

    private Complex[] Samples(string stem) =>
        [
            .. MemoryMarshal
                .Cast<byte, float>(File.ReadAllBytes(In($"{stem}.sigmf-data")))
                .ToArray()
                .Chunk(2)
                .Select(parts => new Complex(parts[0], parts[1])),
        ];
}
