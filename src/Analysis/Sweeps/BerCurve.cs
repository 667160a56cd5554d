namespace GhcLink.Analysis;

/// <summary>One measured point of a curve, at <paramref name="X"/> dB.</summary>
internal readonly record struct CurvePoint(double X, double Ber, double Low, double High, double? Theory)
{
    public static CurvePoint Of(SweepResult result) =>
        new(result.Settings.SnrDb, result.Ber.Ber, result.Ber.Low, result.Ber.High, result.Theory);
}

/// <summary>An error rate, of bits or of blocks, against SNR for one scheme, in order of SNR.</summary>
internal sealed record BerCurve(string Label, IReadOnlyList<CurvePoint> Points)
{
    /// <summary>Null for a look of its own.</summary>
    public CurveLook? Look { get; init; }

    /// <param name="curve">The rows of one curve, which ends with the first that is below a floor.</param>
    /// <param name="axis">What it is drawn against.</param>
    /// <param name="rate">The column of the error rate: <c>ber</c> or <c>bler</c>.</param>
    public static BerCurve Of(IGrouping<string, SweepRow> curve, SweepAxis axis, string rate)
    {
        double? end = curve.Where(row => row["stopped_by"] == "floor").Min(row => (double?)row.X(axis));
        return new(
            curve.Key,
            [
                .. curve
                    .Where(row => end is null || row.X(axis) <= end)
                    .Select(row => new CurvePoint(
                        row.X(axis),
                        row.Number(rate)!.Value,
                        row.Number($"{rate}_low")!.Value,
                        row.Number($"{rate}_high")!.Value,
                        rate == "ber" ? row.Number("ber_theory") : null
                    ))
                    .OrderBy(point => point.X),
            ]
        );
    }

    /// <summary>
    /// Where the measured curve first falls through a rate, straight between neighbours on the log axis; null if it
    /// does not.
    /// </summary>
    public double? Crossing(double rate) =>
        (
            from step in Points.Zip(Points.Skip(1), (above, below) => (Above: above, Below: below))
            where step.Above.Ber >= rate && step.Below.Ber < rate && step.Below.Ber > 0
            let share = Math.Log(step.Above.Ber / rate) / Math.Log(step.Above.Ber / step.Below.Ber)
            select (double?)double.Lerp(step.Above.X, step.Below.X, share)
        ).FirstOrDefault();
}
