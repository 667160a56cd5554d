using GhcLink.Tracking;

namespace GhcLink.Feedback;

/// <summary>
/// Chooses how the power is split between a tracked beam and its partner, from how well the beam has really been aimed.
/// </summary>
/// <remarks>
/// It takes the channel to be the one that was aimed at plus a Gaussian error of share e. With x = d² SNR / 4 and a
/// share p on the beam, Chernoff's bound on the error rate over N fading antennas is then
/// (1 + x p e)^(N − 1) / ((1 + x p)^N (1 + x (1 − p) e)). Summing it over short intervals, each with its own e, lets a
/// few bad stretches count as they do in the BER.
/// </remarks>
internal sealed class PowerSplit
{
    public const int Window = Intervals * IntervalFrames;

    private const int Intervals = 32,
        IntervalFrames = 16;

    /// <summary>
    /// Beyond this x even an unaimed beam has a BER under 1e-3, and more diversity would only cost SNR.
    /// </summary>
    private const double LargestX = 30;

    /// <summary>x for a coded frame: at any MCS, a code works where a few percent of the raw bits are wrong.</summary>
    private const double CodedX = 1;

    private readonly Interval[] intervals = new Interval[Intervals];

    public void Restart() => Array.Clear(intervals);

    /// <summary>Notes how much of a frame's channel its beam missed.</summary>
    public void Add(Frame frame, FrameTracking tracking, ReadOnlySpan<Complex> channel, double noiseVariance)
    {
        ref Interval interval = ref intervals[frame.Index / IntervalFrames % Intervals];
        if (interval.Number != frame.Index / IntervalFrames)
        {
            interval = new Interval { Number = frame.Index / IntervalFrames };
        }

        double energy = channel.Energy();
        if (frame.FeedbackFrame >= tracking.Since + TrackedBeam.OpeningMoves && double.IsFinite(energy))
        {
            interval.Frames++;
            interval.Energy += energy;
            interval.Missed += energy - tracking.After(tracking.Applied).Gain(channel);

            // Receive antennas add to the SNR, and resource blocks do not.
            interval.Noise +=
                noiseVariance * (channel.Length / frame.NamedCodebook.Antennas / frame.Shape.ReceiveAntennas);
        }
    }

    /// <summary>The report that asks for the best split; an even one while there is nothing to go by.</summary>
    public int Report(Frame frame)
    {
        int frames = 0;
        double energy = 0,
            noise = 0;
        foreach (Interval interval in intervals)
        {
            if (Counts(interval, frame))
            {
                frames += interval.Frames;
                energy += interval.Energy;
                noise += interval.Noise;
            }
        }

        int antennas = frame.NamedCodebook.Antennas;
        double unit = frame.Constellation.Unit,
            x = frame.Block is null ? Math.Min(LargestX, unit * unit * energy / antennas / noise) : CodedX;
        (int best, double least) = (0, double.MaxValue);
        for (int level = 0; energy > 0 && level < TrackedBeam.Shares.Length; level++)
        {
            double cost = 0;
            foreach (Interval interval in intervals)
            {
                if (Counts(interval, frame))
                {
                    double error = interval.Missed / interval.Frames / (energy / frames) * antennas / (antennas - 1);
                    cost += interval.Frames * Bound(antennas, x, TrackedBeam.Shares[level], Math.Clamp(error, 0, 1));
                }
            }

            (best, least) = cost < least ? (level, cost) : (best, least);
        }

        return TrackedBeam.ReportOfLevel(best);
    }

    private static bool Counts(in Interval interval, Frame now) =>
        interval.Frames > 0 && now.Index / IntervalFrames - interval.Number < Intervals;

    private static double Bound(int antennas, double x, double share, double error)
    {
        double bound = 1 / ((1 + x * share) * (1 + x * (1 - share) * error)),
            perAntenna = (1 + x * share * error) / (1 + x * share);
        for (int antenna = 1; antenna < antennas; antenna++)
        {
            bound *= perAntenna;
        }

        return bound;
    }

    private record struct Interval(long Number, int Frames, double Energy, double Missed, double Noise);
}
