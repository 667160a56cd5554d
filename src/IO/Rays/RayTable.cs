using System.Globalization;
using System.Text.RegularExpressions;
using GhcLink.Channel;
using static System.FormattableString;

namespace GhcLink.IO;

/// <summary>
/// Reads a table with a row for each path at each snapshot, a line at a time. No unit is ever guessed.
/// </summary>
internal sealed partial class RayTable(string path, Action<string> warn)
{
    /// <summary>Those that fade out and those that fade in must fit a model together.</summary>
    public const int MaxPathsInSnapshot = ChannelModel.MaxPaths / 2;

    private const string Expected = "expected a header with time_s or snapshot, delay_s and gain_db";

    private static readonly Column[] Angles =
    [
        Column.DepartureAzimuth,
        Column.DepartureZenith,
        Column.ArrivalAzimuth,
        Column.ArrivalZenith,
    ];

    private readonly Dictionary<Column, (int Index, double Scale)> columns = [];
    private string[] headings = [];
    private string separator = ",";
    private TextLine line;
    private string[] cells = [];
    private bool hasLowRay;

    private enum Column
    {
        Time,
        Snapshot,
        RowNumber,
        Delay,
        Gain,
        Phase,
        DepartureAzimuth,
        DepartureZenith,
        ArrivalAzimuth,
        ArrivalZenith,
    }

    private string Place => $"{path} line {line.Number}";

    private bool HasTimes => columns.ContainsKey(Column.Time);

    /// <summary>The snapshots in order, the first at time 0. A number that is skipped is one without paths.</summary>
    public IEnumerable<RaySnapshot> Snapshots(Stream file, double? rate)
    {
        List<TracedRay> rays = [];
        double? first = null;
        double current = 0;
        bool hasWarnedOfGap = false;
        RaySnapshot At(double stamp, TracedRay[] paths) =>
            new((stamp - first!.Value) / (HasTimes ? 1 : rate ?? 1), paths);
        foreach (double stamp in Rows(file, rate))
        {
            first ??= current = stamp;
            if (stamp != current)
            {
                BadInput.ThrowIf(
                    stamp < current,
                    Place,
                    Invariant($"{stamp} comes after {current}; sort the rows by their time or snapshot")
                );
                BadInput.ThrowIf(!HasTimes && rate is null, path, "has snapshots and no times; add --ray-rate");
                yield return At(current, [.. rays]);
                if (!HasTimes && stamp > current + 1)
                {
                    (hasWarnedOfGap ? null : warn)?.Invoke(
                        Invariant(
                            $"{Place}: snapshot {stamp} follows {current}, so those between are taken to have no paths"
                        )
                    );
                    hasWarnedOfGap = true;
                    foreach (double empty in ((double[])[current + 1, stamp - 1]).Distinct())
                    {
                        yield return At(empty, []);
                    }
                }

                rays.Clear();
                current = stamp;
            }

            rays.Add(ReadRay());
            hasLowRay |= Math.Min(rays[^1].Departure.Z, rays[^1].Arrival.Z) < 0.5;
            BadInput.ThrowIf(
                rays.Count > MaxPathsInSnapshot,
                Place,
                $"a snapshot has at most {MaxPathsInSnapshot} paths"
            );
        }

        BadInput.ThrowIf(first is null, path, headings is [] ? Expected : "has a header and no paths");
        if (!hasLowRay)
        {
            warn(
                $"{path}: every ray is steep at both ends; a zenith or elevation of 0 is overhead, and 90 the horizon"
            );
        }

        yield return At(current, [.. rays]);
    }

    /// <summary>
    /// What a heading holds, and the factor to seconds, decibels, radians of phase or degrees of angle.
    /// </summary>
    private static (Column Column, double Scale)? Meaning(string heading)
    {
        string[] words =
        [
            .. Word().Matches(heading.ToLowerInvariant().Replace('\u00b5', 'u')).Select(word => word.Value),
        ];
        static double? Seconds(string unit) =>
            unit switch
            {
                "s" => 1,
                "ms" => 1e-3,
                "us" => 1e-6,
                "ns" => 1e-9,
                _ => null,
            };
        return words switch
        {
            ["time", string unit] when Seconds(unit) is double scale => (Column.Time, scale),
            ["delay", string unit] when Seconds(unit) is double scale => (Column.Delay, scale),
            ["snapshot"] => (Column.Snapshot, 1),
            ["path"] => (Column.RowNumber, 1),
            ["gain" or "power", "db"] => (Column.Gain, 1),
            ["phase", "rad"] => (Column.Phase, 1),
            ["phase", "deg"] => (Column.Phase, Math.PI / 180),
            ["aod", "azimuth", "deg"] or ["aod", "deg"] => (Column.DepartureAzimuth, 1),
            ["aoa", "azimuth", "deg"] or ["aoa", "deg"] => (Column.ArrivalAzimuth, 1),
            ["aod", "zenith" or "elevation", "deg"] or ["zod", "deg"] => (Column.DepartureZenith, 1),
            ["aoa", "zenith" or "elevation", "deg"] or ["zoa", "deg"] => (Column.ArrivalZenith, 1),
            _ => null,
        };
    }

