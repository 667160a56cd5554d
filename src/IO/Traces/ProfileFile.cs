using System.Text.RegularExpressions;
using GhcLink.Channel;

namespace GhcLink.IO;

/// <summary>Reads a user's delay profile: CSV with a row for each path. No unit is ever guessed.</summary>
internal sealed partial class ProfileFile(bool decimalComma)
{
    private const string Example = "the header delay_ns,power_db and then rows such as 65,-3.5";
    private const string Scaled = "delay_spread";

    private readonly Dictionary<string, (int Index, string Unit)> columns = [];

    public static ProfileTable Read(string path, Action<string> warn)
    {
        string[] lines = HeaderMark().Replace(UserText.ReadFile(path).ReplaceLineEndings("\n"), "").Split('\n');
        TextLine[] rows =
        [
            .. lines
                .Select((text, index) => new TextLine(index + 1, CsvText.WithoutComment(text)))
                .Where(row => !CsvText.IsBlankOrComment(row.Text)),
        ];
        BadInput.ThrowIf(rows.Length == 0, path, $"is empty; expected {Example}");
        string separator = CsvText.Separator(rows[0].Text) ?? ",";
        (string Place, string[] Cells)[] table =
        [
            .. rows.Select(row => ($"{path} line {row.Number}", CsvText.Split(row, separator, path))),
        ];
        BadInput.ThrowIf(
            separator != ","
                && rows.SelectMany(row => DecimalMark().Matches(row.Text))
                    .DistinctBy(mark => mark.Groups[1].Value)
                    .Count() > 1,
            path,
            "has both points and commas in its numbers; write them without thousands marks"
        );
        var file = new ProfileFile(decimalComma: separator != ",");
        int width = table[0].Cells.Length;
        table = table[(file.ReadHeader(table[0].Place, table[0].Cells, warn) ? 1 : 0)..];
        BadInput.ThrowIf(
            table.Length is 0 or > DelayProfile.MaxPaths,
            path,
            $"has {table.Length} paths; use 1 to {DelayProfile.MaxPaths}"
        );
        foreach ((string place, string[] cells) in table)
        {
            BadInput.ThrowIf(cells.Skip(width).Any(cell => cell.Length > 0), place, $"has more than {width} cells");
        }

        BadInput.ThrowIf(
            table.DistinctBy(row => file.Cell(row.Cells, "profile")).Count() > 1,
            path,
            "holds several profiles; keep the rows of one"
        );
        (ChannelPath Path, bool IsScaled)[] paths = [.. table.Select(row => file.ReadRow(row.Place, row.Cells))];
        BadInput.ThrowIf(
            paths.DistinctBy(each => each.IsScaled).Count() > 1,
            path,
            $"mixes times with units of {Scaled}"
        );
        return new ProfileTable(path, [.. paths.Select(each => each.Path)], paths[0].IsScaled);
    }

    /// <summary>False if the first row is a path already, whose cells then carry their units.</summary>
    private bool ReadHeader(string place, string[] cells, Action<string> warn)
    {
        if (cells is [[>= '0' and <= '9' or '.' or '+' or '-', ..], ..])
        {
            BadInput.ThrowIf(cells.Length != 2, place, $"expected {Example}");
            columns["delay"] = (0, "");
            columns["power"] = (1, "db");
            return false;
        }

        foreach ((int index, string cell) in cells.Index().Where(each => each.Item.Length > 0))
        {
            string name = string.Join('_', Word().Matches(cell.ToLowerInvariant()).Select(word => word.Value));
            (string? column, string unit) = name.Split('_', 2) switch
            {
                _ when name is "delay_unit" or "ray_doppler" or "fading" or "profile" or "tap" => (name, ""),
                ["delay" or "delays", .. var rest] => ("delay", string.Concat(rest)),
                ["power" or "powers" or "gain", "db"] or ["power"] => ("power", name == "power" ? "" : "db"),
                ["power", "linear" or "normalised" or "normalized"] => ("ratio", ""),
                _ => (null, ""),
            };
            if (column is null)
            {
                warn($"{place}: the column {Wording.Quote(cell)} is not used");
            }
            else
            {
                BadInput.ThrowIf(!columns.TryAdd(column, (index, unit)), place, $"has two columns for {column}");
            }
        }

        BadInput.ThrowIf(
            !columns.ContainsKey("delay") || !(columns.ContainsKey("power") || columns.ContainsKey("ratio")),
            place,
            $"names no delay or no power; expected {Example}"
        );
        return true;
    }

