namespace GhcLink.Analysis;

/// <summary>Where a curve reaches a goal, and the half-width of that place's 95% interval, both in dB.</summary>
internal readonly record struct Crossing(double Db, double ErrorDb);

/// <summary>
/// Finds where a curve reaches a goal by measuring more points there, so that the answer does not depend on the grid.
/// </summary>
internal sealed class CrossingSearch(SweepPlan plan, SweepAxis axis, CancellationToken stop)
{
    public const double ToleranceDb = 0.1;

    /// <summary>The part of the tolerance allowed for sampling error. The rest is for extrapolation.</summary>
    private const double ScatterDb = 0.07;

    /// <summary>A third of the sweep's precision is enough for the flattest curve, that of one Rayleigh path.</summary>
    private const double FinestShare = 1.0 / 3;

    private const int MaxPoints = 24;

    /// <summary>Null if the curve's own points do not lie on both sides of the goal.</summary>
    public Crossing? Find(CurveGoal goal, IEnumerable<SweepRow> curve)
    {
        List<Margin> known = goal.Margins(curve, axis);
        if (CurveGoal.Step(known) is not int step)
        {
            return null;
        }

        // A neighbour whose interval holds the goal may be on the wrong side of it.
        Margin before = known[..step].LastOrDefault(point => point.High < 0, known[0]),
            after = known[step..].FirstOrDefault(point => point.Low > 0, known[^1]);
        double x = known[step - 1].CrossingTowards(known[step]);
        for (int tried = 1; tried <= MaxPoints; tried++)
        {
            double precision = Precision(goal, Slopes(known, x));
            (Margin point, bool couldBeFiner) = Measure(goal, curve.First(), x, precision);
            known.Add(point);
            double[] slopes = point.IsFinite ? Slopes(known, x, point.Value) : [];

            // Where a curve bends one way, its true slope lies between those to a point on either side.
            if (slopes.Length > 0 && (!point.IsSignificant || (slopes.Length == 2 && IsNear(point, slopes.Min()))))
            {
                x = Math.Clamp(x - slopes.Average(slope => point.Value / slope), before.X, after.X);
                double error = Math.Min(point.HalfWidth / slopes.Min(), Reach(x, before, after));
                if (error <= ToleranceDb || !couldBeFiner || Precision(goal, slopes) >= 0.9 * precision)
                {
                    return new Crossing(x, error);
                }

                continue;
            }

            if (!point.IsSignificant && !couldBeFiner)
            {
                break;
            }

            (before, after) = point.Value > 0 ? (before, point) : (point, after);

            // Linear interpolation can converge slowly from one side, so every third step bisects.
            x = tried % 3 == 0 ? (before.X + after.X) / 2 : before.CrossingTowards(after);
            if (after.X - before.X <= ToleranceDb)
            {
                break;
            }
        }

        return new Crossing(x, Reach(x, before, after));
    }

    private static bool IsNear(Margin point, double slope) => Math.Abs(point.Value) <= ToleranceDb * slope;

    private static double Reach(double x, Margin before, Margin after) => Math.Max(x - before.X, after.X - x);

    /// <summary>The slopes from a place to the nearest point on each side that is well clear of the goal.</summary>
    private static double[] Slopes(List<Margin> known, double x, double value = 0) =>
        [
            .. known
                .Where(point => point.IsFinite && point.X != x && point.Value > 0 == point.X > x)
                .Where(point => Math.Abs(point.Value) > 3 * Math.Abs(point.Value - (point.X > x ? point.Low : point.High)))
                .GroupBy(point => point.X > x, (_, side) => side.MinBy(point => Math.Abs(point.X - x)))
                .Select(point => (point.Value - value) / (point.X - x))
                .Where(slope => slope > 0),
        ];

    /// <summary>A throughput keeps the sweep's precision: a finer one would cost more than the whole sweep.</summary>
    private double Precision(CurveGoal goal, double[] slopes)
    {
        double own = plan.Options.Precision;
        return goal.IsErrorRate && slopes.Length > 0
            ? Math.Clamp(goal.PrecisionFor(ScatterDb * slopes.Min()), Math.Max(1e-4, FinestShare * own), own)
            : own;
    }

    private (Margin Point, bool CouldBeFiner) Measure(CurveGoal goal, SweepRow like, double x, double precision)
    {
        LinkSettings link = plan.Points[like.Point];
        link = link with { SnrDb = link.SnrDb + x - like.X(axis) };

        // A point far below the goal need only be shown to be so.
        SweepOptions options = plan.Options with
        {
            Precision = precision,
            BerFloor = goal.Column == "ber" ? goal.Level / 10 : null,
        };
        SweepResult result = new SweepScheduler([link], options) { WithTheory = false }.Run(null, stop)[0];
        return (
            goal.MarginOf(SweepRow.From(result, plan, Shard.Whole), axis, result.ThroughputError) with { X = x },
            result.StoppedBy == StopReason.Precision
        );
    }
}