    [GeneratedRegex(@"[\p{L}0-9]+")]
    private static partial Regex Word();

    /// <summary>Moves to each row of data, and gives its time or the number of its snapshot.</summary>
    private IEnumerable<double> Rows(Stream file, double? rate)
    {
        List<TextLine> titles = [];
        foreach (string text in UserText.Lines(file, path))
        {
            line = new TextLine(line.Number + 1, text);
            if (headings is [] && ReadHeader())
            {
                titles.ForEach(title =>
                    warn($"{path} line {title.Number}: {Wording.Quote(title.Text)} is taken as a title")
                );
                RayFile.WarnOfUnusedRate(HasTimes ? rate : null, path, "its own times", warn);
            }
            else if (CsvText.IsBlankOrComment(text))
            {
                continue;
            }
            else if (headings is [])
            {
                titles.Add(line);
                BadInput.ThrowIf(titles.Count > 10, path, Expected);
            }
            else
            {
                cells = CsvText.Split(line, separator, path);
                BadInput.ThrowIf(
                    separator == CsvText.Spaces
                        ? cells.Length != headings.Length
                        : cells.Skip(headings.Length).Any(cell => cell != ""),
                    Place,
                    $"has {cells.Length} cells for {headings.Length} headings"
                );
                double stamp = Number(HasTimes ? Column.Time : Column.Snapshot, -1e15, 1e15);
                BadInput.ThrowIf(
                    !HasTimes && !double.IsInteger(stamp),
                    Place,
                    "a snapshot is a whole number; else use time_s"
                );
                yield return stamp;
            }
        }
    }

    /// <summary>Takes this line as the header if it names a delay and a gain.</summary>
    private bool ReadHeader()
    {
        // NumPy writes the header as a comment.
        string text = line.Text.TrimStart('#', ' ');
        separator = CsvText.Separator(text) ?? CsvText.Spaces;
        string[] names = text.Count('"') % 2 == 0 ? CsvText.Split(line with { Text = text }, separator, path) : [];
        bool Has(Column column) => names.Any(name => Meaning(name)?.Column == column);
        if (!Has(Column.Delay) || !Has(Column.Gain))
        {
            return false;
        }

        BadInput.ThrowIf(!Has(Column.Time) && !Has(Column.Snapshot), Place, Expected);
        BadInput.ThrowIf(
            Angles.Any(Has) && !Angles.All(Has),
            Place,
            "has only some angles; give aod_azimuth_deg, aod_zenith_deg, aoa_azimuth_deg and aoa_zenith_deg, or none"
        );
        foreach ((int index, string name) in names.Index().Where(name => name.Item != ""))
        {
            if (Meaning(name) is var (column, scale))
            {
                BadInput.ThrowIf(
                    !columns.TryAdd(column, (index, scale)),
                    Place,
                    $"{Wording.Quote(name)} repeats a column"
                );
            }
            else
            {
                warn($"{Place}: the column {Wording.Quote(name)} is not used");
            }
        }

        headings = names;
        return true;
    }

    private TracedRay ReadRay()
    {
        System.Numerics.Vector3 Direction(Column azimuth, Column zenith) =>
            columns.ContainsKey(azimuth)
                ? Steering.Direction(Number(azimuth, -720, 720), Number(zenith, 0, 180, " degrees from the zenith"))
                : default;
        return new TracedRay(
            Number(Column.Delay, 0, RayFile.MaxDelaySeconds, " s"),
            Decibels.ToPower(Number(Column.Gain, -1000, 300, " dB") / 2),
            columns.ContainsKey(Column.Phase) ? Number(Column.Phase, -1e12, 1e12) : 0,
            Direction(Column.DepartureAzimuth, Column.DepartureZenith),
            Direction(Column.ArrivalAzimuth, Column.ArrivalZenith)
        );
    }

    private double Number(Column column, double min, double max, string unit = "")
    {
        (int index, double scale) = columns[column];
        string cell = cells.ElementAtOrDefault(index) ?? "";
        bool isNumber = double.TryParse(
            CsvText.PlainNumber(cell, decimalComma: separator != ","),
            NumberStyles.Float,
            CultureInfo.InvariantCulture,
            out double number
        );
        string? problem =
            cell == "" ? "has no value"
            : !isNumber || !double.IsFinite(number) ? $"{Wording.Quote(cell)} is not a finite number"
            : BadInput.RangeProblem(number * scale, min, max, unit);
        return problem is null
            ? number * scale
            : throw new InvalidInputException($"{Place}, column {Wording.Quote(headings[index])}", problem);
    }
}
