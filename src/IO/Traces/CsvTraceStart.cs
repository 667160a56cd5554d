namespace GhcLink.IO;

/// <summary>What a text trace starts with: its separator, its header if any, and where data start.</summary>
/// <param name="Separator">Of the data.</param>
/// <param name="Names">The header's cells; none without a header.</param>
/// <param name="Line">The header's line, or else the first row's.</param>
/// <param name="Rows">The lines that have been read from the first row of data on.</param>
internal sealed record CsvTraceStart(string Separator, string[] Names, long Line, TextLine[] Rows)
{
    /// <summary>Enough to find a complex column that starts with real values, which spreadsheets write bare.</summary>
    private const int RowsToSee = 200;

    public static CsvTraceStart Read(IEnumerator<TextLine> lines, string path, Action<string> warn)
    {
        List<TextLine> seen = [],
            rows = [];
        while (rows.Count < RowsToSee && lines.MoveNext())
        {
            seen.Add(lines.Current);
            if (!CsvText.IsBlankOrComment(lines.Current.Text))
            {
                rows.Add(lines.Current);
            }
        }

        string[] Cells(TextLine line) => CsvText.Split(line, SeparatorOf(line), path);

        // After a header that is known as one, even a damaged row is data.
        int first = rows.FindIndex(row => IsData(Cells(row)) || ColumnName.AreParts(Cells(row)));
        BadInput.ThrowIf(first < 0, path, $"has no row of numbers; {CsvColumns.Allowed}");
        string[] cells = Cells(rows[first]);
        bool isNumbered = first == 0 && AreColumnNumbers(cells);
        first += isNumbered || ColumnName.AreParts(cells) ? 1 : 0;
        BadInput.ThrowIf(first == rows.Count, path, "has a header and no gains; add a row for each frame");
        if (isNumbered && cells is ["0"] or ["0", "1"])
        {
            warn($"{path} line {rows[0].Number}: is taken as the numbers that pandas gives columns, not as a frame");
        }

        TextLine data = rows[first];
        string separator = SeparatorOf(rows[first]);
        int width = Cells(data).Length;
        TextLine? header = first > 0 ? rows[first - 1] : null;

        // A title is told from a header by being too short for one.
        if (
            header is TextLine title
            && width > 2
            && CsvText.Split(title, separator, path).Count(cell => cell != "") == 1
        )
        {
            header = null;
        }

        foreach (TextLine unused in rows.Take(header is null ? first : first - 1))
        {
            warn($"{path} line {unused.Number}: {Wording.Quote(unused.Text)} is taken as a title, and is not used");
        }

        // NumPy writes the header as a comment.
        header ??= seen.Where(line => line.Number < data.Number && line.Text.TrimStart().StartsWith('#'))
            .Select(line => (TextLine?)(line with { Text = line.Text.TrimStart().TrimStart('#').TrimStart(' ') }))
            .LastOrDefault(line =>
                line!.Value.Text.Count('"') % 2 == 0
                && Cells(line.Value) is var names
                && names.Length == width
                && (
                    ColumnName.AreParts(names)
                    || ColumnName.ArePolar(names)
                    || SeparatorOf(line.Value) != CsvText.Spaces
                )
            );
        string[] names = header is null ? [] : Cells(header.Value);

        // Between spaces, the empty name of pandas' index column is lost.
        names = separator == CsvText.Spaces && names.Length > 0 && names.Length == width - 1 ? ["", .. names] : names;
        return new(separator, names, (header ?? data).Number, [.. seen.Where(line => line.Number >= data.Number)]);
    }

    private static string SeparatorOf(TextLine line) =>
        CsvText.Separator(CsvText.WithoutComment(line.Text)) ?? CsvText.Spaces;

    private static bool IsData(string[] cells) =>
        2 * cells.Count(cell => ComplexText.IsNumber(cell, out _)) > cells.Count(cell => cell != "")
        || cells.Any(cell => ComplexText.IsNumber(cell, out bool isComplex) && isComplex);

    /// <summary>pandas names columns 0, 1, 2, ..., after the index's own name if it writes that.</summary>
    private static bool AreColumnNumbers(string[] cells) =>
        (ColumnName.IsCounter(cells[0]) ? cells[1..] : cells) is [_, ..] names
        && names.Index().All(name => name.Item == $"{name.Index}");
}
