using System.Globalization;
using System.IO.Hashing;
using System.Text;
using GhcLink.Pipeline;

namespace GhcLink.Analysis;

/// <summary>
/// A finished point as a results file holds it: one cell for each column, each in its one right spelling.
/// </summary>
internal sealed class SweepRow
{
    public const int Version = 1;

    private const string Measured = "G7",
        Whole = SweepColumn.Whole;

    /// <summary>The columns that say what was measured. A format of null is text.</summary>
    private static readonly (string Name, string? Format, Func<LinkSettings, object?> Value)[] SettingColumns =
    [
        .. from setting in SettingTable.All
        where setting.Column is not null
        let column = setting.Column!
        orderby column.Position
        select (column.Name, column.Format, column.Value ?? (link => setting.ValueIn(new Setup { Link = link }))),
    ];

    private static readonly (string Name, string? Format)[] AllColumns =
    [
        .. SettingColumns.Select(column => (column.Name, column.Format)),
        ("bits", Whole),
        ("bit_errors", Whole),
        ("ber", Measured),
        ("ber_low", Measured),
        ("ber_high", Measured),
        ("ber_theory", Measured),
        ("pilot_overhead_db", Measured),
        ("stopped_by", null),
        ("point", Whole),
        ("points", Whole),
        ("shard", null),
        ("version", Whole),
        ("sweep", null),
        ("check", null),
    ];

    private readonly string[] cells;

    private SweepRow(string[] cells) => this.cells = cells;

    public static string[] Columns { get; } = [.. AllColumns.Select(column => column.Name)];

    /// <summary>The columns that tell one curve from another.</summary>
    public static string[] CurveColumns { get; } = Columns[..Columns.IndexOf("snr_db")];

    public int Point => (int)Number("point")!;

    public string this[string column] => cells[Columns.IndexOf(column)];

    /// <summary>
    /// Whether the cells are still those that were written. The shard is left out, since merging rewrites it.
    /// </summary>
    public bool IsIntact => this["check"] == Check();

    public static string[] SettingCells(LinkSettings settings) =>
        [.. SettingColumns.Select(column => Spell(column.Value(settings), column.Format))];

    public static SweepRow From(SweepResult result, SweepPlan plan, Shard shard)
    {
        (LinkSettings settings, BerEstimate ber) = (result.Settings, result.Ber);
        double overhead =
            settings.Csi == CsiMode.Pilots
                ? Scoreboard.PilotOverheadDb(settings, settings.CreateCodebook().MeanPower)
                : 0;
        object?[] values =
        [
            .. SettingColumns.Select(column => column.Value(settings)),
            ber.Bits,
            ber.Errors,
            ber.Ber,
            ber.Low,
            ber.High,
            result.Theory,
            overhead,
            result.StoppedBy,
            result.Point,
            plan.Points.Count,
            shard,
            Version,
            plan.Id,
            null,
        ];
        var row = new SweepRow([.. values.Zip(AllColumns, (value, column) => Spell(value, column.Format))]);
        row.cells[^1] = row.Check();
        return row;
    }

    /// <summary>
    /// Takes cells in the order of <see cref="Columns"/>, however a spreadsheet has respelt their numbers.
    /// </summary>
    public static SweepRow Parse(IEnumerable<string> texts, string place) =>
        new([
            .. texts.Zip(
                AllColumns,
                (text, column) =>
                {
                    string number = text.Replace(',', '.');
                    return column.Format switch
                    {
                        null => Csv.Plain(text),
                        _ when text.Length == 0 => "",
                        Whole
                            when decimal.TryParse(
                                number,
                                NumberStyles.Float,
                                CultureInfo.InvariantCulture,
                                out decimal whole
                            ) && decimal.IsInteger(whole) => Spell(whole, Whole),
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
        new([.. cells.Select((cell, i) => Columns[i] == "shard" ? shard.ToString() : cell)]);

    public string ToCsv() => Csv.Line(cells.Select((cell, i) => AllColumns[i].Format is null ? Csv.Text(cell) : cell));

    private static string Spell(object? value, string? format) =>
        value switch
        {
            null => "",
            Enum name => name.ToString().ToLowerInvariant(),
            double number => Csv.Number(number, format!),
            IFormattable number => number.ToString(format, CultureInfo.InvariantCulture),
            _ => Csv.Plain(Wording.Printable(value.ToString()!).Trim()),
        };

    private string Check() => Digest(string.Join('\n', cells.Where((_, i) => Columns[i] is not ("shard" or "check"))));
}
