using static System.FormattableString;

namespace GhcLink;

/// <summary>Checks on what a user typed or saved. They throw <see cref="InvalidInputException"/>.</summary>
internal static class BadInput
{
    public static void ThrowIf(bool wrong, string place, string problem)
    {
        if (wrong)
        {
            throw new InvalidInputException(place, problem);
        }
    }

    public static void ThrowIfOutside(string place, double value, double min, double max, string unit = "")
    {
        if (RangeProblem(value, min, max, unit) is string problem)
        {
            throw new InvalidInputException(place, problem);
        }
    }

    /// <summary>Null if the value lies in the closed range, which NaN never does.</summary>
    public static string? RangeProblem(double value, double min, double max, string unit = "") =>
        value >= min && value <= max ? null : Invariant($"{value:G10} is out of range; use {min} to {max}{unit}");
}