    private (ChannelPath Path, bool IsScaled) ReadRow(string place, string[] cells)
    {
        string delay = Number(cells, "delay"),
            unit = Cell(cells, "delay_unit") is [_, ..] given ? given : columns["delay"].Unit;
        bool hasUnit = delay is [.., char last] && char.IsLetter(last),
            scaled = !hasUnit && (unit is Scaled or "normalised" or "normalized");
        BadInput.ThrowIf(
            !hasUnit && unit == "",
            place,
            "the delay has no unit; write 65ns, or name the column delay_ns"
        );
        BadInput.ThrowIf(
            !hasUnit && !scaled && unit is not ("s" or "sec" or "ms" or "us" or "\u00b5s" or "\u03bcs" or "ns" or "ps"),
            place,
            $"{Wording.Quote(unit)} is no unit of delay; use s, ms, us, ns or {Scaled}"
        );
        double seconds = scaled
            ? Quantity.At(place, delay, text => Quantity.Real(text))
            : Quantity.At(place, hasUnit ? delay : delay + unit, Quantity.Seconds);
        BadInput.ThrowIfOutside(place, seconds, 0, DelayProfile.MaxDelaySeconds, " for a delay");
        return (new ChannelPath(seconds, PowerDb(place, cells)) { RayDoppler = RayDoppler(place, cells) }, scaled);
    }

    private double PowerDb(string place, string[] cells)
    {
        bool inDb = columns.TryGetValue("power", out (int, string Unit) column);
        string power = Number(cells, inDb ? "power" : "ratio");
        BadInput.ThrowIf(
            inDb && column.Unit == "" && !power.EndsWith("db", StringComparison.OrdinalIgnoreCase),
            place,
            "the power has no unit; name the column power_db or power_linear"
        );
        double db = Quantity.At(place, power, text =>
            inDb ? Quantity.Decibels(text) : 10 * Math.Log10(Quantity.Real(text))
        );
        BadInput.ThrowIfOutside(place, db, -DelayProfile.MaxPowerDb, DelayProfile.MaxPowerDb, " dB for a power");
        return db;
    }

    private double? RayDoppler(string place, string[] cells)
    {
        string fading = Cell(cells, "fading"),
            shift = Number(cells, "ray_doppler");
        BadInput.ThrowIf(
            fading is not ("" or "rayleigh" or "los"),
            place,
            $"{Wording.Quote(fading)} is unknown; use rayleigh or los"
        );
        if (shift == "")
        {
            return fading == "los" ? StandardProfiles.LineOfSightDoppler : null;
        }

        BadInput.ThrowIf(fading == "rayleigh", place, "a rayleigh path has no ray_doppler");
        double share = Quantity.At(place, shift, text => Quantity.Real(text));
        BadInput.ThrowIfOutside(place, share, -1, 1, " times the maximum Doppler");
        return share;
    }

    private string Cell(string[] cells, string name) =>
        columns.TryGetValue(name, out (int Index, string) column) && column.Index < cells.Length
            ? cells[column.Index].ToLowerInvariant()
            : "";

    private string Number(string[] cells, string name) => CsvText.PlainNumber(Cell(cells, name), decimalComma);

    /// <summary>NumPy writes the header as a comment.</summary>
    [GeneratedRegex(@"\A#\s*(?=delay\w*[,;\t]\s*power.*\n\s*[0-9])", RegexOptions.IgnoreCase)]
    private static partial Regex HeaderMark();

    [GeneratedRegex(@"[0-9]([.,])[0-9]")]
    private static partial Regex DecimalMark();

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();
}
