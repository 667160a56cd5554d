using GhcLink.Channel;
using GhcLink.Tx;

namespace GhcLink.Tests.Channel;

public sealed class ClockOffsetKernelTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(20)]
    [InlineData(-137.5)]
    [InlineData(10_000)]
    [InlineData(-10_000)]
    public void A_tone_anywhere_in_the_band_is_the_tone_at_the_receivers_times(double ppm)
    {
        for (int step = -40; step <= 40; step += 3)
        {
            double frequency = ClockOffset.Band * step / 40;
            var clock = new ClockOffset(ppm);
            Complex[] output = Resample(clock, Signals.Tone(frequency, 30_000));
            double worst = Enumerable
                .Range(100, output.Length - 100)
                .Max(m => (output[m] - Signals.ToneAt(frequency, m / (1 + ppm / 1e6) - clock.Latency)).Magnitude);
            Assert.True(20 * Math.Log10(worst) < -70, $"{20 * Math.Log10(worst)} dB at {frequency}");
        }
    }

    [Theory]
    [InlineData(0, 1_000_000)]
    [InlineData(100, 1_000_100)]
    [InlineData(-100, 999_900)]
    [InlineData(0.5, 1_000_001)]
    [InlineData(10_000, 1_010_000)]
    [InlineData(-10_000, 990_000)]
    public void A_fast_clock_gives_more_samples(double ppm, int expected) =>
        Assert.Equal(expected, Resample(new ClockOffset(ppm), new Complex[1_000_000]).Length);

    [Theory]
    [InlineData(3333)]
    [InlineData(-41)]
    public void Chunks_change_no_bit_and_hold_nothing_back(double ppm)
    {
        Complex[] input = Signals.Uniform(100_000, 1);
        var clock = new ClockOffset(ppm);
        var output = new List<Complex>();
        foreach (Range chunk in Signals.Chunks(input.Length, 2))
        {
            output.AddRange(Resample(clock, input[chunk]));
            Assert.Equal(Math.Ceiling(chunk.End.Value * (1 + (decimal)ppm / 1_000_000)), output.Count);
        }

        Assert.Equal(Resample(new ClockOffset(ppm), input), output);
    }

    [Fact]
    public void A_new_offset_goes_on_from_the_same_time()
    {
        Complex[] tone = Signals.Tone(0.3, 20_000);
        var clock = new ClockOffset(700);
        double time = Resample(clock, tone[..9001]).Length / 1.0007 - clock.Latency;
        clock.Ppm = -2000;
        Assert.All(Resample(clock, tone[9001..]).Index(), each =>
            Assert.InRange((each.Item - Signals.ToneAt(0.3, time + each.Index / 0.998)).Magnitude, 0, 3e-4)
        );
    }

    [Fact]
    public void Streams_share_the_clock_and_nothing_else()
    {
        var clock = new ClockOffset(900, streams: 2);
        IqBuffer input = new(6000, 2),
            output = new(clock.MostOutput(5000), 2);
        input[0].CopyFrom(Signals.Uniform(6000, 0));
        input[1].CopyFrom(Signals.Uniform(6000, 1));
        int written = clock.Process(input, 5000, output);
        for (int stream = 0; stream < 2; stream++)
        {
            Assert.Equal(
                Resample(new ClockOffset(900), Signals.Uniform(5000, stream)),
                output[stream][..written].ToArray()
            );
        }
    }

    [Theory]
    [InlineData(500)]
    [InlineData(-10_000)]
    public void Each_frame_starts_on_time(double ppm)
    {
        var clock = new ClockOffset(ppm);
        var frame = new Frame(Codebooks.Create("ghc-real", 4), Constellation.Qam(4), 2000);
        foreach (double frequency in (double[])[0.2, -0.4])
        {
            frame.Received.CopyFrom(Signals.Tone(frequency, 2000));
            clock.Process(frame);
            for (int m = 40; m < 1930; m++)
            {
                Assert.InRange((frame.Received[m] - Signals.ToneAt(frequency, m / (1 + ppm / 1e6))).Magnitude, 0, 3e-4);
            }
        }
    }

    [Fact]
    public void Wrong_offsets_and_buffers_are_refused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new ClockOffset(10_001));
        Assert.Throws<ArgumentOutOfRangeException>(() => new ClockOffset(double.NaN));
        var buffer = new IqBuffer(100);
        Assert.Throws<ArgumentOutOfRangeException>(() => new ClockOffset(1).Process(buffer, 100, new IqBuffer(100)));
        Assert.Throws<ArgumentException>(() => new ClockOffset(1).Process(buffer, 50, buffer));
        Assert.Throws<ArgumentException>(() => new ClockOffset(1, 2).Process(buffer, 50, new IqBuffer(100)));
    }

    private static Complex[] Resample(ClockOffset clock, Complex[] input)
    {
        var output = new IqBuffer(clock.MostOutput(input.Length));
        return output[0][..clock.Process(Signals.Buffer(input)[0], output[0])].ToArray();
    }
}
