namespace GhcLink.Feedback;

/// <summary>
/// Learns what becomes of one rank's reports. Once a report would have taken effect, the sounding shows the effective
/// SNR that its precoders really give. A line fitted to the latest such pairs then says what to expect of a new one.
/// </summary>
/// <remarks>
/// A report ages faster at a higher rank, whose weakest layer fades quickly. Without this the rank is chosen too high.
/// </remarks>
/// <param name="horizon">The reports from one to the channel that it meets.</param>
/// <param name="subbands">The precoders in a report.</param>
internal sealed class ReportHistory(int horizon, int subbands)
{
    public const int Window = 256;

    private const int FewestPairs = 16;

    /// <summary>A larger error is a step in the SNR, which says nothing of the reports after it.</summary>
    private const double LargestErrorDb = 10;

    private readonly int[] precoders = new int[horizon * subbands];
    private readonly double[] expected = new double[horizon];
    private readonly (double Expected, double Met)[] pairs = new (double, double)[Window];
    private long first;
    private long next = -1;

    public int Horizon => horizon;

    /// <summary>Starts a report, and gives the precoders that are now due, if any. A gap starts it afresh.</summary>
    public ReadOnlySpan<int> Due(long report)
    {
        first = report == next ? first : report;
        next = report + 1;
        return report - first < horizon ? [] : precoders.AsSpan((int)(report % horizon) * subbands, subbands);
    }

    /// <summary>Takes the effective SNR that those have met.</summary>
    public void Met(double db)
    {
        double then = expected[(next - 1) % horizon];
        pairs[(next - 1) % Window] = (then, Math.Clamp(db, then - LargestErrorDb, then + LargestErrorDb));
    }

    /// <summary>
    /// Takes the new report, and returns the mean and the spread of the effective SNR that it will meet.
    /// </summary>
    public (double MeanDb, double SpreadDb) Add(ReadOnlySpan<int> indices, double db)
    {
        indices.CopyTo(precoders.AsSpan((int)((next - 1) % horizon) * subbands));
        expected[(next - 1) % horizon] = db;
        int count = (int)Math.Min(Window, next - first - horizon);
        if (count < FewestPairs)
        {
            return (db, 0);
        }

        double x = 0, y = 0, xx = 0, xy = 0, yy = 0;
        for (long report = next - count; report < next; report++)
        {
            (double before, double after) = pairs[report & (Window - 1)];
            x += before;
            y += after;
            xx += before * before;
            xy += before * after;
            yy += after * after;
        }

        (xx, xy, yy) = (xx - x * x / count, xy - x * y / count, yy - y * y / count);

        // A report far from those that were fitted is taken at its word for the rest of the way.
        double slope = xx > 1e-6 ? Math.Clamp(xy / xx, 0, 1) : 1,
            reach = 3 * Math.Sqrt(Math.Max(0, xx) / count),
            fromMean = db - x / count;
        return (
            y / count + fromMean - (1 - slope) * Math.Clamp(fromMean, -reach, reach),
            Math.Sqrt(Math.Max(0, yy - 2 * slope * xy + slope * slope * xx) / count)
        );
    }
}
