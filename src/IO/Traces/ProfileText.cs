using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>The table in a profile's file, without the title and the notes that it may have been copied with.</summary>
/// <param name="Header">Null if the first row is a path already.</param>
/// <param name="Rows">One for each path.</param>
/// <param name="DecimalComma">Whether a comma in a number is its decimal mark.</param>
internal sealed partial record ProfileText(ProfileText.Row? Header, ProfileText.Row[] Rows, bool DecimalComma)
{
    public const string Example = "the header delay_ns,power_db and then rows such as 65,-3.5";

    public static ProfileText Read(string path, Action<string> warn)
    {
        TextLine[] lines = Lines(UserText.ReadFile(path));
        BadInput.ThrowIf(lines.Length == 0, path, $"is empty; expected {Example}");
        int firstPath = Array.FindIndex(lines, IsPath) is >= 0 and int found ? found : lines.Length;
        int width = firstPath < lines.Length ? Words(lines[firstPath].Text).Length : 0;
        string[] Headings(TextLine line) =>
            CsvText.Separator(line.Text) is string mark ? CsvText.Split(line, mark, path)
            : line.Text.Contains('"') ? CsvText.Split(line, CsvText.Spaces, path)
            : ProfileHeading.Split(line.Text, width);

        // A title may name a delay and a power too, so the last line that does is the header.
        int header = Array.FindLastIndex(
            lines[..firstPath],
            line => line.Text.Count('"') % 2 == 0 && ProfileHeading.NameDelayAndPower(Headings(line))
        );
        header = header < 0 ? firstPath - 1 : header;
        TextLine top = lines[Math.Max(header, 0)];
        string separator = CsvText.Separator(top.Text) ?? CsvText.Spaces;
        string[]? headings = header < 0 ? null : Headings(top);
        TextLine[] rows = lines[(header + 1)..];
        if (headings is not null && rows is [TextLine below, ..] && Units().IsMatch(below.Text))
        {
            headings = WithUnits(headings, CsvText.Split(below, separator, path), separator, Place(path, below));
            rows = rows[1..];
        }

        int end = Array.FindIndex(rows, row => Note().IsMatch(row.Text));
        end = end < 0 || rows[end..].Any(IsPath) ? rows.Length : end;
        foreach (TextLine unused in lines.Take(header).Concat(rows[end..]))
        {
            warn($"{Place(path, unused)}: {Wording.Quote(unused.Text)} is taken as a title or a note, and is not used");
        }

        rows = rows[..end];
        CheckMarks(rows, separator, path, warn);
        return new(
            headings is null ? null : new(Place(path, top), headings),
            [.. rows.Select(row => new Row(Place(path, row), Cells(row, separator, headings, path)))],
            separator != ","
        );
    }

    private static string Place(string path, TextLine line) => $"{path} line {line.Number}";

    private static TextLine[] Lines(string text)
    {
        text = HeaderMark().Replace(text.ReplaceLineEndings("\n"), "");

        // The break in a heading moves to the end of its row, so that the lines keep their numbers.
        text = WrappedRow()
            .Replace(text, row => row.Value.Replace('\n', ' ') + new string('\n', row.Value.Count('\n')));
        return
        [
            .. text.Split('\n')
                .Select(line => CsvText.WithoutComment(CounterMark().Replace(line, "#")))
                .Select(line => line.Trim() is ['|', .. string cells] ? cells.TrimEnd('|').Replace('|', '\t') : line)
                .Select((line, index) => new TextLine(index + 1, line))
                .Where(line => !CsvText.IsBlankOrComment(line.Text) && !Rule().IsMatch(line.Text)),
        ];
    }

    /// <summary>A path has two numbers, and a title that has two has more words.</summary>
    private static bool IsPath(TextLine line)
    {
        string? separator = CsvText.Separator(line.Text);
        string[] cells = separator is null ? Words(line.Text) : line.Text.Split(separator);
        int numbers = cells.Count(Number().IsMatch);
        return numbers >= 2 && (separator is not null || 2 * numbers >= cells.Length);
    }

    private static string[] Words(string row) => [.. Word().Matches(row).Select(word => word.Value)];

