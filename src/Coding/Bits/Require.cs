using System.Runtime.CompilerServices;

namespace GhcLink.Coding;

/// <summary>Checks of arguments, whose messages say what is allowed.</summary>
internal static class Require
{
    public static int Within(
        int value,
        int least,
        int most,
        [CallerArgumentExpression(nameof(value))] string name = ""
    ) =>
        value >= least && value <= most
            ? value
            : throw new ArgumentOutOfRangeException(name, $"Must be from {least} to {most}, not {value}.");

    public static void AtLeast(int length, int needed, string name)
    {
        if (length < needed)
        {
            throw new ArgumentException($"Must hold {needed} bytes, not {length}.", name);
        }
    }

    /// <summary>Refuses the default value of a struct, which no constructor has checked.</summary>
    public static void Constructed(in LdpcCode code, string name)
    {
        if (code.LiftingSize == 0)
        {
            throw new ArgumentException("Must be made by its constructor.", name);
        }
    }
}
