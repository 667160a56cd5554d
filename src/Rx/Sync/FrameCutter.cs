using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Cuts a frame out of the stream as if both ends had one clock and one carrier: resampled, turned back, without the
/// radio's DC and near unit power.
/// </summary>
internal sealed class FrameCutter
{
    /// <summary>The gain holds until the level has moved by this ratio, so that frames can be compared.</summary>
    private const double Headroom = 1e4;

    private const int DcMemory = 32;

    private readonly ModemFormat format;
    private readonly Resampler resampler = new();
    private readonly Leveller leveller;
    private readonly Complex[] means;
    private readonly double[] powers;
    private readonly (Complex Mean, int Frames)[] dc;
    private double gain = 1;

    public FrameCutter(ModemFormat format, int antennas)
    {
        (this.format, Start) = (format, 2 * format.Slot.ShortPrefix + Resampler.Latency);
        (Samples, leveller) = (
            new IqBuffer(Reach(format.FrameSamples) + Start, antennas),
            new(format.FrameSamples + 2 * Start)
        );
        (means, powers, dc) = (new Complex[antennas], new double[antennas], new (Complex, int)[antennas]);
    }

    /// <summary>The frame, with a margin on either side in which its timing can still be moved.</summary>
    public IqBuffer Samples { get; }

    /// <summary>Where the frame starts in <see cref="Samples"/>.</summary>
    public int Start { get; }

    /// <summary>The mean power of the last cut, as it came, over all antennas.</summary>
    public double Power { get; private set; }

    /// <summary>How far past its position a cut reads, whatever the clock.</summary>
    public int Reach(int count) => (int)((count + Start) * (1 + OffsetTracker.MostClock)) + Resampler.Latency + 4;

    /// <param name="history">The stream.</param>
    /// <param name="position">Where the frame starts in it.</param>
    /// <param name="count">How much of the frame is wanted.</param>
    /// <param name="offsets">What to undo.</param>
    public void Cut(SampleHistory history, double position, int count, in Offsets offsets)
    {
        double from = position - Start * (1 + offsets.Clock);
        long first = (long)Math.Floor(from);
        int length = count + 2 * Start,
            read = (int)((long)position + Reach(count) - first);
        resampler.SetOffset(1e6 / (1 + offsets.Clock) - 1e6);
        Power = 0;
        for (int antenna = 0; antenna < Samples.Streams; antenna++)
        {
            ReadOnlyIqSpan raw = history.At(antenna, first, read);
            resampler.Resynchronise(from - first);
            resampler.Process(raw.I, Samples[antenna].I);
            resampler.Resynchronise(from - first);
            resampler.Process(raw.Q, Samples[antenna].Q);
            powers[antenna] = IqMath.Energy(Samples[antenna].Slice(Start, count)) / count;
            Power += powers[antenna] / Samples.Streams;
            means[antenna] = leveller.Mean(Samples[antenna].Slice(Start, count));
        }

        gain =
            double.IsNormal(Power) && gain * gain * Power is < 1 / Headroom or > Headroom ? 1 / Math.Sqrt(Power) : gain;
        for (int antenna = 0; antenna < Samples.Streams; antenna++)
        {
            IqSpan samples = Samples[antenna][..length];
            leveller.Apply(gain, Dc(antenna), samples, samples);
            Rotation.ByRamp(Angle(Start * offsets.Carrier - offsets.Phase), Angle(-offsets.Carrier), samples);
        }
    }

    /// <summary>Counts the last cut, which was a whole frame, towards the estimate of the DC.</summary>
    public void LearnDc()
    {
        if (!double.IsFinite(Power))
        {
            return;
        }

        for (int antenna = 0; antenna < dc.Length; antenna++)
        {
            dc[antenna] = DcWithLastCut(antenna);
        }
    }

    private static uint Angle(double turns) => (uint)(long)Math.Round((turns - Math.Floor(turns)) * (1L << 32));

    /// <summary>
    /// The subcarrier at DC has a mean of its own, which must stay. So only more than that could be is taken off.
    /// </summary>
    private Complex Dc(int antenna)
    {
        (Complex mean, int frames) = DcWithLastCut(antenna);
        return mean.Power() > (0.2 + 1.0 / frames) * SubcarrierPower(antenna) ? mean : 0;
    }

    /// <summary>
    /// What earlier frames showed is dropped when this one is further from it than its signal can explain.
    /// </summary>
    private (Complex Mean, int Frames) DcWithLastCut(int antenna)
    {
        (Complex mean, int frames) = dc[antenna];
        frames = (means[antenna] - mean).Power() < 2 * SubcarrierPower(antenna) ? Math.Min(DcMemory, frames + 1) : 1;
        return (mean + (means[antenna] - mean) / frames, frames);
    }

    private double SubcarrierPower(int antenna) => (powers[antenna] - means[antenna].Power()) / format.Slot.Subcarriers;
}
