using GhcLink.Analysis;

namespace GhcLink.Tests.Analysis;

public sealed class PaperTests
{
    [Fact]
    public void The_algebra_reproduces_just_where_the_independent_check_found_it_to()
    {
        static IEnumerable<string> Failing(IEnumerable<Claim> claims) =>
            claims.Where(claim => claim.Verdict == Verdict.Differs).Select(claim => claim.What);
        Assert.Equal(["Eq. (5), by its own formula"], Failing(PaperAlgebra.Equations()));
        Assert.Equal(
            ["`diagonal`", "`ghc-complex`", "`ghc-real-literal`", "`ghc-complex-literal`"],
            Failing(PaperAlgebra.TableOne())
        );
        Assert.Equal(
            ["2.309", "4.619"],
            PaperAlgebra.TableTwo().Where(claim => claim.Verdict == Verdict.Differs).Select(claim => claim.Computed)
        );
        Assert.All(PaperAlgebra.Theorem(), claim => Assert.Equal("0.0625", claim.Computed));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void The_gain_is_the_extra_power()
    {
        Claim[] claims = [.. PaperGains.Headline(new PaperCurves())];
        Assert.Equal(("3.21 dB", Verdict.Reproduces), (claims[0].Computed, claims[0].Verdict));
        Assert.All(
            claims.Where(claim => claim.What.EndsWith("equal power", StringComparison.Ordinal)),
            claim => Assert.Equal(Verdict.Differs, claim.Verdict)
        );
    }

    [
        Theory,
        InlineData(3, "Reproduces"),
        InlineData(5.05, "Reproduces"),
        InlineData(2.6, "Close"),
        InlineData(5.6, "Does not reproduce")
    ]
    public void A_verdict_follows_from_the_two_values(double computed, string verdict) =>
        Assert.Equal(verdict, Claim.Gain("", 3, 5, computed).VerdictText);
}
