using GhcLink.Analysis;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Analysis;

public sealed class CrossingTests
{
    private static readonly LinkSettings Qpsk = new()
    {
        Antennas = 1,
        Qam = 4,
        Fading = FadingKind.None,
    };

    /// <summary>The textbook's Eb/N0 for a BER of 1e-3 is 6.79 dB in noise, and 23.97 dB on one Rayleigh path.</summary>
    [Theory]
    [InlineData(FadingKind.None, 6.79, 3, 4, 4), InlineData(FadingKind.None, 6.79, -10, 40, 2)]
    [InlineData(FadingKind.None, 6.79, 9.6, 0.05, 10), InlineData(FadingKind.Block, 23.97, 0, 15, 3)]
    [Trait("Speed", "Slow")]
    public void The_crossing_is_the_textbook_s_whatever_the_grid(
        FadingKind fading,
        double ebN0Db,
        double firstDb,
        double stepDb,
        int points
    )
    {
        double[] grid = [.. Enumerable.Range(0, points).Select(n => firstDb + n * stepDb)];
        Crossing found = Find(Qpsk with { Fading = fading }, new("ber", 1e-3), new() { BerFloor = 1e-5 }, grid)!.Value;
        Assert.Equal(ebN0Db + 3.01, found.Db, 0.1);
        Assert.InRange(found.ErrorDb, 0, 0.1);
    }

    [Fact]
    public void A_waterfall_between_two_points_is_found_where_a_plain_run_has_the_target()
    {
        LinkSettings coded = Qpsk with { Mcs = 4, FrameSymbols = 256 };
        double db = Find(coded, new("bler", 0.1), new(), -10, 10)!.Value.Db;
        IReadOnlyList<SweepResult> sides = BerSweep.Run([
            coded with { SnrDb = db - 0.1, Seed = 2 },
            coded with { SnrDb = db + 0.1, Seed = 2 },
        ]);
        Assert.InRange(0.1, sides[1].Blocks!.Bler, sides[0].Blocks!.Bler);
    }

    [Fact]
    public void Too_few_bits_give_a_wide_interval_that_holds_the_truth()
    {
        LinkSettings faded = Qpsk with { Fading = FadingKind.Block };
        Crossing found = Find(faded, new("ber", 1e-3), new() { MaxBits = 300_000 }, 10, 20, 35)!.Value;
        Assert.InRange(found.ErrorDb, 0.3, 5);
        Assert.Equal(26.98, found.Db, found.ErrorDb);
    }

    [Fact]
    public void A_grid_on_one_side_of_the_goal_has_no_crossing() => Assert.Null(Find(Qpsk, new("ber", 1e-3), new(), 0, 4));

    private static Crossing? Find(LinkSettings link, CurveGoal goal, SweepOptions options, params double[] grid)
    {
        var plan = new SweepPlan(grid.Select(db => link with { SnrDb = db }), options);
        SweepRow[] rows = [.. BerSweep.Run(plan.Points, options).Select(each => SweepRow.From(each, plan, Shard.Whole))];
        return new CrossingSearch(plan, SweepAxis.Snr, CancellationToken.None).Find(goal, rows);
    }
}
