namespace GhcLink.Channel;

/// <summary>A gain that is <c>Re + n ReStep</c> and <c>Im + n ImStep</c> at the nth sample of a ramp.</summary>
internal readonly record struct GainRamp(float Re, float Im, float ReStep, float ImStep)
{
    public static GainRamp Of(Complex first, Complex step) =>
        new((float)first.Real, (float)first.Imaginary, (float)step.Real, (float)step.Imaginary);
}

/// <summary>
/// Every gain of a channel as straight lines between exact values. The lines start at fixed sample counts, so they do
/// not depend on how the signal is cut up.
/// </summary>
internal sealed class GainRamps
{
    /// <summary>A ramp over x radians of Doppler phase has an error power of x⁴/320: -65 dB at most.</summary>
    private const double MaxRadians = 0.1;
    private const int LongestRamp = 4096;

    private readonly ChannelModel model;
    private readonly IPathSource source;
    private readonly GainRamp[] ramps;
    private readonly int links;
    private readonly int? held;
    private readonly double ticksPerSecond;
    private readonly double longestRamp;
    private Knot first;
    private Knot last;
    private DopplerClock clock;
    private double amplitude = 1;
    private long start;

    public GainRamps(WidebandSettings settings)
    {
        model = settings.Model;
        source = model.Open(new ChannelEnds(settings));
        links = settings.Inputs * settings.Outputs;
        held = settings.Holds ? settings.FrameSamples : null;
        ticksPerSecond = settings.SampleRate / (held ?? 1);
        longestRamp = model.Motion is DelayMotion motion
            ? Math.Clamp(MovingPaths.LongestRamp(motion, settings.SampleRate), 1, LongestRamp)
            : LongestRamp;
        clock = new DopplerClock(settings.CyclesPerTick);
        ramps = new GainRamp[model.PathCount * links];
        first = new(new double[model.PathCount], new Complex[ramps.Length]);
        last = new(new double[model.PathCount], new Complex[ramps.Length]);
        Sample(0, last);
        Begin(0);
    }

    /// <summary>The samples that the current ramps last for.</summary>
    public int Length { get; private set; }

    /// <summary>By path, then output, then input.</summary>
    public ReadOnlySpan<GainRamp> Ramps => ramps;

    /// <summary>Moves on if the ramps end at this sample, and returns its place in them.</summary>
    public int Reach(long position)
    {
        if (position == start + Length)
        {
            Begin(position);
        }

        return (int)(position - start);
    }

    /// <summary>A path's delay at the two ends of the ramps, in seconds.</summary>
    public (double First, double Last) Delays(int path) =>
        (model.CheckDelay(first.Delays[path]), model.CheckDelay(last.Delays[path]));

    public double DelayAt(int path, long position) =>
        first.Delays[path] + (last.Delays[path] - first.Delays[path]) * ((double)(position - start) / Length);

    public Complex At(int path, int link, long position) =>
        amplitude * Unscaled(path * links + link, position) * (model.Motion?.Turn(DelayAt(path, position)) ?? 1);

    public void SetAmplitude(double value)
    {
        amplitude = value;
        Round();
    }

    public void SetDoppler(double cyclesPerTick, long position)
    {
        if (cyclesPerTick == clock.CyclesPerTick || model.OwnDopplerHz is not null)
        {
            return;
        }

        clock = clock.WithSpeed(cyclesPerTick, held is int frame ? (position + frame - 1) / frame : position);
        if (held is null)
        {
            for (int i = 0; i < last.Gains.Length; i++)
            {
                last.Gains[i] = Unscaled(i, position);
            }

            for (int path = 0; path < last.Delays.Length; path++)
            {
                last.Delays[path] = DelayAt(path, position);
            }

            Begin(position);
        }
    }

    private Complex Unscaled(int i, long position) =>
        first.Gains[i] + (last.Gains[i] - first.Gains[i]) * ((double)(position - start) / Length);

    private void Begin(long position)
    {
        start = position;
        if (held is int frame)
        {
            Length = frame;
            Sample(position / frame, first);
            last = first;
        }
        else
        {
            double cyclesPerSample = model.OwnDopplerHz / ticksPerSecond ?? clock.CyclesPerTick;
            Length = 1 << (int)Math.Log2(Math.Clamp(MaxRadians / (2 * Math.PI * cyclesPerSample), 1, longestRamp));
            (first, last) = (last, first);
            Sample(position + Length, last);
        }

        Round();
    }

    private void Sample(long tick, Knot knot) =>
        source.Sample(new ChannelTime(clock, tick, ticksPerSecond), knot.Delays, knot.Gains);

    private void Round()
    {
        double perSample = amplitude / Length;
        (Complex[] from, Complex[] to) = (first.Gains, last.Gains);
        for (int i = 0; i < ramps.Length; i++)
        {
            ramps[i] = GainRamp.Of(amplitude * from[i], perSample * (to[i] - from[i]));
        }
    }

    /// <summary>The paths at one end of the ramps.</summary>
    private readonly record struct Knot(double[] Delays, Complex[] Gains);
}
