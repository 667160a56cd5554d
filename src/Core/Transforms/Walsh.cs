using System.Runtime.InteropServices;

namespace GhcLink.Transforms;

/// <summary>The product with the Sylvester Hadamard matrix, whose entries are ±1.</summary>
internal static class Walsh
{
    /// <summary>In place, on a power of two of values.</summary>
    public static void Transform(Span<Complex> values)
    {
        Span<double> parts = MemoryMarshal.Cast<Complex, double>(values);
        for (int bit = 2; bit < parts.Length; bit *= 2)
        {
            for (int k = 0; k < parts.Length; k++)
            {
                if ((k & bit) == 0)
                {
                    (parts[k], parts[k + bit]) = (parts[k] + parts[k + bit], parts[k] - parts[k + bit]);
                }
            }
        }
    }
}
