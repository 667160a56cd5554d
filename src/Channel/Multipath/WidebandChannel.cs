namespace GhcLink.Channel;

/// <summary>
/// A clock offset, multipath fading, noise and RF impairments, in that order, between several antennas. The gains
/// move with every sample. The output does not depend on how the input is cut up or on the machine's vector width, and
/// memory is constant.
/// </summary>
public sealed class WidebandChannel
{
    private const int ClockSamples = 4096;

    private readonly MultipathFilter filter;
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
        filter = new MultipathFilter(settings);
        noise = new StreamNoise(settings.Outputs, settings.FrameSamples, settings.Seed);
        frontEnd = new FrontEnd(Impairments.None, settings.Seed, settings.ReferencePower);
        if (settings.Impairments.ClockOffsetPpm != 0 || settings.AwaitsClockOffset)
        {
            clock = (
                new ClockOffset(0, settings.Inputs),
                new IqBuffer(ClockSamples, settings.Inputs),
                new IqBuffer(MostResampled(ClockSamples), settings.Inputs)
            );
        }

        Change(settings);
    }

    /// <summary>The settings in force.</summary>
    public WidebandSettings Settings { get; private set; }

    /// <summary>Samples put out so far.</summary>
    public long Position { get; private set; }

    /// <summary>
    /// The samples by which the filters delay every path, beyond its own delay: 16 unless all delays are whole samples,
    /// and 34 more with a clock offset.
    /// </summary>
    public int Latency => filter.Latency + (clock?.Offset.Latency ?? 0);

    /// <summary>How many zeros it takes to bring out all that is left of the signal.</summary>
    public int Tail => clock is null ? filter.Memory : MostResampled(filter.Memory + 2 * clock.Value.Offset.Latency);

    internal bool Resamples => clock is not null;

    /// <summary>The room that the output needs for so many input samples, whatever changes.</summary>
    public int MostOutput(int count) => clock is null ? count : MostResampled(count);

    /// <summary>The true gain of one of the profile's paths at the next sample, before the RF impairments.</summary>
    public Complex Gain(int path, int input = 0, int output = 0)
    {
        Require.Within(path, 0, Settings.Profile.Paths.Count - 1);
        Require.Within(input, 0, Settings.Inputs - 1);
        Require.Within(output, 0, Settings.Outputs - 1);
        return filter.Gains.At(path, output * Settings.Inputs + input, Position);
    }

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
        if (allowed != settings)
        {
            throw new ArgumentException("Only DopplerHz, NoiseVariance and Impairments can change.", nameof(settings));
        }

        Impairments impairments = settings.Impairments with { SampleRate = settings.SampleRate };
        if (clock is null && impairments.ClockOffsetPpm != 0)
        {
            throw new ArgumentException(
                "A clock offset can change only if there is one at the start.",
                nameof(settings)
            );
        }

        // Whatever can be refused comes before anything changes.
        (double amplitude, double variance) = (impairments.Amplitude, settings.NoiseVariance * impairments.NoiseScale);
        frontEnd.Change(impairments, Position);
        (Settings, noiseVariance) = (settings, variance);
        clock?.Offset.Ppm = impairments.ClockOffsetPpm;
        filter.Gains.SetAmplitude(amplitude);
        filter.Gains.SetDoppler(settings.CyclesPerTick, Position);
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
        if (input == output)
        {
            throw new ArgumentException("The output needs a buffer of its own.", nameof(output));
        }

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
            for (int stream = 0; stream < input.Streams; stream++)
            {
                before[stream][..length].CopyFrom(input[stream].Slice(inputStart + done, length));
            }

            written += Receive(after, 0, offset.Process(before, length, after), output, outputStart + written);
        }

        return written;
    }

    private static int MostResampled(int count) => checked(count + (int)(count * ClockOffset.MaxPpm / 1e6) + 2);

    private int Receive(IqBuffer input, int inputStart, int count, IqBuffer output, int outputStart)
    {
        for (int done = 0, length; done < count; done += length, Position += length)
        {
            length = Math.Min(count - done, MultipathFilter.MostSamples);
            noise.Fill(output, outputStart + done, length, Position, noiseVariance);
            filter.Add(input, inputStart + done, length, output, outputStart + done, Position);
            for (int stream = 0; stream < output.Streams; stream++)
            {
                frontEnd.Process(output[stream].Slice(outputStart + done, length), Position);
            }
        }

        return count;
    }
}
