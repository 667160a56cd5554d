using System.Globalization;

namespace GhcLink.IO;

/// <summary>Which columns of a text trace hold what.</summary>
/// <param name="Gains">For each gain in a row: its complex column, or its real and imaginary ones.</param>
/// <param name="Counter">The column that counts the rows, if there is one.</param>
/// <param name="Width">How many cells a row has, without empty ones at its end.</param>
internal sealed record CsvColumns((int First, int? Imaginary)[] Gains, int? Counter, int Width)
{
    public const string Allowed =
        "write a row for each frame, and for each antenna a complex cell such as 0.3-1.2j or two columns such as "
        + "h0_re,h0_im";

    /// <summary>From the header's names, which may be none, and the first rows.</summary>
    public static CsvColumns Find(string[] names, string[][] rows, int antennas, string place, Action<string> warn)
    {
        int width = Array.FindLastIndex(names.Length > 0 ? names : rows[0], cell => cell != "") + 1;
        string Name(int column) => column < names.Length ? names[column] : "";
        int[] all = [.. Enumerable.Range(0, width)],
            complex = [.. all.Where(column => rows.Any(row => column < row.Length && IsComplex(row[column])))];
        int? counter = all.Except(complex)
            .Cast<int?>()
            .FirstOrDefault(column =>
                names.Length > 0
                    ? ColumnName.IsCounter(Name(column!.Value)) && (column == 0 || Name(column.Value) != "")
                    : column == 0 && CountsRows(rows)
            );
        int[] others = [.. all.Where(column => column != counter)];
        ColumnName?[] parts = ColumnName.Parts(names);
        (int First, int? Imaginary)[] gains =
            complex.Length > 0 && !ColumnName.AreParts(names)
                ? [.. ColumnName.InAntennaOrder(complex, Name).Select(column => (column, (int?)null))]
            : parts.Any(part => part is not null) ? PairByName(parts, names, place)
            : PairByPosition(others, names, antennas, place, warn);
        BadInput.ThrowIf(
            gains.Length < antennas && names.Any(ColumnName.IsAntenna),
            place,
            $"has a column for the antenna, and so several rows for a frame; {Allowed}"
        );
        int[] unused = [.. others.Except(gains.SelectMany(gain => (int[])[gain.First, gain.Imaginary ?? gain.First]))];
        if (unused.Length > 0)
        {
            string list = TraceFile.List(
                unused.Select(column => Name(column) is [_, ..] name ? name : $"{column + 1}")
            );
            warn(
                $"{place}: " + (unused.Length == 1 ? $"the column {list} is" : $"the columns {list} are") + " not used"
            );
        }

        return new CsvColumns(gains, counter, width);
    }

    /// <summary>Without a header, a first column that goes up by 1 from row to row is no part of a gain.</summary>
    private static bool CountsRows(string[][] rows)
    {
        double[] values =
        [
            .. rows.Select(row =>
                double.TryParse(row[0], CultureInfo.InvariantCulture, out double value) ? value : double.NaN
            ),
        ];
        return values is [0 or 1, _, _, _, ..] && values.Zip(values.Skip(1)).All(pair => pair.Second == pair.First + 1);
    }

    /// <summary>A damaged one counts too, so that it is refused and its column is not left out.</summary>
    private static bool IsComplex(string cell) =>
        (ComplexText.IsNumber(cell, out bool isComplex) && isComplex)
        || cell.TrimEnd(')') is [.., >= '0' and <= '9', 'i' or 'j'];

    /// <summary>Where names repeat, as in re,im,re,im, the parts pair up in their order.</summary>
    private static (int, int?)[] PairByName(ColumnName?[] parts, string[] names, string place)
    {
        List<(string Name, int Real, int Imaginary)> gains = [];
        foreach (var columns in parts.Index().Where(each => each.Item is not null).GroupBy(each => each.Item!.Gain))
        {
            int[] real = [.. columns.Where(each => !each.Item!.IsImaginary).Select(each => each.Index)],
                imaginary = [.. columns.Select(each => each.Index).Except(real)];
            if (real.Length != imaginary.Length)
            {
                (int alone, string lacking) =
                    real.Length > imaginary.Length ? (real[^1], "imaginary") : (imaginary[^1], "real");
                throw new InvalidInputException(
                    $"{place}, column {alone + 1}",
                    $"{Wording.Quote(names[alone])} has no {lacking} part to go with it; name pairs such as h0_re,h0_im"
                );
            }

            gains.AddRange(real.Zip(imaginary, (first, second) => (columns.Key, first, second)));
        }

        return [.. ColumnName.InAntennaOrder(gains, gain => gain.Name).Select(gain => (gain.Real, gain.Imaginary))];
    }

    private static (int, int?)[] PairByPosition(
        int[] columns,
        string[] names,
        int antennas,
        string place,
        Action<string> warn
    )
    {
        BadInput.ThrowIf(
            names.Contains("best_precoder"),
            place,
            "is a metrics file without the channel; add --with-channel to the run that writes it"
        );
        BadInput.ThrowIf(
            ColumnName.ArePolar(names),
            place,
            $"names magnitudes or phases, not real and imaginary parts; {Allowed}"
        );

        // Two columns are one list of gains, unless they could be two antennas' magnitudes.
        BadInput.ThrowIf(
            columns.Length != 2 * antennas && (columns.Length != 2 || antennas == 2),
            place,
            $"has {columns.Length} real columns, and re,im pairs for {TraceFile.Antennas(antennas)} take "
                + $"{2 * antennas}; {Allowed}"
        );
        warn(
            $"{place}: no header names real and imaginary parts, so the columns are taken as re,im pairs; "
                + "a header such as h0_re,h0_im,... or re0,re1,...,im0,im1,... says which they are"
        );
        return [.. columns.Chunk(2).Select(pair => (pair[0], pair[1]))];
    }
}
