using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace GhcLink;

/// <summary>Checks on the arguments of library calls. Kernels rely on these for memory safety.</summary>
internal static class Require
{
    /// <summary>The most streams of a recording, a socket or a channel on someone else's signal.</summary>
    public const int MaxAntennas = 8;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Length(int actual, int expected, [CallerArgumentExpression(nameof(actual))] string name = "")
    {
        if (actual != expected)
        {
            WrongLength(name, actual, expected);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Even(int actual, [CallerArgumentExpression(nameof(actual))] string name = "")
    {
        if (actual % 2 != 0)
        {
            Odd(name, actual);
        }
    }

    /// <summary>Throws <see cref="ArgumentException"/> unless the condition holds.</summary>
    public static void Argument(bool condition, string message, string? name = null)
    {
        if (!condition)
        {
            throw new ArgumentException(message, name);
        }
    }

    /// <summary>Throws <see cref="InvalidOperationException"/> unless the condition holds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void State(bool condition, string message)
    {
        if (!condition)
        {
            throw new InvalidOperationException(message);
        }
    }

    /// <summary>Returns the value if it lies in the closed range; NaN never does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Within(
        double value,
        double min,
        double max,
        [CallerArgumentExpression(nameof(value))] string name = ""
    ) => value >= min && value <= max ? value : throw OutOfRange(name, value, min, max);

    /// <summary>Checks a channel's length against the antennas that <paramref name="owner"/> was made for.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void SameAntennas(int actual, int expected, string owner)
    {
        if (actual != expected)
        {
            WrongAntennas(owner, actual, expected);
        }
    }

    /// <summary>Checks that so many gains are one channel of so many antennas, or several.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Channels(int gains, int antennas)
    {
        if (gains != antennas && (gains == 0 || gains % antennas != 0))
        {
            WrongLength("channel.Length", gains, antennas);
        }
    }

    public static int Antennas(int antennas) => (int)Within(antennas, 1, MaxAntennas);

    /// <summary>Checks the transmit antennas of a link.</summary>
    public static int Ports(int antennas) => (int)Within(antennas, 1, AntennaArray.MaxPorts);

    // The messages are built out of line, so that the checks stay small enough to inline.
    [DoesNotReturn]
    private static void WrongLength(string name, int actual, int expected) =>
        throw new ArgumentException($"{name} must be {expected}, not {actual}.");

    [DoesNotReturn]
    private static void WrongAntennas(string owner, int actual, int expected) =>
        throw new ArgumentException($"{owner} was made for {expected} antennas, and is being used for {actual}.");

    [DoesNotReturn]
    private static void Odd(string name, int actual) =>
        throw new ArgumentException($"{name} must be even, since an Alamouti codeword has two slots, but is {actual}.");

    private static ArgumentOutOfRangeException OutOfRange(string name, double value, double min, double max) =>
        new(name, value, $"Must be from {min} to {max}.");
}
