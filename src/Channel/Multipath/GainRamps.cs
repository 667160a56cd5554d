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

    private readonly PathFading[] paths;
    private readonly GainRamp[] ramps;
    private readonly int links;
    private readonly int? held;
    private Complex[] first;
    private Complex[] last;
    private double amplitude = 1;
    private double cyclesPerTick;
    private long start;

    public GainRamps(WidebandSettings settings)
    {
        paths = PathFading.AllOf(settings, totalPower: settings.Fades ? 1 : FixedPower(settings));
        links = settings.Inputs * settings.Outputs;
        held = settings.Holds ? settings.FrameSamples : null;
        cyclesPerTick = settings.CyclesPerTick;
        ramps = new GainRamp[paths.Length * links];
        first = new Complex[ramps.Length];
        last = new Complex[ramps.Length];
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

    public Complex At(int path, int link, long position) => amplitude * Unscaled(path * links + link, position);

    public void SetAmplitude(double value)
    {
        amplitude = value;
        Round();
    }

    public void SetDoppler(double value, long position)
    {
        if (value == cyclesPerTick)
        {
            return;
        }

        cyclesPerTick = value;
        long tick = held is int frame ? (position + frame - 1) / frame : position;
        Array.ForEach(paths, path => path.SetDoppler(value, tick));
        if (held is null)
        {
            for (int i = 0; i < last.Length; i++)
            {
                last[i] = Unscaled(i, position);
            }

            Begin(position);
        }
    }

    /// <summary>
    /// The mean power gain over the band of paths that do not fade: those close together add in phase.
    /// </summary>
    private static double FixedPower(WidebandSettings settings)
    {
        DelayProfile profile = settings.Profile;
        static double Sinc(double x) => x == 0 ? 1 : double.SinPi(x) / (Math.PI * x);
        return (
            from a in profile.Paths.Index()
            from b in profile.Paths.Index()
            select Math.Sqrt(profile.Powers[a.Index] * profile.Powers[b.Index])
                * Sinc((a.Item.DelaySeconds - b.Item.DelaySeconds) * settings.SampleRate)
        ).Sum();
    }

    private Complex Unscaled(int i, long position) =>
        first[i] + (last[i] - first[i]) * ((double)(position - start) / Length);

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
            Length = 1 << (int)Math.Log2(Math.Clamp(MaxRadians / (2 * Math.PI * cyclesPerTick), 1, LongestRamp));
            (first, last) = (last, first);
            Sample(position + Length, last);
        }

        Round();
    }

    private void Sample(long tick, Complex[] gains)
    {
        for (int path = 0; path < paths.Length; path++)
        {
            paths[path].Sample(tick, gains.AsSpan(path * links, links));
        }
    }

    private void Round()
    {
        double perSample = amplitude / Length;
        for (int i = 0; i < ramps.Length; i++)
        {
            ramps[i] = GainRamp.Of(amplitude * first[i], perSample * (last[i] - first[i]));
        }
    }
}
