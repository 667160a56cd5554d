using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>Reads a trace from a table in text, a line at a time, and keeps its gains as floats.</summary>
internal sealed partial class CsvTrace(string path, CsvTraceStart start, CsvColumns columns, Action<string> warn)
{
    private readonly MemoryBytes gains = new(path);
    private readonly float[] parts = new float[2 * columns.Gains.Length];
    private long line;
    private long rows;
    private long? emptyRow;
    private long? lastCount;
    private bool hasWarnedOfGap;
    private char? decimalMark;

    public static GainArray Read(IEnumerable<string> text, string path, int antennas, Action<string> warn)
    {
        using IEnumerator<TextLine> lines = text.Select((each, index) => new TextLine(index + 1, each)).GetEnumerator();
        var start = CsvTraceStart.Read(lines, path, warn);
        string[][] firstRows =
        [
            .. from row in start.Rows
            where !CsvText.IsBlankOrComment(row.Text)
            select CsvText.Split(row, start.Separator, path),
        ];
        var columns = CsvColumns.Find(start.Names, firstRows, antennas, $"{path} line {start.Line}", warn);
        var trace = new CsvTrace(path, start, columns, warn);
        Array.ForEach(start.Rows, trace.Add);
        while (lines.MoveNext())
        {
            trace.Add(lines.Current);
        }

        return trace.ToGrid().Arrange(antennas, warn);
    }

    private GainGrid ToGrid() =>
        new(
            path,
            gains,
            NumberType.Float32,
            [new(rows, parts.Length), new(columns.Gains.Length, 2)],
            $"{rows} {(rows == 1 ? "row" : "rows")} of {(parts.Length == 2 ? "one gain" : $"{parts.Length / 2} gains")}"
        )
        {
            RowsAreFrames = columns.Gains.Any(gain =>
                gain.Imaginary is not null || start.Names.ElementAtOrDefault(gain.First)?.Any(char.IsLetter) == true
            ),
            Remedy = "write a row for each frame, with a gain for each antenna",
        };

    private void Add(TextLine row)
    {
        line = row.Number;
        if (CsvText.IsBlankOrComment(row.Text))
        {
            emptyRow ??= !row.Text.Contains('#') && row.Text.Contains(start.Separator[0]) ? line : null;
            return;
        }

        string[] cells = CsvText.Split(row, start.Separator, path);
        int width = Array.FindLastIndex(cells, cell => cell != "") + 1;

        // Between spaces, a missing cell would move those after it.
        if (width > columns.Width || (width < columns.Width && start.Separator == CsvText.Spaces))
        {
            throw new InvalidInputException(
                $"{path} line {line}",
                $"has {width} cells, and line {start.Line} has {columns.Width}; every row needs the same columns"
            );
        }

        for (int k = 0; k < columns.Gains.Length; k++)
        {
            (int first, int? imaginary) = columns.Gains[k];
            Complex gain = Number(cells, first, mayBeComplex: imaginary is null);
            parts[2 * k] = (float)gain.Real;
            parts[2 * k + 1] = (float)(imaginary is int column ? Number(cells, column, false).Real : gain.Imaginary);
        }

        WarnOfFirstGap(cells);
        gains.Append(MemoryMarshal.AsBytes(parts.AsSpan()));
        rows++;
    }

    /// <summary>Rows follow each other as frames, whatever was left out between them.</summary>
    private void WarnOfFirstGap(string[] cells)
    {
        if (hasWarnedOfGap)
        {
            return;
        }

        long? count =
            columns.Counter is int column
            && double.TryParse(cells.ElementAtOrDefault(column), CultureInfo.InvariantCulture, out double value)
            && double.IsInteger(value)
                ? (long)value
                : null;
        string? gap =
            emptyRow is not null ? $"line {emptyRow}: has only empty cells"
            : count - lastCount is not (null or 1) ? $"line {line}: the row numbered {count} follows {lastCount}"
            : count is null && columns.Counter is int other ? $"line {line}: column {other + 1} is not used"
            : null;
        lastCount = count;
        hasWarnedOfGap = gap is not null;
        if (gap is not null)
        {
            warn($"{path} {gap}; the rows with gains are taken as consecutive frames");
        }
    }

    private Complex Number(string[] cells, int column, bool mayBeComplex)
    {
        string cell = column < cells.Length ? cells[column] : "";
        if (
            !ComplexText.TryParse(CsvText.PlainNumber(cell, decimalComma: true), out Complex value, out bool isComplex)
            || (isComplex && !mayBeComplex)
        )
        {
            throw Refusal(
                column,
                (cell == "" ? "has no value" : $"{Wording.Quote(cell)} is not a {(mayBeComplex ? "" : "real ")}number")
                    + $"; write one such as {(mayBeComplex ? "0.3-1.2j" : "-0.25 or 1.5e-3")}"
            );
        }

        CheckDecimalMark(cell, column);
        return Math.Abs(value.Real) <= TraceFile.LargestGain && Math.Abs(value.Imaginary) <= TraceFile.LargestGain
            ? value
            : throw Refusal(
                column,
                Invariant($"has {Wording.Quote(cell)}; gains must be finite and at most {TraceFile.LargestGain}")
            );
    }

    private void CheckDecimalMark(string cell, int column)
    {
        if (decimalMark is null && start.Separator == "," && Thousands().IsMatch(cell))
        {
            throw Refusal(column, $"the comma in {Wording.Quote(cell)} could mark thousands; use a decimal point");
        }

        decimalMark ??= cell.AsSpan().IndexOfAny('.', ',') is >= 0 and int mark ? cell[mark] : null;
        if (cell.Contains(decimalMark == '.' ? ',' : '.'))
        {
            throw Refusal(
                column,
                $"with {Wording.Quote(cell)}, the gains have both points and commas; use one decimal mark, and none "
                    + "for thousands"
            );
        }
    }

    private InvalidInputException Refusal(int column, string problem) =>
        new(
            $"{path} line {line}, column {column + 1}"
                + (start.Names.ElementAtOrDefault(column) is [_, ..] name ? $" ({Wording.Quote(name)})" : ""),
            problem
        );

    [GeneratedRegex("^[-+]?[1-9][0-9]{0,2},[0-9]{3}$")]
    private static partial Regex Thousands();
}
