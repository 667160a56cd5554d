using System.Runtime.CompilerServices;

namespace GhcLink;

internal static class Decibels
{
    /// <summary>Stands for the logarithm of zero, which JSON cannot hold.</summary>
    public const double Floor = -300;

    public static double FromPower(double ratio) => Math.Max(10 * Math.Log10(ratio), Floor);

    public static double ToPower(double decibels) => Math.Pow(10, decibels / 10);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Power(this Complex value) => value.Real * value.Real + value.Imaginary * value.Imaginary;

    /// <summary>The squared norm.</summary>
    public static double Energy(this ReadOnlySpan<Complex> values)
    {
        double sum = 0;
        foreach (Complex value in values)
        {
            sum += value.Power();
        }

        return sum;
    }
}
