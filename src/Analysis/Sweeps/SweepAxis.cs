namespace GhcLink.Analysis;

/// <summary>What a sweep's curves are drawn against.</summary>
internal enum SweepAxis
{
    Snr,
    Ebn0,
}

internal static class SweepAxes
{
    public static string Column(this SweepAxis axis) => axis == SweepAxis.Ebn0 ? "ebn0_db" : "snr_db";

    public static string Label(this SweepAxis axis) => axis == SweepAxis.Ebn0 ? "Eb/N0" : "SNR";

    /// <summary>A point whose MCS adapts has none.</summary>
    public static bool HaveEbn0(IEnumerable<SweepRow> rows) => rows.All(row => row.Number("ebn0_db") is not null);

    /// <summary>
    /// The axis that a sweep was given, which its rows do not state; null if they do not show it. The two columns
    /// differ by an irrational amount that depends on the QAM order, so only the one that was typed has round values,
    /// and the same ones for every order.
    /// </summary>
    public static SweepAxis? TypedIn(IReadOnlyCollection<SweepRow> rows)
    {
        if (!HaveEbn0(rows))
        {
            return SweepAxis.Snr;
        }

        // Nine digits are stored, and they may end in zeros by chance: 13.0103000 is QPSK's SNR at an Eb/N0 of 10.
        (int, int, int) Evidence(SweepAxis axis)
        {
            double[] values = [.. rows.Select(row => row.X(axis)).Distinct()];
            int Round(int decimals) => values.Count(value => Math.Round(value, decimals) == value);
            return (-values.Length, Round(3), Round(5));
        }

        return Evidence(SweepAxis.Snr).CompareTo(Evidence(SweepAxis.Ebn0)) switch
        {
            > 0 => SweepAxis.Snr,
            < 0 => SweepAxis.Ebn0,
            _ => null,
        };
    }
}
