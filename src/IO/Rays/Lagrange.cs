namespace GhcLink.IO;

/// <summary>Interpolation between snapshots, by the polynomial through the nearest.</summary>
internal static class Lagrange
{
    public const int Points = 6;

    /// <summary>Writes what each value at <paramref name="nodes"/> counts for at <paramref name="x"/>.</summary>
    public static void Weights(ReadOnlySpan<double> nodes, double x, Span<double> weights)
    {
        for (int i = 0; i < nodes.Length; i++)
        {
            double above = 1,
                below = 1;
            for (int k = 0; k < nodes.Length; k++)
            {
                above *= k == i ? 1 : x - nodes[k];
                below *= k == i ? 1 : nodes[i] - nodes[k];
            }

            weights[i] = above / below;
        }
    }
}
