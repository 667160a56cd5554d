namespace GhcLink.Rx;

/// <summary>Places a frame's start so that the cyclic prefix covers as much of the channel's power as it can.</summary>
internal static class WindowPlacement
{
    /// <summary>
    /// Where the paths leave a choice, the strongest goes near the start, as the estimator expects. A path that is
    /// weaker than this share does not outweigh that.
    /// </summary>
    private const double TieBreak = 1e-3;

    /// <summary>
    /// How many samples later the frame should start, up to a prefix either way. A path outside the prefix interferes
    /// in proportion to how far outside it is, so the cost has one minimum, which a bisection finds.
    /// </summary>
    /// <param name="delays">One that has measured pilots on every subcarrier.</param>
    /// <param name="format">The numerology.</param>
    public static int Find(DelayEstimator delays, OfdmFormat format)
    {
        ReadOnlySpan<float> profile = delays.Profile;
        int samplesInBin = format.FftSize / profile.Length,
            prefix = format.ShortPrefix,
            reach = 3 * prefix / 2 / samplesInBin,
            earliest = -prefix,
            latest = prefix;
        while (earliest < latest)
        {
            int start = (earliest + latest) >> 1;
            double tooLate = 0;
            double total = 0;
            for (int bin = -reach; bin <= reach; bin++)
            {
                double power = Math.Max(0, profile[bin & (profile.Length - 1)] - delays.Threshold);
                int delay = bin * samplesInBin - start;
                int outside =
                    delay <= 0 ? 1
                    : delay > 3 * prefix / 4 ? -1
                    : 0;
                tooLate += power * (outside + (delay <= prefix / 8 ? TieBreak : -TieBreak));
                total += power;
            }

            if (!(total > 0))
            {
                return 0;
            }

            (earliest, latest) = tooLate >= 0 ? (earliest, start) : (start + 1, latest);
        }

        return earliest;
    }
}
