namespace GhcLink.Channel;

/// <summary>
/// A clock offset, multipath fading, noise and RF impairments, in that order, between several antennas. The gains
/// move with every sample. The output does not depend on how the input is cut up or on the machine's vector width, and
/// memory is constant.
/// </summary>
public sealed class WidebandChannel
{
    private const int ClockSamples = 4096;

    private readonly PathSummer paths;
    private readonly GainRamps gains;
    private readonly MovingPaths? moving;
    private readonly StreamNoise noise;
    private readonly FrontEnd frontEnd;
    private readonly (ClockOffset Offset, IqBuffer Before, IqBuffer After)? clock;
    private double noiseVariance;

    /// <summary>A channel at its first sample, with silence before it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A setting is out of range.</exception>
    public WidebandChannel(WidebandSettings settings)
    {
        settings.Check();
        Settings = settings;
        ChannelModel model = settings.Model;
        gains = new GainRamps(settings);
        moving = model.Motion is DelayMotion motion ? new MovingPaths(motion, settings) : null;
        paths = new PathSummer(
            [.. Enumerable.Range(0, model.PathCount).Select(path => gains.Delays(path).First * settings.SampleRate)],
            settings.Inputs,
            moving is null ? null : model.LongestDelay * settings.SampleRate
        );
        noise = new StreamNoise(settings.Outputs, settings.FrameSamples, settings.Seed);
        frontEnd = new FrontEnd(settings.Seed, settings.ReferencePower);
        if (settings.Impairments.ClockOffsetPpm != 0 || settings.AwaitsClockOffset)
        {
            clock = (
                new ClockOffset(0, settings.Inputs),
                new IqBuffer(ClockSamples, settings.Inputs),
                new IqBuffer(MaxResampled(ClockSamples), settings.Inputs)
            );
        }

        Change(settings);
    }

    /// <summary>The settings in force.</summary>
    public WidebandSettings Settings { get; private set; }

    /// <summary>Samples put out so far.</summary>
    public long Position { get; private set; }

    /// <summary>
    /// The samples by which the filters delay every path, beyond its own delay: 16 unless all delays are fixed, whole
    /// samples, and 34 more with a clock offset.
    /// </summary>
    public int Latency => paths.Latency + (clock?.Offset.Latency ?? 0);

    /// <summary>How many zeros it takes to bring out all that is left of the signal.</summary>
    public int Tail => clock is null ? paths.Memory : MaxResampled(paths.Memory + 2 * clock.Value.Offset.Latency);

    internal bool Resamples => clock is not null;

    /// <summary>The room that the output needs for so many input samples, whatever changes.</summary>
    public int MostOutput(int count) => clock is null ? count : MaxResampled(count);

    /// <summary>The true gain of one of the model's paths at the next sample, before the RF impairments.</summary>
    public Complex Gain(int path, int input = 0, int output = 0)
    {
        Require.Within(path, 0, Settings.Model.PathCount - 1);
        Require.Within(input, 0, Settings.Inputs - 1);
        Require.Within(output, 0, Settings.Outputs - 1);
        return gains.At(path, output * Settings.Inputs + input, Position);
    }

    /// <summary>The delay of one of the model's paths at the next sample, in seconds, without the latency.</summary>
    public double Delay(int path) =>
        gains.DelayAt((int)Require.Within(path, 0, Settings.Model.PathCount - 1), Position);

    /// <summary>
    /// Goes on from the next sample with another Doppler, noise or impairments. Fading and carrier do not jump.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// Another setting differs, or there is a clock offset and was none at the start, which would add latency.
    /// </exception>
    public void Change(WidebandSettings settings)
    {
        settings.Check();
        WidebandSettings allowed = Settings with
        {
            DopplerHz = settings.DopplerHz,
            CyclesPerFrame = settings.CyclesPerFrame,
            NoiseVariance = settings.NoiseVariance,
            Impairments = settings.Impairments,
        };
        Require.Argument(
            allowed == settings,
            "Only DopplerHz, NoiseVariance and Impairments can change.",
            nameof(settings)
        );
        Impairments impairments = settings.Impairments with { SampleRate = settings.SampleRate };
        Require.Argument(
            clock is not null || impairments.ClockOffsetPpm == 0,
            "A clock offset can change only if there is one at the start.",
            nameof(settings)
        );

        // Whatever can be refused comes before anything changes.
        double amplitude = impairments.Amplitude;
        double variance = settings.NoiseVariance * impairments.NoiseScale;
        frontEnd.Change(impairments, Position);
        Settings = settings;
        noiseVariance = variance;
        clock?.Offset.Ppm = impairments.ClockOffsetPpm;
        gains.SetAmplitude(amplitude);
        gains.SetDoppler(settings.CyclesPerTick, Position);
    }

    /// <summary>
    /// Takes <paramref name="count"/> samples from the start of each input stream, writes to the start of each output
    /// stream, and returns how many it wrote.
    /// </summary>
    public int Process(IqBuffer input, int count, IqBuffer output)
    {
        Require.Length(input.Streams, Settings.Inputs);
        Require.Length(output.Streams, Settings.Outputs);
        Require.Within(count, 0, input.Length);
        ArgumentOutOfRangeException.ThrowIfLessThan(output.Length, MostOutput(count));
        Require.Argument(input != output, "The output needs a buffer of its own.", nameof(output));
        return Process(input, 0, count, output, 0);
    }

    internal int Process(IqBuffer input, int inputStart, int count, IqBuffer output, int outputStart)
    {
        if (clock is not var (offset, before, after))
        {
            return Receive(input, inputStart, count, output, outputStart);
        }

        int written = 0;
        for (int done = 0, length; done < count; done += length)
        {
            length = Math.Min(count - done, ClockSamples);
            input.CopyTo(inputStart + done, before, 0, length);
            written += Receive(after, 0, offset.Process(before, length, after), output, outputStart + written);
        }

        return written;
    }

    private static int MaxResampled(int count) => checked(count + (int)(count * ClockOffset.MaxPpm / 1e6) + 2);

    private int Receive(IqBuffer input, int inputStart, int count, IqBuffer output, int outputStart)
    {
        for (int done = 0, length; done < count; done += length, Position += length)
        {
            length = Math.Min(count - done, PathSummer.MaxSamples);
            noise.Fill(output, outputStart + done, length, Position, noiseVariance);
            paths.Append(input, inputStart + done, length);
            AddPaths(output, outputStart + done, length);
            for (int stream = 0; stream < output.Streams; stream++)
            {
                frontEnd.Process(output[stream].Slice(outputStart + done, length), Position);
            }
        }

        return count;
    }

    /// <summary>Adds the paths of the samples just appended, one gain ramp at a time.</summary>
    private void AddPaths(IqBuffer output, int start, int count)
    {
        for (int done = 0, length; done < count; done += length)
        {
            int along = gains.Reach(Position + done);
            length = Math.Min(count - done, gains.Length - along);
            if (moving is null)
            {
                paths.Add(gains.Ramps, along, done, output, start + done, length);
            }
            else
            {
                moving.Add(paths, gains, along, done, output, start + done, length);
            }
        }
    }
}
