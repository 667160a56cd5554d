using System.Globalization;
using System.Text;
using System.Text.Json;

namespace GhcLink.IO;

/// <summary>
/// Parses the lines of a metrics file, JSON or CSV as its first line shows. A wrong line throws
/// <see cref="FormatException"/>.
/// </summary>
internal sealed class RowParser
{
    private static readonly byte[][] Names = [.. MetricsRow.Names.Select(Encoding.UTF8.GetBytes)];
    private static readonly JsonReaderOptions Lenient = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
    };

    private byte separator;

    /// <summary>For each CSV column, its field or -1; null until a header has been seen.</summary>
    private int[]? columns;

    /// <summary>Null for a line that holds no row: a blank, a header, or a run's summary.</summary>
    public MetricsRow? Parse(ReadOnlySpan<byte> line)
    {
        line = line.Trim((byte)' ');
        if (
            line.IndexOfAnyExcept(",;\t \""u8) < 0
            || line[0] == '#'
            || line.StartsWith("//"u8)
            || line.StartsWith("sep="u8)
        )
        {
            return null;
        }

        MetricsRow? row =
            columns is not null ? ParseCsv(line)
            : line.TrimStart((byte)'\t')[0] == '{' ? ParseJson(line)
            : ReadHeader(line);
        return row?.Fault() is string fault ? throw new FormatException(fault) : row;
    }

    private static int FieldOf(ReadOnlySpan<byte> name)
    {
        for (int field = 0; field < Names.Length; field++)
        {
            if (name.Length == Names[field].Length && Ascii.EqualsIgnoreCase(name, Names[field]))
            {
                return field;
            }
        }

        return -1;
    }

    private static MetricsRow? ParseJson(ReadOnlySpan<byte> line)
    {
        MetricsRow row = MetricsRow.Empty();
        var reader = new Utf8JsonReader(line, Lenient);
        bool isSummary = false;
        try
        {
            for (reader.Read(); reader.Read() && reader.TokenType == JsonTokenType.PropertyName; reader.Skip())
            {
                int field = FieldOf(reader.ValueSpan);
                isSummary |= reader.ValueSpan.SequenceEqual("config"u8);
                if (reader.Read() && field >= 0)
                {
                    row[field] = reader.TokenType == JsonTokenType.Null ? double.NaN : Value(reader.ValueSpan, field);
                }
            }

            reader.Read();
        }
        catch (JsonException error)
        {
            throw new FormatException("is not one JSON object", error);
        }

        return isSummary ? null : row;
    }

    private static double Value(ReadOnlySpan<byte> text, int field)
    {
        if (
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
        )
        {
            return value;
        }

        // A decimal comma is taken only where it cannot be a thousands separator.
        bool measured =
            (RowField)field is RowField.SnrDb or RowField.LatencyUs or RowField.SelectionLossDb or RowField.EvmPercent;
        return text.IsEmpty ? double.NaN
            : field == (int)RowField.CrcOk && Ascii.EqualsIgnoreCase(text, "true"u8) ? 1
            : field == (int)RowField.CrcOk && Ascii.EqualsIgnoreCase(text, "false"u8) ? 0
            : measured
            && text.Contains((byte)',')
            && double.TryParse(
                Encoding.UTF8.GetString(text).Replace(',', '.'),
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out value
            )
            && double.IsFinite(value)
                ? value
            : throw new FormatException(
                $"{MetricsRow.Names[field]} is {Wording.Quote(Encoding.UTF8.GetString(text))}, which is not a plain number"
            );
    }

    private MetricsRow? ReadHeader(ReadOnlySpan<byte> line)
    {
        byte[] text = line.ToArray();
        separator = ",;\t|"u8.ToArray().MaxBy(candidate => text.Count(candidate));
        List<int> fields = [];
        while (NextCell(ref line, out ReadOnlySpan<byte> name))
        {
            fields.Add(FieldOf(name));
        }

        string[] missing =
        [
            .. MetricsRow.Names.Take((int)RowField.LatencyUs + 1).Where((_, field) => fields.Count(field.Equals) != 1),
        ];
        columns =
            missing.Length == 0
                ? [.. fields]
                : throw new FormatException(
                    $"is neither a JSON row nor a header with one column each of {string.Join(", ", missing)}"
                );
        return null;
    }

    private MetricsRow ParseCsv(ReadOnlySpan<byte> line)
    {
        MetricsRow row = MetricsRow.Empty();
        int column = 0;
        for (; NextCell(ref line, out ReadOnlySpan<byte> cell); column++)
        {
            if (column >= columns!.Length && !cell.IsEmpty)
            {
                throw new FormatException($"has more cells than the header's {columns.Length}");
            }

            if (column < columns.Length && columns[column] >= 0)
            {
                row[columns[column]] = Value(cell, columns[column]);
            }
        }

        return columns.AsSpan(Math.Min(column, columns!.Length)).ContainsAnyExcept(-1)
            ? throw new FormatException($"has only {column} cells")
            : row;
    }

    private bool NextCell(ref ReadOnlySpan<byte> rest, out ReadOnlySpan<byte> cell)
    {
        int end = 0;
        for (bool quoted = false; end < rest.Length && (quoted || rest[end] != separator); end++)
        {
            quoted ^= rest[end] == '"';
        }

        bool any = !rest.IsEmpty;
        cell = rest[..end].Trim(" \""u8);
        rest = rest[Math.Min(end + 1, rest.Length)..];
        return any;
    }
}
