using System.Text.RegularExpressions;
using Microsoft.VisualBasic.FileIO;

namespace GhcLink.IO;

/// <summary>A line of a file and its number, from 1.</summary>
internal readonly record struct TextLine(long Number, string Text);

/// <summary>The rows and cells of a table, as programs and spreadsheets save it.</summary>
internal static partial class CsvText
{
    /// <summary>As a separator, it stands for any run of white space.</summary>
    public const string Spaces = " ";

    /// <summary>A comment or an empty row. A spreadsheet's #N/A or #REF! is a damaged cell, and no comment.</summary>
    public static bool IsBlankOrComment(string line) => Nothing().IsMatch(line);

    public static string WithoutComment(string line) =>
        line.IndexOf(" # ", StringComparison.Ordinal) is >= 0 and int mark ? line[..mark] : line;

    /// <summary>Null if the row shows none. A comma comes last, since beside the others it is a decimal mark.</summary>
    public static string? Separator(string row) =>
        ((string[])["\t", ";", ","]).FirstOrDefault(Quoted().Replace(row, "").Contains);

    /// <summary>The cells, trimmed and without their quotation marks.</summary>
    public static string[] Split(TextLine line, string separator, string path)
    {
        string row = WithoutComment(line.Text);

        // The parser takes far longer to set up than a row takes to split.
        if (!row.Contains('"'))
        {
            return separator == Spaces
                ? row.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)
                : row.Split(separator, StringSplitOptions.TrimEntries);
        }

        using var parser = new TextFieldParser(new StringReader(row)) { Delimiters = [separator] };
        try
        {
            return [.. (parser.ReadFields() ?? []).Where(cell => separator != Spaces || cell.Length > 0)];
        }
        catch (MalformedLineException error)
        {
            throw new InvalidInputException(
                $"{path} line {line.Number}",
                "has a quotation mark that is not closed",
                error
            );
        }
    }

    /// <summary>Tables copied from a document have a typeset minus, or a dash for one.</summary>
    public static string PlainNumber(string cell, bool decimalComma) =>
        cell.Replace('\u2212', '-').Replace('\u2013', '-').Replace(',', decimalComma ? '.' : ',');

    [GeneratedRegex(@"^(\s*#(?!N/A|[A-Z/0]+[!?]).*|[\s,;]*|sep=.)$")]
    private static partial Regex Nothing();

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();
}
