using Microsoft.VisualBasic.FileIO;

namespace GhcLink.Analysis;

/// <summary>
/// A results file: a header and a row for each finished point. It is read as written or as a spreadsheet saved it
/// again.
/// </summary>
internal static class SweepFile
{
    public static string Format(IEnumerable<SweepRow> rows, SweepLayout layout) =>
        Csv.Line(layout.Columns) + string.Concat(rows.OrderBy(row => row.Point).Select(row => row.ToCsv()));

    /// <summary>A last line that a crash has cut is left out. Any other damage is an error.</summary>
    public static List<SweepRow> Parse(string text, string path)
    {
        // Users' text is kept to one line when it is written, so a line is a row.
        string[] lines = text.Split(["\r\n", "\n", "\r"], StringSplitOptions.None);
        int headerAt = Array.FindIndex(lines, line => line.Contains("bit_errors", StringComparison.OrdinalIgnoreCase));
        BadInput.ThrowIf(headerAt < 0, path, "is not a results file of ghclink sweep: no header with bit_errors");
        char separator = ",;\t|".MaxBy(candidate => lines[headerAt].Count(candidate));
        string headerPlace = $"{path} line {headerAt + 1}";
        string[] header = [.. Cells(lines[headerAt], separator, headerPlace).Select(name => name.ToLowerInvariant())];
        SweepLayout layout = SweepLayout.OfHeader(header);

        List<SweepRow> rows = [];
        int[]? order = null;
        for (int i = headerAt + 1; i < lines.Length; i++)
        {
            string place = $"{path} line {i + 1}";
            try
            {
                if (
                    Cells(lines[i], separator, place) is var cells
                    && cells.Any(cell => cell.Length > 0)
                    && !IsHeader(cells, header)
                )
                {
                    CheckVersion(cells.ElementAtOrDefault(header.IndexOf("version")), place);
                    rows.Add(Row(cells, order ??= Order(header, layout, headerPlace), layout, place));
                }
            }
            catch (InvalidInputException error)
                when (i == lines.Length - 1 && error.Place == place && IsCut(lines[i], separator, header.Length))
            { }
        }

        _ = order ?? Order(header, layout, headerPlace);
        return rows;
    }

    private static bool IsHeader(string[] cells, string[] header) =>
        cells.SequenceEqual(header, StringComparer.OrdinalIgnoreCase);

    private static bool IsCut(string line, char separator, int columns) =>
        line.Split(separator) is var parts && (parts.Length < columns || parts[^1].Length < SweepRow.Digest("").Length);

    private static void CheckVersion(string? cell, string place) =>
        BadInput.ThrowIf(
            int.TryParse(cell, out int version) && version > SweepLayout.NewestVersion,
            place,
            $"has format version {cell}, and this release reads up to {SweepLayout.NewestVersion}"
        );

    /// <summary>An added column is refused, since writing the file again would lose it.</summary>
    private static int[] Order(string[] header, SweepLayout layout, string place)
    {
        if (header.FirstOrDefault(name => name.Length > 0 && !layout.Columns.Contains(name)) is string unknown)
        {
            throw new InvalidInputException(
                place,
                $"unknown column {Wording.Quote(unknown)}; {Wording.Suggest(unknown, layout.Columns)}"
            );
        }

        return
        [
            .. layout.Columns.Select(name =>
                header.Count(name) == 1
                    ? header.IndexOf(name)
                    : throw new InvalidInputException(place, $"must have one column '{name}'")
            ),
        ];
    }

    private static SweepRow Row(string[] cells, int[] order, SweepLayout layout, string place)
    {
        BadInput.ThrowIf(
            cells.Length <= order.Max(),
            place,
            $"has {cells.Length} cells, and the header {order.Length}"
        );
        SweepRow row = SweepRow.Parse(order.Select(index => cells[index]), layout, place);
        BadInput.ThrowIf(
            !row.IsIntact,
            place,
            "differs from what the sweep wrote; a spreadsheet may have rounded it. Use the original file, or delete the line and --resume"
        );
        try
        {
            return row.In(Shard.Parse(row["shard"]));
        }
        catch (FormatException error)
        {
            throw new InvalidInputException(place, error.Message, error);
        }
    }

    private static string[] Cells(string line, char separator, string place)
    {
        try
        {
            using var parser = new TextFieldParser(new StringReader(line)) { Delimiters = [separator.ToString()] };
            return parser.ReadFields() ?? [];
        }
        catch (MalformedLineException error)
        {
            throw new InvalidInputException(place, "has a quotation mark that is not closed", error);
        }
    }
}
