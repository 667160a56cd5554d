using GhcLink.Analysis;

namespace GhcLink.Hosting;

/// <summary>The theoretical BER of a link's latest settings. Calls must come one at a time.</summary>
internal sealed class TheoryCache(TimeProvider clock)
{
    private const int TablesKept = 100;

    /// <summary>The time that <see cref="BerIfAffordable"/> may take: so much, and a share of the run's.</summary>
    private const double FreeSeconds = 1,
        ShareOfRun = 0.01;

    private (LinkTheory Tables, int Uses, LinkSettings? Settings, double? Ber) latest = (new(), 0, null, null);
    private double spentSeconds;

    public double? Ber(LinkSettings settings)
    {
        if (!ReferenceEquals(settings, latest.Settings))
        {
            LinkTheory tables = latest.Uses % TablesKept == 0 ? new() : latest.Tables;
            latest = (tables, latest.Uses + 1, settings, tables.Ber(settings));
        }

        return latest.Ber;
    }

    /// <summary>
    /// For when nobody may be looking. A new Doppler or codebook takes tens of milliseconds, so following a scenario
    /// that changes them all the time would take a core's time from the link.
    /// </summary>
    public double? BerIfAffordable(LinkSettings settings, double runSeconds)
    {
        if (ReferenceEquals(settings, latest.Settings))
        {
            return latest.Ber;
        }

        if (spentSeconds > FreeSeconds + ShareOfRun * runSeconds)
        {
            return null;
        }

        long start = clock.GetTimestamp();
        double? ber = Ber(settings);
        spentSeconds += clock.GetElapsedTime(start).TotalSeconds;
        return ber;
    }
}
