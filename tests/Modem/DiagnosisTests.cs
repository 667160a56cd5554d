using System.Text.Json;

namespace GhcLink.Tests.Modem;

/// <summary>What <c>rx</c> says when it loses data, for inputs whose fault is known.</summary>
public sealed class DiagnosisTests : Scratch
{
    private static readonly ModemRig Rig = ModemRig.Of(12, 16);
    private static readonly Complex[] Sent = ModemSignals.Send(Rig, Rig.Blocks(20));

    [Theory]
    [InlineData("clean", "", "Lost +nothing")]
    [InlineData("zeros", "no_energy", "every sample is zero")]
    [InlineData("noise", "low_snr", "only noise")]
    [InlineData("spike", "low_snr", "only noise"), InlineData("filtered", "low_snr", "only noise")]
    [InlineData("buried", "low_snr", "traces of frames")]
    [InlineData("weak", "low_snr", @"an SNR of [45]\.\d dB, where their MCS needs about 9")]
    [InlineData("mirrored", "mirrored", "swap I and Q")]
    [InlineData("wider", "wrong_width", "--resource-blocks 30")]
    [InlineData("oversampled", "wrong_rate", "about 1[123] resource blocks.*about 11.52M")]
    [InlineData("mistuned", "carrier_offset", @"about -(29|30)\d kHz")]
    [InlineData("jammed", "interference", "noise on a part of the band")]
    [InlineData("other", "interference", @"from (29|30)\d to (59|60)\d kHz")]
    [InlineData("clipped", "clipping,low_snr", @"clipped: 6\d.\d%")]
    [InlineData("dropout", "no_energy", "no header was read")]
    [InlineData("faded", "low_snr", "the level fell")]
    [InlineData("spliced", "distortion,cut", "the input is cut")]
    [InlineData("truncated", "cut", "the input is cut")]
    public async Task The_cause_is_named(string fault, string causes, string words)
    {
        Complex[] clean = Noisy(Sent, 25);
        Complex[] heard = fault switch
        {
            "zeros" => new Complex[50_000],
            "noise" => Noisy(new Complex[300_000], 10),
            "buried" => Noisy(ModemSignals.Send(Rig, Rig.Blocks(45)), -12.5),
            "spike" => With(Noisy(new Complex[300_000], 30), Interferers.Tone(Rig.Format.Slot, 0, 0)),
            "filtered" => With(new Complex[300_000], Interferers.Band(Rig.Format.Slot, -105, 105, 0)),
            "weak" => Noisy(Sent, 2.5),
            "mirrored" => Array.ConvertAll(clean, x => new Complex(x.Imaginary, x.Real)),
            "wider" => Noisy(ModemSignals.Send(ModemRig.Of(30, 4), [1, 2, 3]), 5),
            "oversampled" => Noisy(Oversampled(Sent[..131_072], 3), 10),
            "mistuned" => [.. clean.Select((x, n) => x * Signals.ToneAt(-300e3 / 3.84e6, n))],
            "jammed" => With(clean, Interferers.Band(Rig.Format.Slot, 0, 60, 0)),
            "other" => With(Noisy(new Complex[300_000], 20), Interferers.Band(Rig.Format.Slot, 20, 40, 0)),
            "clipped" => Array.ConvertAll(clean, x => new Complex(
                Math.Clamp(9 * x.Real, -3, 3),
                Math.Clamp(9 * x.Imaginary, -3, 3)
            )),
            "dropout" => [.. clean[..40_000], .. new Complex[40_000], .. clean[80_000..]],
            "faded" => Faded(ModemSignals.Send(Rig, Rig.Blocks(100))),
            "spliced" => [.. clean[..40_000], .. clean[61_234..]],
            "truncated" => clean[..40_000],
            _ => clean,
        };
        Save("heard.cf32", Plain.AsBytes([.. heard.SelectMany(x => new[] { (float)x.Real, (float)x.Imaginary })]));
        Outcome outcome = (await Ghclink("rx --input heard.cf32 --output out --resource-blocks 12 --json")).Succeeded();
        JsonElement summary = JsonElement.Parse(outcome.Output);
        Assert.Equal(causes, string.Join(',', summary.GetProperty("causes").EnumerateArray()));
        Assert.Matches(words, outcome.Error);
        Assert.Equal(fault == "clipped", summary.GetProperty("clipped_share").GetDouble() > 0);
        if (fault != "zeros")
        {
            double power = heard.Average(x => x.Power());
            Assert.Equal(10 * Math.Log10(power), summary.GetProperty("input_power_db").GetDouble(), 0.001);
        }
    }

    private static Complex[] Faded(Complex[] sent) =>
        Noisy([.. sent.Select((x, n) => n is > 100_000 and < 300_000 ? x / 1000 : x)], 20);

    private static Complex[] Noisy(Complex[] samples, double snrDb) =>
        With(samples, Interferers.OnAntenna(0, 0, -snrDb));

    private static Complex[] With(Complex[] samples, Interferer interferer)
    {
        IqBuffer buffer = Signals.Buffer(samples);
        interferer(buffer, samples.Length);
        return buffer[0].ToArray();
    }

    private static Complex[] Oversampled(Complex[] samples, int factor)
    {
        MathNet.Numerics.IntegralTransforms.Fourier.Forward(samples);
        int half = samples.Length / 2;
        Complex[] wide = [.. samples[..half], .. new Complex[(factor - 1) * samples.Length], .. samples[half..]];
        MathNet.Numerics.IntegralTransforms.Fourier.Inverse(wide);
        return wide;
    }
}
