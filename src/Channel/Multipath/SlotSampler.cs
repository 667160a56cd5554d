using System.Runtime.CompilerServices;

namespace GhcLink.Channel;

/// <summary>Turns an opened model into the paths of OFDM slots. A delay that moves holds for a slot.</summary>
/// <param name="settings">The model, its arrays and its seed.</param>
/// <param name="format">The slots.</param>
/// <param name="clock">The receiver's travel.</param>
/// <param name="known">A layout of fixed delays, whose responses the model's other samplers need not work out.</param>
internal sealed class SlotSampler(
    WidebandSettings settings,
    OfdmFormat format,
    DopplerClock clock,
    StrongBox<PathLayout?> known
)
{
    /// <summary>
    /// Moving delays are rounded to this share of a sample, so that most slots can share their layout.
    /// </summary>
    private const double DelayStep = 1.0 / 1024;

    private readonly ChannelModel model = settings.Model;
    private readonly IPathSource source = settings.Model.Open(new ChannelEnds(settings));
    private readonly SharedDelay shared = new(settings.Model, format);
    private readonly double[] delays = new double[settings.Model.PathCount];
    private readonly Complex[] middle = new Complex[settings.Model.PathCount * settings.Inputs * settings.Outputs];
    private readonly int links = settings.Inputs * settings.Outputs;
    private PathLayout? layout;

    public void Sample(long frame, SlotPaths slot)
    {
        long first = frame * OfdmFormat.Transforms;
        DelayMotion? motion = model.Motion;
        if (layout is null || motion is not null)
        {
            source.Sample(TimeOf(first + SlotPaths.Knots / 2), delays, middle);
            layout = Layout();
        }

        slot.Begin(layout);
        for (int knot = 0; knot < SlotPaths.Knots; knot++)
        {
            source.Sample(TimeOf(first + knot), delays, slot.AtKnot(knot));
            if (motion is not null)
            {
                AddCarrierPhases(motion, slot.AtKnot(knot));
            }
        }
    }

    private ChannelTime TimeOf(long tick) => new(clock, tick, format.SubcarrierSpacingHz);

    private PathLayout Layout()
    {
        double takenOut = shared.TimingFollows ? Earliest(middle) : model.ShortestDelay;
        double[] samples = Array.ConvertAll(delays, delay => (model.CheckDelay(delay) - takenOut) * format.SampleRate);
        if (model.Motion is null)
        {
            return known.Value = new PathLayout(format, samples, known.Value);
        }

        double longest = Math.Ceiling(shared.LongestLeft * format.SampleRate);
        samples = Array.ConvertAll(samples, delay => Math.Round(Math.Clamp(delay, 0, longest) / DelayStep) * DelayStep);
        return layout?.DelaySamples.SequenceEqual(samples) is true
            ? layout
            : new PathLayout(format, samples, layout) { MovesUpTo = longest };
    }

    private void AddCarrierPhases(DelayMotion motion, Span<Complex> gains)
    {
        double takenOut = shared.CarrierFollows ? Earliest(gains) : 0;
        for (int path = 0; path < delays.Length; path++)
        {
            Complex turn = motion.Turn(delays[path] - takenOut);
            foreach (ref Complex gain in gains.Slice(path * links, links))
            {
                gain *= turn;
            }
        }
    }

    /// <summary>Among the paths that are present.</summary>
    private double Earliest(ReadOnlySpan<Complex> gains)
    {
        double earliest = model.LongestDelay;
        for (int path = 0; path < delays.Length; path++)
        {
            earliest = gains.Slice(path * links, links).Energy() > 0 ? Math.Min(earliest, delays[path]) : earliest;
        }

        return earliest;
    }
}
