namespace GhcLink.Tests.Core;

public sealed class ConstellationTests
{
    public static TheoryData<int> Orders => [.. Plain.Orders];

    [Theory, MemberData(nameof(Orders))]
    public void Every_point_is_that_of_the_standard_and_the_mean_energy_is_one(int order)
    {
        Complex[] points = [.. Enumerable.Range(0, order).Select(label => Constellation.Qam(order)[label])];
        Plain.AssertClose([.. Enumerable.Range(0, order).Select(label => Plain.Point(order, label))], points, 1e-15);
        Assert.Equal(1, points.Average(point => point.Power()), 1e-12);
    }

    [Theory, MemberData(nameof(Orders))]
    public void Neighbours_differ_in_one_bit(int order)
    {
        var qam = Constellation.Qam(order);
        int[] differences =
        [
            .. from a in Enumerable.Range(0, order)
            from b in Enumerable.Range(0, a)
            where (qam[a] - qam[b]).Magnitude < 2.01 * qam.Unit
            select a ^ b,
        ];
        Assert.Equal(2 * (order - (int)Math.Sqrt(order)), differences.Length);
        Assert.All(differences, difference => Assert.Equal(1, int.PopCount(difference)));
    }
}
