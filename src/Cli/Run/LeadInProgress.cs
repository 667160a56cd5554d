namespace GhcLink.Cli;

/// <summary>Shows how far the frames before a start frame have got, unless they are soon done.</summary>
internal static class LeadInProgress
{
    private const double QuietSeconds = 2;

    /// <summary>Refuses links that do not fit in memory together, and then runs the lead-in of each.</summary>
    public static void Run(params Link[] links)
    {
        Array.ForEach(links, link => link.MemoryLimit = link.MemoryLimit.SharedBy(links.Length));
        using ProgressLine line = Show(() =>
            (links.Sum(link => link.LeadInDone), links.Sum(link => link.LeadInFrames))
        );
        Array.ForEach(links, link => link.LeadIn());
    }

    public static ProgressLine Show(Func<(long Done, long Total)> poll) => new(seconds => Line(poll(), seconds));

    public static string? Line((long Done, long Total) frames, double seconds) =>
        seconds < QuietSeconds || frames.Done == 0
            ? null
            : $"lead-in: {frames.Done:N0} of {frames.Total:N0} frames in {ProgressLine.Time(seconds)}, about "
                + $"{ProgressLine.Time(seconds * (frames.Total - frames.Done) / frames.Done)} left";
}
