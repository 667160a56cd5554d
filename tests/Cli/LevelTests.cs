using System.Text.Json;
using GhcLink.Tests.IO;

namespace GhcLink.Tests.Cli;

/// <summary>Signals that are too weak for an integer output, or on for only a part of the time.</summary>
public sealed class LevelTests : Scratch
{
    /// <summary>Rounding to steps of 1/128 adds a power of −49.9 dBFS, and to steps of 1/32768 one of −98.1.</summary>
    [Theory]
    [InlineData("channel --input in.cf32 --output o.cs8 --fading none --gain -20 --snr 48", null)]
    [InlineData("channel --input in.cf32 --output o.cs8 --fading none --gain -20 --snr 52", "an SNR of 29.9 dB")]
    [InlineData("channel --input in.cf32 --output o.cs16 --fading none --gain -90 --snr 200", "an SNR of 8.1 dB")]
    [InlineData("channel --input in.cf32 --output o.cs16 --fading none --gain -15 --snr 200", null)]
    [InlineData("channel --input in.cf32 --output o.cf32 --fading none --gain -90 --snr 200", null)]
    [InlineData("tx --input in.cf32 --output o.cs8 --mcs 28", null)]
    [InlineData("tx --input in.cf32 --output o.cs8 --mcs 28 --level -25", "an SNR of 24.9 dB, where MCS 28")]
    [InlineData("tx --input in.cf32 --output o.cs8 --mcs 10 --level -25", null)]
    [InlineData("run --frames 20 --rate max --fading none --gain -20 --snr 40 --tap rx=o.cs8", null)]
    [InlineData(
        "run --frames 20 --rate max --fading none --gain -50 --snr 70 --tap rx=o.cs8",
        "not --snr, sets the noise"
    )]
    public async Task Quantisation_is_warned_of_where_it_sets_the_noise(string command, string? words)
    {
        SaveSamples(Signals.Tone(0.01234, 20_000));
        string messages = (await Ghclink(command)).Succeeded().Error;
        Assert.Equal(words is not null, messages.Contains("quantisation", StringComparison.Ordinal));
        Assert.Contains(words ?? "", messages, StringComparison.Ordinal);
    }

    /// <summary>A burst's edges lie within windows, which costs up to 32 samples of its length.</summary>
    [Theory]
    [
        InlineData(4000, 40_000, -300),
        InlineData(500, 50_000, -20),
        InlineData(3000, 4000, -12),
        InlineData(1000, 20_000, -10)
    ]
    public void The_power_of_bursts_leaves_out_the_silence_or_noise_between_them(int on, int period, double floorDb)
    {
        var meter = new ActivePowerMeter();
        Complex[] samples = Bursts(on, period, floorDb, 1_000_000);
        foreach (Range chunk in Signals.Chunks(samples.Length, seed: 1))
        {
            meter.Add(Signals.Buffer(samples.AsSpan(chunk)), samples[chunk].Length);
        }

        Plain.AssertRatio(1, meter.Read().Power, 0.02 + 32.0 / on);
        Assert.Equal(1 - (double)on / period, meter.Read().SilentShare, 0.001 + 32.0 / period);
    }

    [Theory, InlineData(1), InlineData(200)]
    public void Noise_and_Rayleigh_fading_have_no_silence(int heldSamples)
    {
        var meter = new ActivePowerMeter();
        Complex[] samples =
        [
            .. Plain.Gaussians(new Random(1), 5000).SelectMany(gain => Enumerable.Repeat(gain, heldSamples)),
        ];
        meter.Add(Signals.Buffer(samples), samples.Length);
        Assert.Equal(0, meter.Read().SilentShare);
        Plain.AssertRatio(samples.Average(x => x.Power()), meter.Read().Power, 1e-5);
    }

    [Fact]
    public async Task An_automatic_reference_gives_bursts_the_SNR_and_is_stored_as_a_number()
    {
        Complex[] samples = Array.ConvertAll(Bursts(5000, 50_000, -300, 200_000), x => x / 8);
        SaveSamples(samples);
        JsonElement summary = await Json(
            "channel --input in.cf32 --output o.cf32 --fading none --snr 10 --reference-power Auto"
        );
        double noise = IqReaderTests.ReadAll(In("o.cf32")).Zip(samples, (a, b) => (a - b).Power()).Average();
        Plain.AssertRatio(1 / 640.0, noise, 0.03);
        Plain.AssertRatio(1 / 64.0, summary.GetProperty("config").GetProperty("reference-power").GetDouble(), 0.03);
        Assert.Equal(0.9, summary.GetProperty("silent_share").GetDouble(), 0.002);
    }

    [Theory, InlineData("- --format cf32", "needs a file"), InlineData("in.cf32", "found no signal")]
    public async Task An_automatic_reference_needs_a_file_with_a_signal(string input, string words)
    {
        SaveSamples(new Complex[100]);
        (await Ghclink($"channel --input {input} --output o.cf32 --reference-power auto")).Refused(
            "--reference-power",
            words
        );
        Assert.False(File.Exists(In("o.cf32")));
    }

    private static Complex[] Bursts(int on, int period, double floorDb, int count) =>
        [
            .. Plain
                .Gaussians(new Random(on), count)
                .Select((x, n) => n % period < on ? x : x * Math.Pow(10, floorDb / 20)),
        ];

    private void SaveSamples(Complex[] samples) =>
        Save("in.cf32", Plain.AsBytes([.. samples.SelectMany(x => new[] { (float)x.Real, (float)x.Imaginary })]));
}