    private static string[] Cells(TextLine row, string separator, string[]? headings, string path)
    {
        if (separator != CsvText.Spaces)
        {
            string[] cells = CsvText.Split(row, separator, path),
                filled = [.. cells.Where(cell => cell.Length > 0)];

            // Several tabs in a row may only line the columns up.
            bool isPadded = separator == "\t" && filled.Length == headings?.Length && !headings.Contains("");
            return [.. (isPadded ? filled : cells).Select(cell => GroupSpace().Replace(cell, ""))];
        }

        string[] words = row.Text.Contains('"') ? CsvText.Split(row, separator, path) : Words(row.Text);

        // TDL-D and TDL-E print one tap number for the two parts of their first tap.
        bool sharesTap =
            headings is [string first, ..]
            && ProfileHeading.Of(first)?.Column == "tap"
            && words.Length == headings.Length - 1
            && words is [.., [char letter, ..]]
            && char.IsLetter(letter);
        BadInput.ThrowIf(
            !sharesTap && words.Length != (headings?.Length ?? words.Length),
            Place(path, row),
            $"has {words.Length} cells for {headings?.Length} headings; put commas or tabs between the cells"
        );
        return sharesTap ? ["", .. words] : words;
    }

    /// <summary>Between spaces an empty cell is lost, so there the units go to the delay and the power.</summary>
    private static string[] WithUnits(string[] headings, string[] units, string separator, string place)
    {
        bool HasCell(int column) =>
            separator != CsvText.Spaces || ProfileHeading.Of(headings[column])?.Column is "delay" or "power";
        int[] columns = [.. Enumerable.Range(0, headings.Length).Where(HasCell)];
        BadInput.ThrowIf(units.Skip(columns.Length).Any(unit => unit != ""), place, "has more units than headings");
        string[] joined = [.. headings];
        foreach ((int column, string unit) in columns.Zip(units))
        {
            joined[column] = $"{headings[column]} {unit}".Trim();
        }

        return joined;
    }

    private static void CheckMarks(TextLine[] rows, string separator, string path, Action<string> warn)
    {
        Match[] marks = separator == "," ? [] : [.. rows.SelectMany(row => DecimalMark().Matches(row.Text))];
        BadInput.ThrowIf(
            marks.DistinctBy(mark => mark.Groups[1].Value).Count() > 1,
            path,
            "has both points and commas in its numbers; write them without thousands marks"
        );
        if (marks.Length > 0 && marks.All(mark => Thousands().IsMatch(mark.Value)))
        {
            warn($"{path}: the comma in {marks[0].Value} is taken as a decimal mark, and not as one of thousands");
        }
    }

    /// <summary>NumPy writes the header as a comment.</summary>
    [GeneratedRegex(@"\A#\s*(?=delay\w*[,;\t ]\s*power.*\n\s*[0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex HeaderMark();

    /// <summary>A row whose quoted cells have line breaks, as a spreadsheet saves a heading over its unit.</summary>
    [GeneratedRegex("""^([^"\n]*(?<![^,;\t\n])"[^"\n]+(\n[^"\n]+)?"(?![^,;\t\n]))+[^"\n]*$""", RegexOptions.Multiline)]
    private static partial Regex WrappedRow();

    /// <summary>The # of "Tap #" starts no comment.</summary>
    [GeneratedRegex(@"(?<=^\W*(tap|path|cluster)) #", RegexOptions.IgnoreCase)]
    private static partial Regex CounterMark();

    /// <summary>A line under the header, or Markdown's fence around the table.</summary>
    [GeneratedRegex(@"^([\s:+]*[-=]{3}[-=\s:+]*|```\w*)$")]
    private static partial Regex Rule();

    [GeneratedRegex("""^([-\s,;"]*[\[(]?(db|linear|[mu\u00b5\u03bcnp]?s)\b[\])]?)+[-\s,;"]*$""",
        RegexOptions.IgnoreCase)]
    private static partial Regex Units();

    [GeneratedRegex(@"^\W*(notes?|source)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Note();

    [GeneratedRegex("""^[\s"]*[-+\u2212\u2013]?([0-9][0-9\s]*)?[.,]?[0-9]+(e[-+]?[0-9]+)?\s*(db|\p{L}?s)?[\s"]*$""",
        RegexOptions.IgnoreCase)]
    private static partial Regex Number();

    /// <summary>A cell between spaces. A unit stays with its number.</summary>
    [GeneratedRegex(@"los\s+path|\S*[0-9]\s(db|[mu\u00b5\u03bcnp]?s)(?!\S)|\S+", RegexOptions.IgnoreCase)]
    private static partial Regex Word();

    /// <summary>ITU-R prints 17100 as 17 100.</summary>
    [GeneratedRegex(@"(?<=^[0-9]{1,3}(\s[0-9]{3})*)\s(?=[0-9]{3}\b)")]
    private static partial Regex GroupSpace();

    [GeneratedRegex(@"[0-9]+([.,])[0-9]+")]
    private static partial Regex DecimalMark();

    [GeneratedRegex("^[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();

    /// <summary>The cells of a line, and its place for messages.</summary>
    internal sealed record Row(string Place, string[] Cells);
}
