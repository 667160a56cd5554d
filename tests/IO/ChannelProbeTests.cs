using GhcLink.Channel;

namespace GhcLink.Tests.IO;

public sealed class ChannelProbeTests
{
    private const int ToneBin = 100;

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    [InlineData(16_384)]
    public void A_tone_reads_its_power_and_noise_its_density_whatever_the_blocks(int blockSamples)
    {
        var channel = new WidebandChannel(
            new()
            {
                SampleRate = 1e6,
                Fades = false,
                NoiseVariance = 1e-3,
            }
        );
        var probe = new ChannelProbe(channel);
        Assert.Null(probe.Read().Spectra);
        Pass(channel, probe, blockSamples, 2 * ChannelProbe.StretchSamples);

        ChannelReading reading = probe.Read();
        (double[] input, double[] output) = (reading.Spectra!.Inputs[0], reading.Spectra.Outputs[0]);
        const int Peak = Spectrum.Bins / 2 + ToneBin;
        bool IsClear(double _, int bin) => Math.Abs(bin - Peak) > 1;
        Assert.Equal(-6.02, input[Peak], 0.01);
        Assert.Equal(-6.02, output[Peak], 0.05);
        Assert.All(input.Where(IsClear), level => Assert.True(level < -130));
        Plain.AssertRatio(1e-3 * 1.5 / Spectrum.Bins, output.Where(IsClear).Average(Decibels.ToPower), 0.05);
        Assert.Equal(-6.02, reading.InputDb![0], 0.01);
        Assert.Equal(Decibels.FromPower(0.251), reading.OutputDb![0], 0.02);
        Assert.Null(probe.Read().OutputDb);
    }

    [Fact]
    public void The_paths_are_those_of_each_pair_of_antennas_after_the_block()
    {
        var channel = new WidebandChannel(
            new()
            {
                SampleRate = 1e6,
                Inputs = 3,
                Outputs = 2,
                DopplerHz = 300,
                Profile = DelayProfile.Standard("EVA"),
            }
        );
        var probe = new ChannelProbe(channel);
        Pass(channel, probe, 100, 1000);
        probe.Read();
        Pass(channel, probe, 100, 100);
        Assert.Equal(
            Enumerable.Range(0, 9).Select(path => channel.Gain(path, input: 2, output: 1).Power()),
            probe.Read().PathPowers![1][2]
        );
    }

    [Fact]
    public void Without_a_reader_it_allocates_and_measures_nothing()
    {
        var channel = new WidebandChannel(new() { SampleRate = 1e6 });
        var probe = new ChannelProbe(channel);
        SignalBlock block = Pass(channel, probe, 1024, ChannelProbe.StretchSamples);
        long before = GC.GetAllocatedBytesForCurrentThread();
        probe.Observe(block);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
        Assert.Null(probe.Read().InputDb);
    }

    [Fact]
    public void Silence_and_the_loudest_samples_have_finite_powers()
    {
        var buffer = new IqBuffer(100, 2);
        buffer[1].I.Fill(1e30f);
        var meter = new PowerMeter(2);
        meter.Add(buffer, 100);
        Assert.Equal([Decibels.Floor, 600], meter.TakeDb()!.Select(level => Math.Round(level)));
    }

    /// <summary>Sends a tone of amplitude 0.5 into the first input, and returns the last block.</summary>
    private static SignalBlock Pass(WidebandChannel channel, ChannelProbe probe, int blockSamples, int samples)
    {
        var block = new SignalBlock(
            new IqBuffer(blockSamples, channel.Settings.Inputs),
            new IqBuffer(channel.MostOutput(blockSamples), channel.Settings.Outputs)
        );
        for (int start = 0; start < samples; start += blockSamples)
        {
            Complex Tone(int n) => Complex.FromPolarCoordinates(0.5, 2 * Math.PI * ToneBin * n / Spectrum.Bins);
            block.Input[0].CopyFrom(Enumerable.Range(start, blockSamples).Select(Tone).ToArray());
            block.InputCount = blockSamples;
            block.OutputCount = channel.Process(block.Input, blockSamples, block.Output);
            probe.Observe(block);
        }

        return block;
    }
}
