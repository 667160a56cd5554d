using GhcLink.Channel;
using MathNet.Numerics;

namespace GhcLink.Tests.Channel;

public sealed class FrontEndKernelTests
{
    private static readonly Impairments Everything = new()
    {
        CarrierOffsetHz = 12_345.6,
        PhaseNoise = new PhaseNoiseMask((100, -50), (1e5, -110)),
        IqImbalance = new IqMismatch(0.5, 2),
        DcOffset = new DcLevel(-30, 45),
    };

    [Theory]
    [InlineData(1234.5, 0)]
    [InlineData(-499_000, 777)]
    [InlineData(500_000, 0)]
    [InlineData(15_625, 1_000_000_000_000_003)]
    public void A_carrier_offset_is_a_rotation_that_does_not_drift(double hertz, long position)
    {
        Complex[] input = Signals.Uniform(50_003, 1);
        IqSpan output = Signals.Buffer(input)[0];
        new CarrierOffset(hertz, 1e6).Apply(output, position);
        for (int n = 0; n < input.Length; n++)
        {
            Complex turn = Signals.ToneAt((double)((decimal)hertz / 1_000_000 * (position + n) % 1), 1);
            Assert.InRange((output[n] - input[n] * turn).Magnitude, 0, 2e-6);
        }
    }

    [Fact]
    public void A_new_carrier_offset_goes_on_from_the_same_phase()
    {
        var front = new FrontEnd(1, 1);
        front.Change(new Impairments { CarrierOffsetHz = 1300 }, 0);
        IqSpan samples = Signals.Buffer(Signals.Tone(0, 3000))[0];
        front.Process(samples[..1001], 0);
        front.Change(new Impairments { CarrierOffsetHz = -70_000 }, 1001);
        front.Process(samples[1001..2002], 1001);
        front.Change(Impairments.None, 2002);
        front.Process(samples[2002..], 2002);
        double turns = 0;
        for (
            int n = 0;
            n < 3000;
            turns +=
                    n < 1001 ? 0.0013
                    : n < 2002 ? -0.07
                    : 0,
                n++
        )
        {
            Assert.InRange((samples[n] - Signals.ToneAt(turns, 1)).Magnitude, 0, 3e-6);
        }
    }

    [Theory]
    [InlineData(1e6, new double[] { 1e3, -80, 1e5, -100 })]
    [InlineData(30.72e6, new double[] { 1e4, -70, 1e5, -75, 1e6, -105, 1e7, -140 })]
    [InlineData(48e3, new double[] { 100, -50, 1e3, -110, 1e4, -90 })]
    [InlineData(1e6, new double[] { 1e5, -80, 1e6, -140 })]
    [InlineData(1e6, new double[] { 1e7, -90 })]
    [Trait("Speed", "Slow")]
    public void Phase_noise_has_the_spectrum_of_its_mask(double rate, double[] pairs)
    {
        const int Bins = 1 << 15;
        double[] logOffsets = [.. pairs.Chunk(2).Select(pair => Math.Log(pair[0]))],
            levels = [.. pairs.Chunk(2).Select(pair => pair[1])];
        Func<double, double> line =
            levels.Length == 1 ? _ => levels[0] : Interpolate.Linear(logOffsets, levels).Interpolate;
        double Mask(int bin) =>
            Math.Pow(10, line(Math.Clamp(Math.Log(bin * rate / Bins), logOffsets[0], logOffsets[^1])) / 10);

        Complex[] carrier = Signals.Tone(0, 128 * Bins);
        new PhaseNoise(new PhaseNoiseMask(pairs.Chunk(2).Select(pair => (pair[0], pair[1]))), rate).Process(carrier);
        Assert.InRange(carrier.Max(x => Math.Abs(x.Magnitude - 1)), 0, 2e-6);
        double[] density = Signals.Spectrum([.. carrier.Select(x => (Complex)x.Phase)], Bins);

        // The narrowest band has about 4 independent bins in each of 128 segments, so 0.2 dB is one sigma.
        for (int first = 32, count; first < Bins / 2; first += count)
        {
            count = Math.Min(first / 4, Bins / 2 - first);
            double error =
                10 * Math.Log10(Enumerable.Range(first, count).Average(bin => density[bin] / rate / Mask(bin)));
            Assert.True(Math.Abs(error) < 1, $"{error} dB at {first * rate / Bins} Hz");
        }
    }

