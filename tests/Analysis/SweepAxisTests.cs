using GhcLink.Analysis;

namespace GhcLink.Tests.Analysis;

public sealed class SweepAxisTests
{
    [Theory]
    [InlineData("0:2:30", "16"), InlineData("10", "4"), InlineData("100", "4"), InlineData("-3.125", "256")]
    [InlineData("0.0625", "4"), InlineData("0,3.33333333333", "64"), InlineData("12.3456789012", "4,16")]
    public void The_rows_show_which_axis_was_typed(string values, string qam)
    {
        Assert.Equal(SweepAxis.Snr, TypedIn("snr", values, qam));
        Assert.Equal(SweepAxis.Ebn0, TypedIn("ebn0", values, qam));
    }

    [Theory, InlineData("3.33333333333", "16"), InlineData("20.0625", "4")]
    public void Where_both_columns_are_equally_round_they_do_not(string values, string qam) =>
        Assert.Null(TypedIn("ebn0", values, qam));

    private static SweepAxis? TypedIn(string setting, string values, string qam)
    {
        var given = new SettingValues { [setting] = new(values, setting), ["qam"] = new(qam, "qam") };
        var plan = new SweepPlan(SettingGrid.Expand(given, 100, Assert.Fail).Select(point => point.Link), new());
        return SweepAxes.TypedIn([
            .. plan.Points.Select(point =>
                SweepRow.From(new SweepResult(0, point, default, StopReason.Budget, null), plan, Shard.Whole)
            ),
        ]);
    }
}
