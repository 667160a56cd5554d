namespace GhcLink.Analysis;

/// <summary>A measure of throughput against SNR in dB for one scheme, in order of SNR.</summary>
internal sealed record ThroughputCurve(string Label, IReadOnlyList<(double X, double Y)> Points)
{
    /// <summary>Null for a look of its own.</summary>
    public CurveLook? Look { get; init; }

    /// <summary>The spectral efficiency of the coded points of one curve.</summary>
    public static ThroughputCurve Of(string label, IEnumerable<SweepResult> results) =>
        new(label, [.. results.Select(result => (result.Settings.SnrDb, result.Blocks!.SpectralEfficiency)).Order()]);

    public static ThroughputCurve Of(IGrouping<string, SweepRow> curve, SweepAxis axis, string column) =>
        new(curve.Key, [.. curve.Select(row => (row.Number(axis.Column())!.Value, row.Number(column)!.Value)).Order()]);

    /// <summary>Where the curve first rises to a level, straight between neighbours; null if it does not.</summary>
    public double? Crossing(double level)
    {
        foreach (((double X, double Y) below, (double X, double Y) above) in Points.Zip(Points.Skip(1)))
        {
            if (below.Y < level && above.Y >= level)
            {
                return double.Lerp(below.X, above.X, (level - below.Y) / (above.Y - below.Y));
            }
        }

        return null;
    }
}
