using System.IO.Hashing;
using System.Runtime.InteropServices;
using GhcLink.Channel;
using static GhcLink.Tests.Signals;
using static GhcLink.Tests.Soundings;

namespace GhcLink.Tests.Channel;

public sealed class MultipathKernelTests
{
    private const double Rate = 30.72e6;

    private static readonly WidebandSettings Busy = new()
    {
        SampleRate = Rate,
        Inputs = 3,
        Outputs = 3,
        Profile = DelayProfile.Standard("TDL-D", 300e-9),
        DopplerHz = 5000,
        Correlation = AntennaCorrelation.Medium,
        NoiseVariance = 0.01,
    };

    /// <summary>A delayed tone is known exactly, so this reference has no filter of its own.</summary>
    [Theory, InlineData(1, 1, "ETU"), InlineData(2, 2, "TDLA30"), InlineData(3, 3, "EVA"), InlineData(8, 4, "TDLC300")]
    public void Each_output_is_the_sum_of_true_gains_times_exactly_delayed_tones(int inputs, int outputs, string name)
    {
        DelayProfile profile = DelayProfile.Standard(name);
        var channel = new WidebandChannel(
            Busy with
            {
                Inputs = inputs,
                Outputs = outputs,
                Profile = profile,
                NoiseVariance = 0,
            }
        );
        double[] tones = [.. Enumerable.Range(0, inputs).Select(k => 0.39 - 0.11 * k)];
        double error = 0,
            power = 0;
        for (int start = 0; start < 20_000; start += 211)
        {
            Complex[] expected =
            [
                .. Enumerable
                    .Range(0, outputs)
                    .Select(output =>
                        (
                            from input in tones.Index()
                            from path in profile.Paths.Index()
                            let lag = channel.Latency + path.Item.DelaySeconds * Rate
                            select channel.Gain(path.Index, input.Index, output) * Turn(input.Item * (start - lag))
                        ).Aggregate(Complex.Add)
                    ),
            ];
            Complex[][] received = channel.Through([
                .. tones.Select(tone => Array.ConvertAll(Tone(tone, 211), x => x * Turn(tone * start))),
            ]);
            error += start < channel.Tail ? 0 : expected.Select((y, output) => (y - received[output][0]).Power()).Sum();
            power += expected.Sum(y => y.Power());
        }

        Assert.InRange(Decibels.FromPower(error / power), -150, -60);
    }

    [Fact]
    public void Every_fraction_of_a_sample_is_right_to_minus_60_dB_within_four_tenths_of_the_rate()
    {
        foreach (double delay in Enumerable.Range(0, 41).Select(k => k / 40.0))
        {
            foreach (double tone in (double[])[0, 0.05, 0.13, -0.2, 0.27, 0.31, -0.35, 0.38, 0.4])
            {
                var channel = new WidebandChannel(
                    new()
                    {
                        SampleRate = 1,
                        Profile = new("one", [new(delay, 0)]),
                        Fades = false,
                    }
                );
                Complex last = channel.Through([Tone(tone, 64)])[0][^1];
                Assert.Equal(delay % 1 == 0 ? 0 : 16, channel.Latency);
                Assert.InRange((last - Turn(tone * (63 - channel.Latency - delay))).Magnitude, 0, 1e-3);
            }
        }
    }

    [Fact]
    public void A_long_whole_delay_gives_the_samples_back_and_the_tail_brings_out_the_last()
    {
        const int Delay = 12_345;
        var channel = new WidebandChannel(
            new()
            {
                SampleRate = Rate,
                Profile = new("far", [new(Delay / Rate, -20)]),
                Fades = false,
            }
        );
        Complex[] sent = Plain.Gaussians(new Random(1), 40_000);
        Plain.AssertClose(
            [.. new Complex[Delay], .. sent],
            channel.Through([
                [.. sent, .. new Complex[channel.Tail]],
            ])[0]
        );
    }

    [Theory, InlineData(0), InlineData(300), InlineData(40e3), InlineData(Rate / 2)]
    [Trait("Speed", "Slow")]
    public void The_output_does_not_depend_on_how_the_input_is_cut(double doppler)
    {
        var random = new Random(2);
        Complex[][] sent = [.. Enumerable.Range(0, 3).Select(_ => Plain.Gaussians(random, 9000))];
        Assert.Equal(
            new WidebandChannel(Busy with { DopplerHz = doppler }).Through(sent),
            new WidebandChannel(Busy with { DopplerHz = doppler }).Through(sent, () =>
                random.Next(1 << random.Next(12))
            )
        );
    }

