using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Cuts a frame out of the stream as if both ends had one clock and one carrier: resampled, turned back, without the
/// radio's DC, without impulses and near unit power.
/// </summary>
internal sealed class FrameCutter
{
    /// <summary>The gain holds until the level has moved by this ratio, so that frames can be compared.</summary>
    private const double Headroom = 1e4;

    private const int DcMemory = 32;

    private readonly ModemFormat format;
    private readonly Resampler resampler = new();
    private readonly DcRemover dcRemover;
    private readonly ImpulseBlanker blanker;

    /// <summary>By the length of the cut, which is a preamble or a frame.</summary>
    private readonly Dictionary<int, InterferenceFilter> filters = [];

    /// <summary>One antenna's samples while they are blanked. The stream keeps them as they came.</summary>
    private readonly IqBuffer blanked;
    private readonly Complex[] means;
    private readonly double[] powers;
    private readonly (Complex Mean, int Frames)[] dc;
    private double gain = 1;
    private int length;

    public FrameCutter(ModemFormat format, int antennas)
    {
        this.format = format;
        Start = 2 * format.Slot.ShortPrefix + Resampler.Latency;
        Samples = new IqBuffer(Reach(format.FrameSamples) + Start, antennas);
        dcRemover = new(format.FrameSamples + 2 * Start);
        blanker = new(format.Slot, Samples.Length + Start);
        blanked = new IqBuffer(Samples.Length + Start);
        means = new Complex[antennas];
        powers = new double[antennas];
        dc = new (Complex, int)[antennas];
    }

    /// <summary>The frame, with a margin on either side in which its timing can still be moved.</summary>
    public IqBuffer Samples { get; }

    /// <summary>Where the frame starts in <see cref="Samples"/>.</summary>
    public int Start { get; }

    /// <summary>The mean power of the last cut, as it came less its impulses, over all antennas.</summary>
    public double Power { get; private set; }

    /// <summary>What has been taken out of the last cut.</summary>
    public InterferenceKinds Removed { get; private set; }

    /// <summary>How far past its position a cut reads, whatever the clock.</summary>
    public int Reach(int count) => (int)((count + Start) * (1 + OffsetTracker.MaxClock)) + Resampler.Latency + 4;

    /// <param name="history">The stream.</param>
    /// <param name="position">Where the frame starts in it.</param>
    /// <param name="count">How much of the frame is wanted.</param>
    /// <param name="offsets">What to undo.</param>
    public void Cut(SampleHistory history, double position, int count, in Offsets offsets)
    {
        double from = position - Start * (1 + offsets.Clock);
        long first = (long)Math.Floor(from);
        int read = (int)((long)position + Reach(count) - first);
        length = count + 2 * Start;
        Removed = InterferenceKinds.None;
        resampler.SetOffset(1e6 / (1 + offsets.Clock) - 1e6);
        Power = 0;
        for (int antenna = 0; antenna < Samples.Streams; antenna++)
        {
            ReadOnlyIqSpan raw = history.At(antenna, first, read);
            if (history.IsStuck(antenna, first, read))
            {
                blanked[0].Clear();
                raw = blanked[0][..read];
                dc[antenna] = default;
            }
            else if (blanker.Detects(raw))
            {
                // The resampler would spread an impulse over many samples.
                blanked[0][..read].CopyFrom(raw);
                Removed |= blanker.Blank(blanked[0][..read]);
                raw = blanked[0][..read];
            }

            resampler.Resynchronise(from - first);
            resampler.Process(raw.I, Samples[antenna].I);
            resampler.Resynchronise(from - first);
            resampler.Process(raw.Q, Samples[antenna].Q);
            powers[antenna] = IqMath.Energy(Samples[antenna].Slice(Start, count)) / count;
            Power += powers[antenna] / Samples.Streams;
            means[antenna] = dcRemover.Mean(Samples[antenna].Slice(Start, count));
        }

        gain =
            double.IsNormal(Power) && gain * gain * Power is < 1 / Headroom or > Headroom ? 1 / Math.Sqrt(Power) : gain;
        for (int antenna = 0; antenna < Samples.Streams; antenna++)
        {
            IqSpan samples = Samples[antenna][..length];
            dcRemover.Apply(gain, Dc(antenna), samples, samples);
            Rotation.ByRamp(Angle(Start * offsets.Carrier - offsets.Phase), Angle(-offsets.Carrier), samples);
        }
    }

    /// <summary>Takes tones and neighbours out of the last cut. Returns whether there were any.</summary>
    public bool Filter()
    {
        InterferenceFilter filter = filters.GetValueOrDefault(length) ?? (filters[length] = new(format.Slot, length));
        InterferenceKinds found = InterferenceKinds.None;
        for (int antenna = 0; antenna < Samples.Streams; antenna++)
        {
            found |= filter.Apply(Samples[antenna][..length]);
        }

        Removed |= found;
        return found != InterferenceKinds.None;
    }

    /// <summary>Counts the last cut, which was a whole frame, towards the estimate of the DC.</summary>
    public void UpdateDc()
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
    /// The subcarrier at DC has a mean of its own, which must stay. So a mean is removed only if it is too large to be
    /// that one.
    /// </summary>
    private Complex Dc(int antenna)
    {
        (Complex mean, int frames) = DcWithLastCut(antenna);
        return mean.Power() > (0.2 + 1.0 / frames) * SubcarrierPower(antenna) ? mean : 0;
    }

    /// <summary>
    /// The running mean with the last cut added. It restarts if that cut differs by more than its signal can explain.
    /// </summary>
    private (Complex Mean, int Frames) DcWithLastCut(int antenna)
    {
        (Complex mean, int frames) = dc[antenna];
        frames = (means[antenna] - mean).Power() < 2 * SubcarrierPower(antenna) ? Math.Min(DcMemory, frames + 1) : 1;
        return (mean + (means[antenna] - mean) / frames, frames);
    }

    private double SubcarrierPower(int antenna) => (powers[antenna] - means[antenna].Power()) / format.Slot.Subcarriers;
}
