namespace GhcLink.Analysis;

/// <summary>How far a point at <paramref name="X"/> dB is past a goal, with its 95% interval.</summary>
internal readonly record struct Margin(double X, double Value, double Low, double High)
{
    public double HalfWidth => (High - Low) / 2;

    public bool IsFinite => double.IsFinite(Value);

    /// <summary>Whether the whole interval is on one side of the goal.</summary>
    public bool IsSignificant => Low > 0 || High < 0;

    /// <summary>Where a straight line to a point on the other side meets the goal; midway if there is none.</summary>
    public double CrossingTowards(Margin other) =>
        double.Lerp(X, other.X, IsFinite && other.IsFinite ? Value / (Value - other.Value) : 0.5);
}

/// <summary>A level that one column of a sweep reaches as the SNR rises.</summary>
internal sealed record CurveGoal(string Column, double Level)
{
    /// <summary>A throughput's interval is not stored, so it is taken to be that of the default precision.</summary>
    private const double UsualThroughputError = 0.025;

    public bool IsErrorRate => Column is "ber" or "bler";

    /// <summary>The precision at which an error rate's margin has this half-width.</summary>
    public double PrecisionFor(double halfWidth) => -halfWidth * Math.Log(Level);

    /// <summary>The first neighbours between which a curve reaches its goal, by the index of the second.</summary>
    public static int? Step(IReadOnlyList<Margin> curve) =>
        Enumerable
            .Range(1, Math.Max(0, curve.Count - 1))
            .Cast<int?>()
            .FirstOrDefault(i => curve[i!.Value - 1].Value <= 0 && curve[i.Value].Value > 0);

    public List<Margin> Margins(IEnumerable<SweepRow> curve, SweepAxis axis) =>
        [.. curve.Select(row => MarginOf(row, axis)).OrderBy(margin => margin.X)];

    public Margin MarginOf(SweepRow row, SweepAxis axis, double throughputError = UsualThroughputError)
    {
        double x = row.X(axis);
        double value = row.Number(Column)!.Value;
        return IsErrorRate
            ? new(x, Past(value), Past(row.Number($"{Column}_high")!.Value), Past(row.Number($"{Column}_low")!.Value))
            : new(x, value - Level, value * (1 - throughputError) - Level, value * (1 + throughputError) - Level);
    }

    /// <summary>On a doubly logarithmic scale an error rate in noise falls almost straight against dB.</summary>
    public double Past(double rate) => Math.Log(Math.Log(rate) / Math.Log(Level));
}
