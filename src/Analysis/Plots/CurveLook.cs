namespace GhcLink.Analysis;

/// <summary>Which colour a curve has, and which pattern of dashes and markers, each counted from 0.</summary>
internal readonly record struct CurveLook(int Color, int Pattern)
{
    /// <summary>The look of a curve that has nothing in common with the others.</summary>
    public static CurveLook Own(int index) => new(index, index);

    /// <summary>Colour follows the factor that has the most values, and the pattern follows the others.</summary>
    /// <param name="curves">For each curve, its value of each factor.</param>
    public static CurveLook[] ByFactors(string[][] curves)
    {
        int Values(int factor) => curves.DistinctBy(curve => curve[factor]).Count();
        int main = Enumerable.Range(0, curves.FirstOrDefault()?.Length ?? 0).DefaultIfEmpty().MaxBy(Values);
        if (curves.Length == 0 || Values(main) == curves.Length || Values(main) > Figure.Colors.Length)
        {
            return [.. Enumerable.Range(0, curves.Length).Select(Own)];
        }

        int[] colors = Number(curves.Select(curve => curve[main])),
            patterns = Number(curves.Select(curve => string.Join('\n', curve.Where((_, factor) => factor != main))));
        return [.. colors.Zip(patterns, (color, pattern) => new CurveLook(color, pattern))];
    }

    private static int[] Number(IEnumerable<string> values)
    {
        List<string> distinct = [.. values.Distinct()];
        return [.. values.Select(value => distinct.IndexOf(value))];
    }
}
