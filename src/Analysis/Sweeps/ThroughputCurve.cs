namespace GhcLink.Analysis;

/// <summary>A measure of throughput against SNR in dB for one scheme, in order of SNR.</summary>
internal sealed record ThroughputCurve(string Label, IReadOnlyList<(double X, double Y)> Points)
{
    /// <summary>Null for a look of its own.</summary>
    public CurveLook? Look { get; init; }

    public static ThroughputCurve Of(IGrouping<string, SweepRow> curve, SweepAxis axis, string column) =>
        new(curve.Key, [.. curve.Select(row => (row.X(axis), row.Number(column)!.Value)).Order()]);
}
