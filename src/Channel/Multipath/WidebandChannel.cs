namespace GhcLink.Channel;

/// <summary>
/// Multipath fading and noise between several antennas, on a continuous signal. The gains move with every sample. The
/// output does not depend on how the input is cut up or on the machine's vector width, and memory is constant.
/// </summary>
public sealed class WidebandChannel
{
    private readonly MultipathFilter filter;
    private readonly StreamNoise noise;

    /// <summary>A channel at its first sample, with silence before it.</summary>
    /// <exception cref="ArgumentOutOfRangeException">A setting is out of range.</exception>
    public WidebandChannel(WidebandSettings settings)
    {
        settings.Check();
        Settings = settings;
        filter = new MultipathFilter(settings);
        noise = new StreamNoise(settings.Outputs, settings.FrameSamples, settings.Seed);
    }

    /// <summary>The settings in force.</summary>
    public WidebandSettings Settings { get; private set; }

    /// <summary>Samples put out so far.</summary>
    public long Position { get; private set; }

    /// <summary>
    /// The samples by which the filters delay every path, beyond its own delay. It is 16, or 0 if all delays are whole
    /// samples.
    /// </summary>
    public int Latency => filter.Latency;

    /// <summary>How many zeros it takes to bring out all that is left of the signal.</summary>
    public int Tail => filter.Memory;

    /// <summary>The room that the output needs for so many input samples.</summary>
    public int MostOutput(int count) => Math.Max(count, 0 * Latency);

    /// <summary>The true gain of one of the profile's paths at the next sample, from one antenna to another.</summary>
    public Complex Gain(int path, int input = 0, int output = 0)
    {
        Require.Within(path, 0, Settings.Profile.Paths.Count - 1);
        Require.Within(input, 0, Settings.Inputs - 1);
        Require.Within(output, 0, Settings.Outputs - 1);
        return filter.Gains.At(path, output * Settings.Inputs + input, Position);
    }

    /// <summary>Goes on from the next sample with another Doppler or noise. The fading does not jump.</summary>
    /// <exception cref="ArgumentException">Another setting differs.</exception>
    public void Change(WidebandSettings settings)
    {
        settings.Check();
        WidebandSettings allowed = Settings with
        {
            DopplerHz = settings.DopplerHz,
            CyclesPerFrame = settings.CyclesPerFrame,
            NoiseVariance = settings.NoiseVariance,
        };
        if (allowed != settings)
        {
            throw new ArgumentException("Only DopplerHz and NoiseVariance can change.", nameof(settings));
        }

        Settings = settings;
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
        for (int done = 0, length; done < count; done += length, Position += length)
        {
            length = Math.Min(count - done, MultipathFilter.MostSamples);
            noise.Fill(output, outputStart + done, length, Position, Settings.NoiseVariance);
            filter.Add(input, inputStart + done, length, output, outputStart + done, Position);
        }

        return count;
    }
}
