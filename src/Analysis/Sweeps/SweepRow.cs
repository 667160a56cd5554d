using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace GhcLink.Analysis;

/// <summary>
/// A finished point as a results file holds it: one cell for each column, each in its one right spelling.
/// </summary>
internal sealed class SweepRow
{
    private const string Whole = SweepColumn.Whole;

    private readonly string[] cells;

    private SweepRow(SweepLayout layout, string[] cells) => (Layout, this.cells) = (layout, cells);

    public SweepLayout Layout { get; }

    public int Point => (int)Number("point")!;

    public bool IsCoded => Layout.HasCoding && this["mcs"].Length > 0;

    public bool IsOfdm => Layout.HasWaveform && this["waveform"] == "ofdm";

    public string this[string column] => cells[Layout.Columns.IndexOf(column)];

    /// <summary>
    /// Whether the cells are still those that were written. The shard is left out, since merging rewrites it.
    /// </summary>
    public bool IsIntact => this["check"] == Check();

    public static string[] SettingCells(LinkSettings settings, SweepLayout layout) =>
        [.. layout.SettingValues(settings).Zip(layout.Formats, Spell)];

    public static SweepRow From(SweepResult result, SweepPlan plan, Shard shard)
    {
        object?[] values =
        [
            .. plan.Layout.SettingValues(result.Settings),
            .. plan.Layout.ResultValues(result),
            result.Point,
            plan.Points.Count,
            shard,
            plan.Layout.Version,
            plan.Id,
            null,
        ];
        var row = new SweepRow(plan.Layout, [.. values.Zip(plan.Layout.Formats, Spell)]);
        row.cells[^1] = row.Check();
        return row;
    }

    /// <summary>
    /// Takes cells in the order of the layout's columns, however a spreadsheet has respelt their numbers.
    /// </summary>
    public static SweepRow Parse(IEnumerable<string> texts, SweepLayout layout, string place) =>
        new(layout, [
            .. texts.Zip(
                layout.Columns.Zip(layout.Formats, (name, format) => (Name: name, Format: format)),
                (text, column) =>
                {
                    string number = text.Replace(',', '.');
                    return column.Format switch
                    {
                        // An MCS is a word or a number, and a spreadsheet may respell the latter.
                        null when column.Name == "mcs" && WholeNumber(number) is string mcs => mcs,
                        null => Csv.Plain(text),
                        _ when text.Length == 0 => "",
                        Whole when WholeNumber(number) is string whole => whole,
                        not Whole
                            when double.TryParse(
                                number,
                                NumberStyles.Float,
                                CultureInfo.InvariantCulture,
                                out double real
                            ) => Csv.Number(real, column.Format),
                        _ => throw new InvalidInputException(
                            place,
                            $"{column.Name} is {Wording.Quote(text)}, which is not a plain number"
                        ),
                    };
                }
            ),
        ]);

    /// <summary>A letter first, so that no spreadsheet takes the digits for a number.</summary>
    public static string Digest(string text) => $"x{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text)) >> 16:x12}";

    public double? Number(string column) =>
        this[column].Length == 0 ? null : double.Parse(this[column], CultureInfo.InvariantCulture);

    public SweepRow In(Shard shard) =>
        new(Layout, [.. cells.Select((cell, i) => Layout.Columns[i] == "shard" ? shard.ToString() : cell)]);

    public string ToCsv() => Csv.Line(cells.Select((cell, i) => Layout.Formats[i] is null ? Csv.Text(cell) : cell));

    private static string? WholeNumber(string text) =>
        decimal.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out decimal number)
        && decimal.IsInteger(number)
            ? Spell(number, Whole)
            : null;

    private static string Spell(object? value, string? format) =>
        value switch
        {
            null => "",
            Enum name => name.ToString().ToLowerInvariant(),
            double number => Csv.Number(number, format!),
            IFormattable number => number.ToString(format, CultureInfo.InvariantCulture),
            _ => Csv.Plain(Wording.Printable(value.ToString()!).Trim()),
        };

    private string Check() =>
        Digest(string.Join('\n', cells.Where((_, i) => Layout.Columns[i] is not ("shard" or "check"))));
}
