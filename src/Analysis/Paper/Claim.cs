using static System.FormattableString;

namespace GhcLink.Analysis;

internal enum Verdict
{
    Reproduces,
    Close,
    Differs,
}

/// <summary>
/// One statement of the paper beside what we compute. The verdict follows from the two values by fixed rules.
/// </summary>
internal sealed record Claim(string What, string Printed, string Computed, Verdict Verdict)
{
    private const double CloseShare = 0.02;

    /// <summary>What can be read off a printed BER figure.</summary>
    private const double SameDb = 0.1,
        CloseDb = 0.5;

    public const string Rules =
        "A number *reproduces* if it is within one unit of the last printed digit, and is *close* within 2%. "
        + "A gain *reproduces* if it is within 0.1 dB of the printed range, and is *close* within 0.5 dB.";

    public string VerdictText =>
        Verdict switch
        {
            Verdict.Reproduces => "Reproduces",
            Verdict.Close => "Close",
            _ => "Does not reproduce",
        };

    public static Claim Number(string what, double printed, double computed, int decimals = 2) =>
        new(
            what,
            Fixed(printed, decimals),
            Fixed(computed, decimals + 1),
            VerdictOf(Math.Abs(computed - printed), Math.Pow(10, -decimals), CloseShare * Math.Abs(printed))
        );

    public static Claim Gain(string what, double least, double most, double computed) =>
        new(
            what,
            Invariant($"{least}{(most > least ? Invariant($" to {most}") : "")} dB"),
            $"{Fixed(computed, 2)} dB",
            VerdictOf(Math.Abs(computed - Math.Clamp(computed, least, most)), SameDb, CloseDb)
        );

    /// <summary>Matrices, given row by row and printed to four decimals.</summary>
    public static Claim Matrix(string what, int columns, Complex[] printed, Complex[] computed)
    {
        string Show(Complex[] values) =>
            string.Join("; ", values.Chunk(columns).Select(row => string.Join(", ", row.Select(Spell))));
        double worst = printed
            .Zip(computed, (a, b) => Math.Max(Math.Abs((a - b).Real), Math.Abs((a - b).Imaginary)))
            .Max();
        return new(
            what,
            Show(printed),
            Show(computed),
            VerdictOf(worst, 1e-4, CloseShare * printed.Max(value => value.Magnitude))
        );
    }

    public static string Fixed(double value, int decimals) => Csv.Number(Math.Round(value, decimals), $"F{decimals}");

    public static string Spell(Complex value) =>
        (Math.Round(value.Real, 4) + 0.0, Math.Round(value.Imaginary, 4)) switch
        {
            (double re, 0) => Invariant($"{re}"),
            (0, double im) => Invariant($"{im}j"),
            (double re, double im) => Invariant($"{re}{im:+0.####;-0.####}j"),
        };

    private static Verdict VerdictOf(double difference, double same, double close) =>
        difference <= same ? Verdict.Reproduces
        : difference <= close ? Verdict.Close
        : Verdict.Differs;
}
