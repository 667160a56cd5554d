using GhcLink.Transforms;

namespace GhcLink.Channel;

/// <summary>
/// A receiver whose sample clock runs fast or slow. Output m is the input at time m / (1 + ppm / 1e6), less
/// <see cref="Latency"/>, so a fast clock gives more samples. The output does not depend on how the input is cut up.
/// </summary>
public sealed class ClockOffset : IStage<Frame>
{
    /// <summary>The largest offset either way.</summary>
    public const double MaxPpm = 10_000;

    /// <summary>Up to this share of the sample rate, on either side of 0, errors are 70 dB below the signal.</summary>
    public const double Band = Resampler.Band;

    /// <summary>I, then Q, for each stream.</summary>
    private readonly Resampler[] planes;
    private IqBuffer? paddedFrame;
    private IqBuffer? resampledFrame;

    /// <summary>A clock that is <paramref name="ppm"/> parts per million fast, shared by 1 to 8 streams.</summary>
    public ClockOffset(double ppm, int streams = 1)
    {
        planes = [.. Enumerable.Range(0, 2 * Require.Antennas(streams)).Select(_ => new Resampler())];
        Array.ForEach(planes, plane => plane.SetOffset(0));
        Ppm = ppm;
    }

    /// <summary>The offset. A change takes effect from the next output, with no jump in time.</summary>
    public double Ppm
    {
        get;
        set
        {
            if (Require.Within(value, -MaxPpm, MaxPpm, nameof(Ppm)) != field)
            {
                field = value;
                foreach (Resampler plane in planes)
                {
                    plane.SetOffset(value);
                }
            }
        }
    }

    /// <summary>The filter's delay in input samples. Feed as many zeros to get the end of a signal out.</summary>
    public int Latency { get; } = Resampler.Latency;

    /// <summary>The room that the output of <paramref name="count"/> samples needs at the present offset.</summary>
    public int MostOutput(int count)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(count);
        return checked(count + (int)Math.Ceiling(count * Math.Max(Ppm, 0) / 1e6) + 1);
    }

    /// <summary>
    /// Takes <paramref name="count"/> samples from the start of each stream, and returns how many it wrote to the start
    /// of each of <paramref name="output"/>, which is another buffer with room for <see cref="MostOutput"/>.
    /// </summary>
    public int Process(IqBuffer input, int count, IqBuffer output)
    {
        Require.Length(input.Streams, planes.Length / 2);
        Require.Length(output.Streams, planes.Length / 2);
        ArgumentOutOfRangeException.ThrowIfGreaterThan((uint)count, (uint)input.Length, nameof(count));
        int written = 0;
        for (int stream = 0; stream < input.Streams; stream++)
        {
            written = Resample(stream, input[stream][..count], output[stream]);
        }

        return written;
    }

    /// <summary>The same for a single stream.</summary>
    public int Process(ReadOnlyIqSpan input, IqSpan output)
    {
        RequireOneStream();
        return Resample(0, input, output);
    }

    /// <summary>
    /// Resamples <see cref="Frame.Received"/> as a receiver that finds the start of each frame would: the first sample
    /// is on time, and the error grows from there. The frame keeps its length, and has silence on either side.
    /// </summary>
    public void Process(Frame item)
    {
        RequireOneStream();
        StageSamples.ForEach(item, this, static (stage, samples) => stage.ResampleFrame(samples));
    }

    private void ResampleFrame(IqSpan samples)
    {
        int padded = samples.Length + Latency + (int)(samples.Length * MaxPpm / (1e6 - MaxPpm)) + 1;
        if (paddedFrame?.Length != padded)
        {
            paddedFrame = new IqBuffer(padded);
            resampledFrame = new IqBuffer(2 * padded);
        }

        paddedFrame[0][..samples.Length].CopyFrom(samples);
        Array.ForEach(planes, plane => plane.Resynchronise());
        Resample(0, paddedFrame[0], resampledFrame![0]);
        samples.CopyFrom(resampledFrame[0][..samples.Length]);
    }

    private int Resample(int stream, ReadOnlyIqSpan input, IqSpan output)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(output.Length, MostOutput(input.Length));
        bool overlaps = input.I.Overlaps(output.I) || input.Q.Overlaps(output.Q);
        Require.Argument(!overlaps, "The output must not overlap the input.", nameof(output));
        planes[2 * stream].Process(input.I, output.I);
        return planes[2 * stream + 1].Process(input.Q, output.Q);
    }

    private void RequireOneStream() => Require.SameAntennas(1, planes.Length / 2, nameof(ClockOffset));
}
