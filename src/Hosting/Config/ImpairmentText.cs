using System.Globalization;
using System.Text.RegularExpressions;
using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>
/// Impairments as data sheets state them. Spaces part the pieces of a value, since commas part a sweep's values. A
/// wrong one throws <see cref="FormatException"/>.
/// </summary>
internal static partial class ImpairmentText
{
    /// <summary>-80@1k -100dBc/Hz@100kHz.</summary>
    public static PhaseNoiseMask Mask(string text)
    {
        const string Form = "a phase noise mask; use dBc/Hz at offsets in Hz, such as \"-80@1k -100@100k\", or off";
        (double, double)[] points = Read<(double, double)[]>(text, Form, pieces =>
            [
                .. pieces.Select(piece =>
                    piece.Split('@') is [string level, string offset]
                        ? (Quantity.Hertz(offset), Quantity.Real(level, "db", "dbc", "dbc/hz"))
                        : throw new FormatException()
                ),
            ]
        );
        try
        {
            return new PhaseNoiseMask(points);
        }
        catch (InvalidInputException error)
        {
            throw new FormatException(error.Problem, error);
        }
    }

    /// <summary>0.5dB 2deg, or either alone.</summary>
    public static IqMismatch Mismatch(string text) =>
        Read(text, "an I/Q imbalance; use a gain, a phase or both, such as \"0.5dB 2deg\", or off", pieces =>
            pieces switch
            {
                [string phase] when IsAngle(phase) => new IqMismatch(0, Degrees(phase)),
                [string gain] when gain.EndsWith("db", StringComparison.OrdinalIgnoreCase) => new IqMismatch(
                    Quantity.Decibels(gain),
                    0
                ),
                [string phase, string gain] when IsAngle(phase) => new IqMismatch(
                    Quantity.Decibels(gain),
                    Degrees(phase)
                ),
                [string gain, string phase] => new IqMismatch(Quantity.Decibels(gain), Degrees(phase)),
                _ => throw new FormatException(),
            }
        );

    /// <summary>-40dBc, or -40dBc 45deg.</summary>
    public static DcLevel Dc(string text) =>
        Read(
            text,
            "a DC offset; use a level and perhaps an angle, such as -40dBc or \"-40dBc 45deg\", or off",
            pieces =>
                pieces switch
                {
                    // Someone who types a bare 0 or 0.01 means an amplitude, and would get an offset as strong as the
                    // signal.
                    [string bare]
                        when double.TryParse(bare, CultureInfo.InvariantCulture, out double number) && number >= 0 =>
                        throw new FormatException(),
                    [string level] => new DcLevel(Dbc(level)),
                    [string level, string angle] => new DcLevel(Dbc(level), Degrees(angle)),
                    _ => throw new FormatException(),
                }
        );

    private static T Read<T>(string text, string form, Func<string[], T> parse)
    {
        try
        {
            return parse(SpaceWithinPiece().Replace(text, "").Split(' ', StringSplitOptions.RemoveEmptyEntries));
        }
        catch (FormatException error)
        {
            throw new FormatException($"{Wording.Quote(text)} is not {form}", error);
        }
    }

    private static bool IsAngle(string piece) => piece.EndsWith("deg", StringComparison.OrdinalIgnoreCase);

    private static double Degrees(string piece) => Quantity.Real(piece, "deg");

    private static double Dbc(string piece) => Quantity.Real(piece, "db", "dbc");

    /// <summary>Before a unit, and around an at sign.</summary>
    [GeneratedRegex(@" +(?=[A-Za-z@])|(?<=@) +")]
    private static partial Regex SpaceWithinPiece();
}
