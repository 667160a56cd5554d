using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>
/// Numbers as engineers type them: 20dB, 30.72M, 1e6, 500ms. A wrong one throws <see cref="FormatException"/>.
/// </summary>
internal static partial class Quantity
{
    /// <summary>A finite number with an optional k, M or G, and then one of <paramref name="units"/> or none.</summary>
    public static double Real(string text, params string[] units)
    {
        (string number, int exponent) = Split(text, units);
        double value = double.Parse(number, CultureInfo.InvariantCulture);
        value =
            exponent > 0
            && decimal.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal exact)
            && Math.Abs(exact) < 1e15m
                ? (double)(exact * (decimal)Math.Pow(10, exponent))
                : value * Math.Pow(10, exponent);
        return double.IsFinite(value) ? value + 0.0 : throw new FormatException($"{Wording.Quote(text)} is too large");
    }

    public static double Decibels(string text) => Real(text, "db");

    /// <summary>A plain ratio, or one in decibels if it says so.</summary>
    public static double PowerRatio(string text) =>
        text.Contains("db", StringComparison.OrdinalIgnoreCase)
            ? GhcLink.Decibels.ToPower(Real(text, "db", "dbfs"))
            : Real(text);

    public static double Hertz(string text) => Real(text, "hz", "sps", "s/s");

    /// <summary>A speed needs its unit, since engineers use several.</summary>
    public static Pipeline.Speed Speed(string text) =>
        Pattern().Match(text) is { Success: true } match
        && match.Groups["unit"].Value.ToLowerInvariant().Replace("kmh", "km/h").Replace("kph", "km/h") is string unit
        && Pipeline.Speed.Units.ContainsKey(unit)
        && double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture) is >= 0 and < 1e9 and double value
            ? new(value + 0.0, unit)
            : throw new FormatException(
                $"{Wording.Quote(text)} is not a speed; use 0 or more km/h, m/s or mph, such as 30km/h"
            );

    public static int Int32(string text) => (int)Whole(text, int.MinValue, int.MaxValue);

    public static long Int64(string text) => (long)Whole(text, long.MinValue, long.MaxValue);

    public static ulong UInt64(string text) => (ulong)Whole(text, 0, ulong.MaxValue);

    public static double Seconds(string text)
    {
        Match match = Pattern().Match(text.Replace('\u00b5', 'u').Replace('\u03bc', 'u'));
        double? scale = !match.Success
            ? null
            : match.Groups["unit"].Value.ToLowerInvariant() switch
            {
                "ps" => 1e-12,
                "ns" => 1e-9,
                "us" => 1e-6,
                "ms" => 1e-3,
                "" or "s" or "sec" => 1,
                "m" or "min" => 60,
                "h" => 3600,
                "d" => 86_400,
                _ => null,
            };
        return
            scale is not null
            && scale * double.Parse(match.Groups["number"].Value, CultureInfo.InvariantCulture)
                is double seconds
                    and >= 0
                    and <= 1e10
            ? seconds
            : throw new FormatException(
                $"{Wording.Quote(text)} is not a time from 0 to 300 years; use a form such as 300ns, 500ms, 10s, 5min or 2h"
            );
    }

    public static bool Boolean(string text) =>
        bool.TryParse(text, out bool value)
            ? value
            : throw new FormatException($"{Wording.Quote(text)} is neither true nor false");

    public static T Name<T>(string text)
        where T : struct, Enum => (T)Name(typeof(T), text);

    public static Enum Name(Type choices, string text)
    {
        Enum[] values = [.. Enum.GetValues(choices).Cast<Enum>()];
        return Array.Find(values, value => text.Trim().Equals(Spell(value), StringComparison.OrdinalIgnoreCase))
            ?? throw new FormatException(
                $"{Wording.Quote(text)} is unknown; use {string.Join(", ", values.Select(Spell))}"
            );
    }

    public static string Spell(Enum value) => JsonNamingPolicy.KebabCaseLower.ConvertName(value.ToString());

    /// <summary>16, 16qam, 16-QAM, qam16 or qpsk.</summary>
    public static int QamOrder(string text) =>
        text.Trim().ToLowerInvariant() switch
        {
            "qpsk" => 4,
            string name
                when int.TryParse(
                    name.Replace("-qam", "").Replace("qam-", "").Replace("qam", ""),
                    CultureInfo.InvariantCulture,
                    out int order
                ) => order,
            _ when Pattern().IsMatch(text) && !char.IsLetter(text.Trim()[^1]) => Int32(text),
            _ => throw new FormatException($"{Wording.Quote(text)} is unknown; use qpsk, 4, 16, 64 or 256"),
        };

    /// <summary>Runs a parser, and names <paramref name="place"/> if it fails.</summary>
    public static T At<T>(string place, string text, Func<string, T> parse)
    {
        try
        {
            return parse(text);
        }
        catch (FormatException error)
        {
            throw new InvalidInputException(place, error.Message, error);
        }
    }

    private static decimal Whole(string text, decimal min, decimal max)
    {
        (string number, int exponent) = Split(text, []);
        if (
            !decimal.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal value)
            || Math.Abs(value) > 1e19m * 2
            || (value *= (decimal)Math.Pow(10, exponent)) < min
            || value > max
        )
        {
            throw new FormatException(
                $"{Wording.Quote(text)} is out of range; use a whole number up to {max}"
                    + (min == 0 ? ", not negative" : "")
            );
        }

        bool underflowed = value == 0 && double.Parse(number, CultureInfo.InvariantCulture) != 0;
        return value == decimal.Truncate(value) && !underflowed
            ? value
            : throw new FormatException($"{Wording.Quote(text)} is not a whole number");
    }

    private static (string Number, int Exponent) Split(string text, string[] units)
    {
        Match match = Pattern().Match(text);
        string unit = match.Groups["unit"].Value.ToLowerInvariant();
        int prefix = unit.Length > 0 && !units.Contains("db") ? "kmg".IndexOf(unit[0]) + 1 : 0;
        unit = unit[Math.Min(prefix, 1)..];
        return match.Success && (unit.Length == 0 || units.Contains(unit))
            ? (match.Groups["number"].Value, 3 * prefix)
            : throw new FormatException(
                $"{Wording.Quote(text)} is not a number; use a form such as 12, 0.5, 1e6 or 2M, with a point for decimals"
            );
    }

    [GeneratedRegex(@"^\s*(?<number>[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]{1,4})?)\s*(?<unit>[A-Za-z/]*)\s*\z")]
    private static partial Regex Pattern();
}