    [Fact]
    public void Any_stretch_of_phase_noise_can_be_drawn_alone()
    {
        Complex[] whole = Signals.Tone(0, 300_000);
        new PhaseNoise(Everything.PhaseNoise!, 1e6, 5).Process(whole);
        var noise = new PhaseNoise(Everything.PhaseNoise!, 1e6, 5);
        foreach (Range chunk in Signals.Chunks(whole.Length, 1).Reverse())
        {
            IqSpan part = Signals.Buffer(Signals.Tone(0, whole[chunk].Length))[0];
            noise.Apply(part, chunk.Start.Value);
            Assert.Equal(whole[chunk], part.ToArray());
        }

        Complex[] other = Signals.Tone(0, 100);
        new PhaseNoise(Everything.PhaseNoise!, 1e6, 6).Process(other);
        Assert.NotEqual(whole[..100], other);
    }

    [Theory]
    [InlineData(0.5, 2)]
    [InlineData(1, 0)]
    [InlineData(0, -5)]
    [InlineData(-20, 45)]
    public void The_image_is_as_strong_as_the_textbook_says(double decibels, double degrees)
    {
        Complex[] tone = Signals.Tone(0.11, 5000);
        new IqImbalance(new IqMismatch(decibels, degrees)).Process(tone);
        double g = Math.Pow(10, decibels / 20),
            cross = 2 * g * Math.Cos(degrees * Math.PI / 180);
        double wanted = Signals.Component(tone, 0.11).MagnitudeSquared(),
            image = Signals.Component(tone, -0.11).MagnitudeSquared();
        Assert.Equal(10 * Math.Log10((1 - cross + g * g) / (1 + cross + g * g)), 10 * Math.Log10(image / wanted), 1e-3);
        Assert.Equal(1, wanted + image, 1e-6);
        Assert.Equal(g * g, tone.Sum(x => x.Real * x.Real) / tone.Sum(x => x.Imaginary * x.Imaginary), 1e-5);
    }

    [Fact]
    public void Gain_and_dc_are_in_decibels_of_power()
    {
        Complex[] input = Signals.Uniform(2051, 3),
            output = [.. input];
        new PathGain(-20).Process(output);
        new DcOffset(new DcLevel(-40, 90), referencePower: 4).Process(output);
        Assert.All(input.Zip(output), pair =>
            Assert.InRange((pair.First / 10 + new Complex(0, 0.02) - pair.Second).Magnitude, 0, 2e-8)
        );
    }

    [Fact]
    public void A_front_end_is_the_public_stages_in_order_however_the_signal_is_cut()
    {
        Complex[] expected = Signals.Uniform(100_000, 4);
        IqBuffer first = Signals.Buffer(expected),
            second = Signals.Buffer(expected);
        var front = new FrontEnd(7, 2);
        front.Change(Everything, 0);
        foreach (Range chunk in Signals.Chunks(expected.Length, 5))
        {
            front.Process(first[0][chunk], chunk.Start.Value);
            front.Process(second[0][chunk], chunk.Start.Value);
        }

        IStage<Complex[]>[] stages =
        [
            new CarrierOffset(Everything.CarrierOffsetHz, 1e6),
            new PhaseNoise(Everything.PhaseNoise!, 1e6, 7),
            new IqImbalance(Everything.IqImbalance!.Value),
            new DcOffset(Everything.DcOffset!.Value, 2),
        ];
        Complex[][] blocks = [.. expected.Chunk(3001)];
        Array.ForEach(stages, stage => Array.ForEach(blocks, stage.Process));
        Assert.Equal(blocks.SelectMany(block => block), first[0].ToArray());
        Assert.Equal(first[0].ToArray(), second[0].ToArray());
    }

    [Fact]
    public void A_front_end_with_nothing_on_changes_nothing()
    {
        Complex[] input = Signals.Uniform(100, 4);
        IqSpan samples = Signals.Buffer(input)[0];
        new FrontEnd(1, 1).Process(samples, 123);
        Assert.Equal(input, samples.ToArray());
    }
}
