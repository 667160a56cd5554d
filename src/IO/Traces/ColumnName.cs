using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>What a text trace's column is called: h0_re, Im(h1), re2 and Q3 each name a part of a gain.</summary>
/// <param name="Gain">The words and numbers of the name, without the one for the part.</param>
/// <param name="IsImaginary">Which part it is.</param>
internal sealed partial record ColumnName(string Gain, bool IsImaginary)
{
    /// <summary>A header uses one of these, so that the i of I and Q is never taken for that of r and i.</summary>
    private static readonly (string[] Real, string[] Imaginary)[] Spellings =
    [
        (["re", "real"], ["im", "imag", "imaginary"]),
        (["i"], ["q"]),
        (["r"], ["i"]),
    ];

    private static readonly string[] Polar =
        "abs mag magnitude amp amplitude modulus rho phase angle theta phi arg deg rad db".Split(' ');

    /// <summary>For each name, the part that it stands for, or null.</summary>
    public static ColumnName?[] Parts(string[] names)
    {
        string[][] all = [.. names.Select(Words)];
        bool Has(string[] marks) => all.Any(words => words.Any(marks.Contains));
        (string[] real, string[] imaginary) = Spellings.FirstOrDefault(
            spelling => Has(spelling.Real) && Has(spelling.Imaginary),
            Spellings[0]
        );
        bool IsPart(string word) => real.Contains(word) || imaginary.Contains(word);
        return Array.ConvertAll(all, words =>
            words.Count(IsPart) == 1
                ? new ColumnName(string.Join(' ', words.Where(word => !IsPart(word))), words.Any(imaginary.Contains))
                : null
        );
    }

    public static bool AreParts(string[] names) =>
        Parts(names).OfType<ColumnName>().DistinctBy(name => name.IsImaginary).Count() == 2;

    public static bool ArePolar(string[] names) => names.Count(name => Words(name).Any(Polar.Contains)) > 1;

    /// <summary>Whether a column so named counts the rows. pandas leaves the name of its index empty.</summary>
    public static bool IsCounter(string name) => Words(name) is [] or ["frame" or "index"] or ["unnamed", "0"];

    public static bool IsAntenna(string name) => Words(name) is ["antenna" or "ant" or "tx"];

    /// <summary>By number, if the names differ only in one; otherwise in the file's order.</summary>
    public static IEnumerable<T> InAntennaOrder<T>(IEnumerable<T> gains, Func<T, string> name) =>
        gains.All(gain => Digits().Count(name(gain)) == 1)
        && gains.DistinctBy(gain => Digits().Replace(name(gain), "")).Count() == 1
            ? gains.OrderBy(gain => Digits().Match(name(gain)).Value.PadLeft(20, '0'), StringComparer.Ordinal)
            : gains;

    private static string[] Words(string name) =>
        [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];

    /// <summary>A capital after a small letter starts a word, as in realH.</summary>
    [GeneratedRegex(@"[0-9]+|\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|\p{L}+")]
    private static partial Regex Word();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();
}
