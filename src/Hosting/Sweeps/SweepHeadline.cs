using GhcLink.Analysis;

namespace GhcLink.Hosting;

/// <summary>The SNR that each curve of a sweep needs, by the measure that suits its kind.</summary>
/// <param name="axis">What the SNR is given as.</param>
/// <param name="targetBer">The goal of uncoded curves.</param>
/// <param name="search">Measures each crossing. Without it they are read between the rows.</param>
internal sealed class SweepHeadline(SweepAxis axis, double targetBer, CrossingSearch? search)
{
    /// <summary>The share of full throughput that 3GPP's tests with HARQ ask for.</summary>
    private const double HarqShare = 0.7;

    /// <summary>Above this a BLER curve is flat, so a line from there says nothing of where it falls.</summary>
    private const double SaturatedBler = 0.99;

    private double widestStepDb;
    private bool hasWideInterval;

    /// <summary>Why some figure so far is not good to 0.1 dB, and what to do about it; null if all are.</summary>
    public string? Note =>
        widestStepDb > 2 * CrossingSearch.ToleranceDb
            ? $"these are read between points up to {widestStepDb:0.##} dB apart; to find them to 0.1 dB, "
                + "repeat the sweep's command with --resume, and the file of all its rows as --out"
        : hasWideInterval ? "± gives a 95% interval that is over 0.1 dB; a lower --precision or more --max-bits narrows it"
        : null;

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
                .Select(goal => $"{axis.Label()} for {goal.Key}{caveat}:\n{Messages.Table(goal)}")
        );
    }

    private (string Goal, string Answer) Need(IGrouping<string, SweepRow> curve) =>
        curve.First() switch
        {
            { IsCoded: false } => ($"a BER of {targetBer:0.##e0}", Answer(new("ber", targetBer), curve)),
            var row when row["mcs"] == "auto" => ("a spectral efficiency, in bits per symbol", Efficiencies(curve)),
            var row when row.Number("harq") > 1 => (
                $"{HarqShare:0%} of full throughput",
                Answer(new("throughput_share", HarqShare), curve)
            ),
            var row => (
                $"a BLER of {row["target_bler"]}",
                Answer(new("bler", row.Number("target_bler")!.Value), curve)
            ),
        };

    private string Efficiencies(IGrouping<string, SweepRow> curve)
    {
        const string Column = "spectral_efficiency";
        (double x, double most) = ThroughputCurve.Of(curve, axis, Column).Points.MaxBy(point => point.Y);
        return string.Concat(
                from bits in (int[])[1, 2, 4]
                let place = Place(new(Column, bits), curve)
                where place is not null
                select $"{bits} at {place}, "
            ) + $"at most {most:0.00} at {x:0.##} dB";
    }

    private string Answer(CurveGoal goal, IGrouping<string, SweepRow> curve) =>
        Place(goal, curve)
        ?? (goal.Margins(curve, axis)[0].Value > 0 ? "already passed; add lower SNRs" : "not reached; add higher SNRs");

    private string? Place(CurveGoal goal, IGrouping<string, SweepRow> curve)
    {
        if (search?.Find(goal, curve) is (double db, double error))
        {
            bool isWide = Math.Round(error, 2) > CrossingSearch.ToleranceDb;
            hasWideInterval |= isWide;
            return $"{db:0.00} dB" + (isWide ? $" ± {error:0.00}" : "");
        }

        List<Margin> points = goal.Margins(curve, axis);
        if (CurveGoal.Step(points) is not int step)
        {
            return null;
        }

        (Margin before, Margin after) = (points[step - 1], points[step]);
        widestStepDb = Math.Max(widestStepDb, after.X - before.X);
        return after.IsFinite && !(goal.IsErrorRate && before.Value < goal.Past(SaturatedBler))
            ? $"{before.CrossingTowards(after):0.00} dB"
            : $"between {before.X:0.##} and {after.X:0.##} dB";
    }
}
