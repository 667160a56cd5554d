using System.Globalization;
using System.IO.Hashing;
using System.Text;

namespace GhcLink.Analysis;

/// <summary>
/// A finished point as a results file holds it: one cell for each column, each in canonical form.
/// </summary>
internal sealed class SweepRow(SweepLayout layout, string[] cells)
{
    private const string Whole = SweepColumn.Whole;

    public SweepLayout Layout => layout;

    public int Point => (int)Number("point")!;

    public bool IsCoded => Layout.HasCoding && this["mcs"].Length > 0;

    public bool IsOfdm => Layout.HasWaveform && this["waveform"] == "ofdm";

    /// <summary>For labels: the Doppler if it was typed in hertz. No file has it.</summary>
    public string? DopplerAsTyped { get; private init; }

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
        string[] cells = [.. values.Zip(plan.Layout.Formats, Spell)];
        cells[^1] = new SweepRow(plan.Layout, cells).Check();
        return new SweepRow(plan.Layout, cells);
    }

    /// <summary>
    /// Takes cells in the order of the layout's columns, however a spreadsheet has respelt their numbers.
    /// </summary>
    public static SweepRow Parse(IEnumerable<string> texts, SweepLayout layout, string place) =>
        new(layout, [.. texts.Select((text, i) => Respell(text, layout.Columns[i], layout.Formats[i], place))]);

    /// <summary>A letter first, so that no spreadsheet takes the digits for a number.</summary>
    public static string Digest(string text) => $"x{XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text)) >> 16:x12}";

    public double? Number(string column) =>
        this[column].Length == 0 ? null : double.Parse(this[column], CultureInfo.InvariantCulture);

    /// <summary>The point's SNR or Eb/N0, in dB.</summary>
    public double X(SweepAxis axis) => Number(axis.Column())!.Value;

    public SweepRow LabelledBy(LinkSettings point) =>
        new(layout, cells)
        {
            DopplerAsTyped = point.ChannelGroup.Typed is TypedDoppler typed ? Wording.Hertz(typed.Hertz) : null,
        };

    public SweepRow In(Shard shard) =>
        new(Layout, [.. cells.Select((cell, i) => Layout.Columns[i] == "shard" ? shard.ToString() : cell)]);

    public string ToCsv() => Csv.Line(cells.Select((cell, i) => Layout.Formats[i] is null ? Csv.Text(cell) : cell));

    private static string Respell(string text, string column, string? format, string place)
    {
        string number = text.Replace(',', '.');
        return format switch
        {
            // These are a word or a number, and a spreadsheet may respell the latter.
            null when column is "mcs" or "layers" && WholeNumber(number) is string whole => whole,
            null => Csv.Plain(text),
            _ when text.Length == 0 => "",
            Whole when WholeNumber(number) is string whole => whole,
            not Whole when double.TryParse(number, NumberStyles.Float, CultureInfo.InvariantCulture, out double real) =>
                Csv.Number(real, format),
            _ => throw new InvalidInputException(
                place,
                $"{column} is {Wording.Quote(text)}, which is not a plain number"
            ),
        };
    }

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
