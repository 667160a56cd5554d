using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>
/// Adds paths whose delays move. Along a ramp, a path fades from its first delay to its last, which lie so close that
/// this stretches the signal as the motion does. The carrier's phase turns evenly between them.
/// </summary>
internal sealed class MovingPaths(DelayMotion motion, WidebandSettings settings)
{
    /// <summary>Fading between delays this many samples apart errs by −63 dB at 0.4 of the sample rate.</summary>
    private const double MostStep = 0.03;

    /// <summary>In a low orbit the Doppler then strays by under 0.1 Hz along a ramp.</summary>
    private const double LongestRampSeconds = 250e-6;

    private const double PhaseUnits = 1L << 32;

    private readonly IqBuffer path = new(PathSummer.MaxSamples, settings.Outputs);
    private readonly GainRamp[] crossFade = new GainRamp[2 * settings.Inputs * settings.Outputs];

    public static double LongestRamp(DelayMotion motion, double sampleRate) =>
        Math.Min(MostStep / motion.Rate, LongestRampSeconds * sampleRate);

    /// <summary>
    /// Takes what <see cref="PathSummer.Add(ReadOnlySpan{GainRamp}, int, int, IqBuffer, int, int)"/> does.
    /// </summary>
    public void Add(PathSummer summer, GainRamps gains, int along, int offset, IqBuffer output, int start, int length)
    {
        int links = crossFade.Length / 2;
        for (int index = 0; index < gains.Ramps.Length / links; index++)
        {
            if (!SetCrossFade(gains.Ramps.Slice(index * links, links), gains.Length))
            {
                continue;
            }

            (double first, double last) = gains.Delays(index);
            path.Clear(0, length);
            summer.Add(
                [summer.Near(first * settings.SampleRate), summer.Near(last * settings.SampleRate)],
                crossFade,
                along,
                offset,
                path,
                start: 0,
                length
            );

            uint step = (uint)(long)Math.Round(motion.Turns((last - first) / gains.Length) * PhaseUnits),
                phase = (uint)(long)(motion.Turns(first) * PhaseUnits) + (uint)along * step;
            for (int stream = 0; stream < output.Streams; stream++)
            {
                Rotation.ByRamp(phase, step, path[stream][..length]);
                IqMath.Scale(1, path[stream], output[stream].Slice(start, length), add: true);
            }
        }
    }

    /// <summary>Splits each gain into a falling and a rising one. False if the path is absent.</summary>
    private bool SetCrossFade(ReadOnlySpan<GainRamp> ramps, int length)
    {
        bool isPresent = false;
        for (int link = 0; link < ramps.Length; link++)
        {
            GainRamp gain = ramps[link];
            (float reFall, float imFall) = (gain.Re / length, gain.Im / length);
            crossFade[link] = gain with { ReStep = -reFall, ImStep = -imFall };
            crossFade[ramps.Length + link] = new(0, 0, gain.ReStep + reFall, gain.ImStep + imFall);
            isPresent |= gain != default;
        }

        return isPresent;
    }
}
