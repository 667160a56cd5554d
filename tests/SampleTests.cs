using System.Globalization;
using System.Text.RegularExpressions;

namespace GhcLink.Tests;

public sealed class SampleTests : Scratch
{
    [Fact]
    public async Task The_ten_line_link_prints_its_bad_frames_and_a_BER_near_theory()
    {
        string output = await Run("TenLines");
        Assert.StartsWith("Frame ", output);
        Plain.AssertRatio(1.88e-3, Assert.Single(Numbers(output, "BER")), 0.35);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_harder_the_limiter_the_more_errors()
    {
        double[] ber = Numbers(await Run("CustomStage"), "BER");
        Assert.True(
            ber is [double gentle, double firm, double hard] && gentle < firm && firm < hard,
            string.Join(' ', ber)
        );
    }

    [Fact]
    public async Task The_chain_built_by_hand_counts_the_link_s_errors()
    {
        double[] errors = Numbers(await Run("OwnChain"), "Errors");
        Assert.True(errors is [> 1000 and double byHand, double byLink] && byHand == byLink, string.Join(' ', errors));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_user_s_code_gains_from_the_LLRs_in_the_link_and_in_a_sweep()
    {
        string output = await Run("OwnCode");
        double[] ber = Numbers(output, "BER");
        Assert.InRange(ber[1] / ber[0], 0.02, 0.3);

        // A frame has 1024 data bits. Each of the two estimates is good to about 8%.
        Plain.AssertRatio(ber[1], Numbers(output, "At 8 dB,")[0] / 1024, 0.3);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_Golden_code_beats_layers_and_Alamouti_at_equal_bits()
    {
        double[] ber = Numbers(await Run("GoldenCode"), "BER");
        Assert.InRange(ber[0], 1e-4, 0.8 * Math.Min(ber[1], ber[2]));
    }

    /// <summary>Each of four Rayleigh branches has a third of the SNR. 50,000 fades give about 2%.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_orthogonal_code_has_the_diversity_of_four_antennas()
    {
        string output = await Run("OrthogonalCode");
        double p = (1 - Math.Sqrt(10.0 / 6 / (1 + 10.0 / 6))) / 2,
            q = 1 - p;
        Plain.AssertRatio(Math.Pow(p, 4) * (1 + 4 * q + 10 * q * q + 20 * q * q * q), Numbers(output, "BER")[0], 0.06);

        // Three quarters of the capacity at the mean SNR are 2.9 bits.
        Assert.InRange(Numbers(output, "OFDM at 10 dB:")[0], 1.3, 2.9);
    }

    [Fact]
    public async Task The_fading_stage_fades_every_block_of_a_foreign_pipeline()
    {
        double[] levels = Numbers(await Run("FadingInYourPipeline"), "Level");
        Assert.Equal(20, levels.Length);
        Assert.InRange(levels.Max() - levels.Min(), 3, 40);
    }

    [Fact]
    public async Task The_audio_sample_writes_all_five_seconds()
    {
        Assert.Matches(@"[1-9]\d* of 945 frames damaged", await Run("AudioProvider"));
        using var wav = new NAudio.Wave.WaveFileReader(In("faded.wav"));
        Assert.Equal(5 * 48_000, wav.SampleCount);
    }

    private static double[] Numbers(string output, string label) =>
        [
            .. Regex
                .Matches(output, $@"{label} (\S+)")
                .Select(match => double.Parse(match.Groups[1].Value, CultureInfo.InvariantCulture)),
        ];

    private async Task<string> Run(string sample) =>
        (await Finish(StartProgram("dotnet", [Repo.Built($"samples/{sample}", sample)]))).Succeeded().Output;
}
