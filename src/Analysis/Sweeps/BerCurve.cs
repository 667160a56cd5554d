namespace GhcLink.Analysis;

/// <summary>One measured point of a curve, at <paramref name="X"/> dB.</summary>
internal readonly record struct CurvePoint(double X, double Ber, double Low, double High, double? Theory)
{
    public static CurvePoint Of(SweepResult result) =>
        new(result.Settings.SnrDb, result.Ber.Ber, result.Ber.Low, result.Ber.High, result.Theory);

    /// <summary>A point that was not simulated, and so gets no marker.</summary>
    public static CurvePoint OfTheory(double x, double ber) => new(x, double.NaN, ber, ber, ber);
}

/// <summary>An error rate, of bits or of blocks, against SNR for one scheme, in order of SNR.</summary>
internal sealed record BerCurve(string Label, IReadOnlyList<CurvePoint> Points)
{
    /// <param name="curve">The rows of one curve.</param>
    /// <param name="axis">What it is drawn against.</param>
    /// <param name="rate">The column of the error rate: <c>ber</c> or <c>bler</c>.</param>
    public static BerCurve Of(IGrouping<string, SweepRow> curve, SweepAxis axis, string rate) =>
        new(
            curve.Key,
            [
                .. curve
                    .Select(row => new CurvePoint(
                        row.Number(axis.Column())!.Value,
                        row.Number(rate)!.Value,
                        row.Number($"{rate}_low")!.Value,
                        row.Number($"{rate}_high")!.Value,
                        rate == "ber" ? row.Number("ber_theory") : null
                    ))
                    .OrderBy(point => point.X),
            ]
        );

    /// <summary>The first neighbours between which the measured curve falls through a rate, if any.</summary>
    public (CurvePoint Above, CurvePoint Below)? Step(double rate) =>
        Steps(rate).Cast<(CurvePoint, CurvePoint)?>().FirstOrDefault();

    /// <summary>
    /// Where the measured curve first falls through a rate, straight between neighbours on the log axis; null if it
    /// does not.
    /// </summary>
    public double? Crossing(double rate) =>
        Steps(rate)
            .Where(step => step.Below.Ber > 0)
            .Select(step =>
                (double?)
                    double.Lerp(
                        step.Above.X,
                        step.Below.X,
                        Math.Log(step.Above.Ber / rate) / Math.Log(step.Above.Ber / step.Below.Ber)
                    )
            )
            .FirstOrDefault();

    private IEnumerable<(CurvePoint Above, CurvePoint Below)> Steps(double rate) =>
        Points.Zip(Points.Skip(1)).Where(pair => pair.First.Ber >= rate && pair.Second.Ber < rate);
}
