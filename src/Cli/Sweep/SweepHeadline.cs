using GhcLink.Analysis;

namespace GhcLink.Cli;

/// <summary>The SNR that each curve of a sweep needs, by the measure that suits its kind.</summary>
internal sealed class SweepHeadline(SweepAxis axis, double targetBer)
{
    /// <summary>The share of full throughput that 3GPP's tests with HARQ ask for.</summary>
    private const double HarqShare = 0.7;

    /// <summary>Above this a BLER curve is flat, so a line from there says nothing of where it falls.</summary>
    private const double SaturatedBler = 0.99;

    private const string NotReached = "not reached; add higher SNRs",
        Passed = "already passed; add lower SNRs";

    public string For(IReadOnlyCollection<SweepRow> rows)
    {
        string caveat = rows.Any(row => row.Number("pilot_overhead_db") > 0)
            ? ", before pilot overhead (see pilot_overhead_db)"
            : "";
        return string.Join(
            '\n',
            CurveLabels
                .Group(rows)
                .Select(curve => (Label: $"  {curve.Key}", Need: Need(curve)))
                .GroupBy(line => line.Need.Goal, line => (line.Label, line.Need.Answer))
                .Select(goal => $"{axis.Label()} for {goal.Key}{caveat}:\n{Terminal.Table(goal)}")
        );
    }

    private static string ForErrorRate(BerCurve curve, double target) =>
        curve.Crossing(target) is double db ? $"{db:0.00} dB"
        : curve.Points.All(point => point.Ber >= target) ? NotReached
        : curve.Points.All(point => point.Ber < target) ? Passed
        : "next to a point without errors; use smaller steps or more --max-bits";

    /// <summary>A code's whole waterfall can lie between two points.</summary>
    private static string ForBler(BerCurve curve, double target) =>
        curve.Step(target) is var (above, below) && (above.Ber > SaturatedBler || below.Ber == 0)
            ? $"between {above.X:0.##} and {below.X:0.##} dB; use smaller steps"
            : ForErrorRate(curve, target);

    private static string ForShare(ThroughputCurve curve) =>
        curve.Crossing(HarqShare) is double db ? $"{db:0.00} dB"
        : curve.Points[0].Y < HarqShare ? NotReached
        : Passed;

    private static string ForEfficiencies(ThroughputCurve curve)
    {
        (double x, double most) = curve.Points.MaxBy(point => point.Y);
        return string.Concat(
                from bits in (int[])[1, 2, 4]
                let db = curve.Crossing(bits)
                where db is not null
                select $"{bits} at {db:0.00} dB, "
            ) + $"at most {most:0.00} at {x:0.##} dB";
    }

    private (string Goal, string Answer) Need(IGrouping<string, SweepRow> curve) =>
        curve.First() switch
        {
            { IsCoded: false } => (
                $"a BER of {targetBer:0.##e0}",
                ForErrorRate(BerCurve.Of(curve, axis, "ber"), targetBer)
            ),
            var row when row["mcs"] == "auto" => (
                "a spectral efficiency, in bits per symbol",
                ForEfficiencies(ThroughputCurve.Of(curve, axis, "spectral_efficiency"))
            ),
            var row when row.Number("harq") > 1 => (
                $"{HarqShare:0%} of full throughput",
                ForShare(ThroughputCurve.Of(curve, axis, "throughput_share"))
            ),
            var row => (
                $"a BLER of {row["target_bler"]}",
                ForBler(BerCurve.Of(curve, axis, "bler"), row.Number("target_bler")!.Value)
            ),
        };
}