    [Fact]
    public void Impairments_act_in_their_stated_order_however_the_input_is_cut()
    {
        var impairments = new Impairments
        {
            GainDb = -6,
            ClockOffsetPpm = 5000,
            CarrierOffsetHz = 0.01 * Rate,
            DcOffset = new(-20),
        };
        var settings = new WidebandSettings
        {
            SampleRate = Rate,
            Profile = new("late", [new(2.5 / Rate, 0)]),
            Fades = false,
            Impairments = impairments,
            ReferencePower = 4,
        };
        var channel = new WidebandChannel(settings);
        Complex[] received = channel.Through([Tone(0.2, 20_000)])[0];
        Assert.Equal((50, 20_100), (channel.Latency, received.Length), (a, b) =>
            a.Item1 == b.Item1 && Math.Abs(a.Item2 - b.Item2) <= 1
        );
        foreach ((int n, Complex sample) in received.Index().Skip(channel.Tail))
        {
            Complex expected = 0.2 + Math.Pow(10, -0.3) * ToneAt(0.2, (n - 18.5) / 1.005 - 34) * ToneAt(0.01, n);
            Assert.InRange((sample - expected).Magnitude, 0, 0.5e-3);
        }

        var random = new Random(5);
        Assert.Equal(received, new WidebandChannel(settings).Through([Tone(0.2, 20_000)], () => random.Next(300))[0]);
    }

    /// <summary>CI runs the kernel tests at every vector width.</summary>
    [Fact]
    public void The_output_has_the_same_bits_at_every_vector_width()
    {
        var random = new Random(3);
        Complex[][] sent =
        [
            .. Enumerable
                .Range(0, 3)
                .Select(_ =>
                    Enumerable.Range(0, 5003).Select(_ => new Complex(random.Next(-9, 9), random.Next(-9, 9))).ToArray()
                ),
        ];
        Complex[] received = [.. new WidebandChannel(Busy).Through(sent).SelectMany(stream => stream)];
        Assert.Equal(3_545_203_020u, Crc32.HashToUInt32(MemoryMarshal.AsBytes(received.AsSpan())));
    }

    [Theory, InlineData(1, 1024), InlineData(3, 100), InlineData(8, 2)]
    public void Held_gains_give_the_bits_of_the_channel_emulator(int inputs, int frame)
    {
        var random = new Random(4);
        Complex[][] sent = [.. Enumerable.Range(0, inputs).Select(_ => Plain.Gaussians(random, 4000))];
        var buffer = new IqBuffer(4000, inputs);
        sent.Index().ToList().ForEach(stream => buffer[stream.Index].CopyFrom(stream.Item));
        var expected = new IqBuffer(4000);
        new ChannelEmulator(new JakesFading(inputs, 0.03, 7), 0.1, inputs, frame, 7).Process(buffer, expected[0]);
        var held = new WidebandSettings
        {
            SampleRate = Rate,
            Inputs = inputs,
            NoiseVariance = 0.1,
            Seed = 7,
            Holds = true,
            FrameSamples = frame,
            CyclesPerFrame = 0.03,
        };
        Assert.Equal(expected[0].ToArray(), new WidebandChannel(held).Through(sent)[0]);
    }

    [Fact]
    public void A_running_channel_allocates_nothing()
    {
        var channel = new WidebandChannel(Busy);
        (IqBuffer input, IqBuffer output) = (new(200_000, 3), new(channel.MostOutput(200_000), 3));
        channel.Process(input, input.Length, output);
        long before = GC.GetAllocatedBytesForCurrentThread();
        channel.Process(input, input.Length, output);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Wrong_settings_and_buffers_are_refused()
    {
        Assert.All(
            (WidebandSettings[])
                [
                    Busy with
                    {
                        Inputs = 33,
                    },
                    Busy with
                    {
                        Outputs = 5,
                    },
                    Busy with
                    {
                        DopplerHz = Rate,
                    },
                    Busy with
                    {
                        Profile = DelayProfile.Standard("TDL-A", 1),
                    },
                ],
            settings => Assert.Throws<ArgumentOutOfRangeException>(() => new WidebandChannel(settings))
        );
        var channel = new WidebandChannel(Busy);
        var buffer = new IqBuffer(10, 3);
        Assert.Throws<ArgumentException>(() => channel.Process(buffer, 5, buffer));
        Assert.Throws<ArgumentException>(() => channel.Change(Busy with { Seed = 2 }));
        Assert.Throws<ArgumentException>(() => DelayProfile.Standard("TDL-A"));
        Assert.Throws<ArgumentException>(() => DelayProfile.Standard("EVA", 1e-7));
    }
}
