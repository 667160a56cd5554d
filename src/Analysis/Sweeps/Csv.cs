using System.Buffers;
using System.Globalization;

namespace GhcLink.Analysis;

/// <summary>Writes CSV cells so that text stays text in a spreadsheet.</summary>
internal static class Csv
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    public static string Line(IEnumerable<string> cells) =>
        string.Join(
            ',',
            cells.Select(cell => cell.AsSpan().ContainsAny(NeedQuotes) ? $"\"{cell.Replace("\"", "\"\"")}\"" : cell)
        ) + "\n";

    /// <summary>An apostrophe in front keeps a spreadsheet from running the cell as a formula.</summary>
    public static string Text(string text) => text is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;

    /// <summary>Undoes <see cref="Text"/>, whether or not a spreadsheet has already dropped the apostrophe.</summary>
    public static string Plain(string cell) => cell is ['\'', '=' or '+' or '-' or '@', ..] ? cell[1..] : cell;

    public static string Number(double? value, string format = "G7") =>
        (value + 0.0)?.ToString(format, CultureInfo.InvariantCulture) ?? "";
}
