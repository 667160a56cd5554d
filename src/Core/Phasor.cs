namespace GhcLink;

internal static class Phasor
{
    /// <summary>exp(j 2π turns), exact at every quarter of a turn.</summary>
    public static Complex Of(double turns) => new(double.CosPi(2 * turns), double.SinPi(2 * turns));
}
