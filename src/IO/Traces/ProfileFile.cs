using GhcLink.Channel;

namespace GhcLink.IO;

/// <summary>Reads a user's delay profile: a table with a row for each path. No unit is ever guessed.</summary>
internal sealed class ProfileFile(bool decimalComma)
{
    private const string Scaled = "delay_spread";

    private readonly Dictionary<string, (int Index, string Unit)> columns = [];

    public static ProfileTable Read(string path, Action<string> warn)
    {
        BadInput.ThrowIf(
            SigMFPaths.HasEnding(path, ".npz"),
            path,
            "is no delay profile; give Sionna's paths to --rays"
        );
        var text = ProfileText.Read(path, warn);
        var file = new ProfileFile(text.DecimalComma);
        ProfileText.Row[] table = text.Rows;
        ProfileText.Row top = text.Header ?? table[0];
        int width = top.Cells.Length;
        if (text.Header is null)
        {
            // The cells then carry their units.
            BadInput.ThrowIf(width != 2, top.Place, $"expected {ProfileText.Example}");
            file.columns["delay"] = (0, "");
            file.columns["power"] = (1, "db");
        }
        else
        {
            file.ReadHeader(top.Place, top.Cells, warn);
        }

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

    private void ReadHeader(string place, string[] cells, Action<string> warn)
    {
        BadInput.ThrowIf(
            !ProfileHeading.NameDelayAndPower(cells),
            place,
            $"names no delay or no power; expected {ProfileText.Example}"
        );
        ProfileHeading?[] headings = Array.ConvertAll(cells, ProfileHeading.Of);
        bool HasOwn(string column) =>
            headings.Any(each =>
                each is { IsOwn: true } && (each.Column == column || (each.Column, column) is ("ratio", "power"))
            );

        foreach ((int index, ProfileHeading? heading) in headings.Index().Where(each => cells[each.Index].Length > 0))
        {
            if (heading is null || (!heading.IsOwn && HasOwn(heading.Column)))
            {
                warn(
                    $"{place}: the column {Wording.Quote(cells[index])} is not used"
                        + (cells[index] is "time_s" or "snapshot" ? "; paths that change with time are for --rays" : "")
                );
            }
            else
            {
                BadInput.ThrowIf(
                    !columns.TryAdd(heading.Column, (index, heading.Unit)) && heading.Column != "tap",
                    place,
                    $"has two columns for {heading.Column}; keep those of one profile"
                );
            }
        }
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

        // A cell that is no number is quoted as it stands, before its unit is added.
        double number = hasUnit ? 0 : Quantity.At(place, delay, text => Quantity.Real(text));
        double seconds = scaled ? number : Quantity.At(place, hasUnit ? delay : delay + unit, Quantity.Seconds);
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
        string fading = Cell(cells, "fading").Replace("los path", "los"),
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
}
