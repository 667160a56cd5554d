using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace GhcLink;

/// <summary>Checks on the arguments of library calls. Kernels rely on these for memory safety.</summary>
internal static class Require
{
    public const int MaxAntennas = 8;

    public static void Length(int actual, int expected, [CallerArgumentExpression(nameof(actual))] string name = "")
    {
        if (actual != expected)
        {
            Fail($"{name} must be {expected}, not {actual}.");
        }
    }

    public static void Even(int actual, [CallerArgumentExpression(nameof(actual))] string name = "")
    {
        if (actual % 2 != 0)
        {
            Fail($"{name} must be even, since an Alamouti codeword has two slots, but is {actual}.");
        }
    }

    /// <summary>Returns the value if it lies in the closed range; NaN never does.</summary>
    public static double Within(double value, double min, double max, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value >= min && value <= max ? value : throw new ArgumentOutOfRangeException(name, value, $"Must be from {min} to {max}.");

    public static int Antennas(int antennas) => (int)Within(antennas, 1, MaxAntennas);

    [DoesNotReturn]
    private static void Fail(string message) => throw new ArgumentException(message);
}
