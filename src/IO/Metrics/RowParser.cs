using System.Globalization;
using System.Text;
using System.Text.Json;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>
/// Parses the lines of a metrics file, JSON or CSV as its first line shows. A wrong line throws
/// <see cref="FormatException"/>.
/// </summary>
internal sealed class RowParser
{
    private static readonly FrameField[] Fields = [.. FrameField.Parsed];

    private byte separator;

    /// <summary>What each CSV column holds; null until a header has been seen.</summary>
    private Column[]? columns;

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

    private static Column ColumnOf(ReadOnlySpan<byte> name)
    {
        foreach (FrameField field in Fields)
        {
            if (name.Length == field.Utf8Name.Length && Ascii.EqualsIgnoreCase(name, field.Utf8Name))
            {
                return new Column(field.Use == FieldUse.Unread ? null : field, null);
            }
        }

        string text = Encoding.UTF8.GetString(name);
        return new Column(null, CustomMetrics.IsName(text) && !FrameField.IsTaken(text) ? text : null);
    }

    /// <summary>Under an unknown name, anything but a number is someone's note and not a metric.</summary>
    private static void Store(ref MetricsRow row, Column column, ReadOnlySpan<byte> text)
    {
        if (column.Field is FrameField field)
        {
            row[field] =
                field.Use == FieldUse.IfNumber ? Number(text, decimalComma: true) ?? double.NaN : Value(text, field);
        }
        else if (
            column.Custom is string name
            && row.Custom.Count < CustomMetrics.MaxCount
            && Number(text, decimalComma: true) is double value
        )
        {
            row.Custom = row.Custom.With(name, value);
        }
    }

    private static MetricsRow? ParseJson(ReadOnlySpan<byte> line)
    {
        MetricsRow row = MetricsRow.Empty();
        var reader = new Utf8JsonReader(line, JsonFile.Lenient);
        bool isSummary = false;
        try
        {
            for (reader.Read(); reader.Read() && reader.TokenType == JsonTokenType.PropertyName; reader.Skip())
            {
                Column column = ColumnOf(reader.ValueSpan);
                isSummary |= reader.ValueSpan.SequenceEqual("config"u8);
                if (reader.Read() && reader.TokenType != JsonTokenType.Null)
                {
                    Store(ref row, column, reader.ValueSpan);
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

    /// <summary>A decimal comma is taken only where it cannot be a thousands separator.</summary>
    private static double Value(ReadOnlySpan<byte> text, FrameField field) =>
        text.IsEmpty ? double.NaN
        : field.IsBoolean && Ascii.EqualsIgnoreCase(text, "true"u8) ? 1
        : field.IsBoolean && Ascii.EqualsIgnoreCase(text, "false"u8) ? 0
        : Number(text, decimalComma: field.Decimals > 0)
            ?? throw new FormatException(
                $"{field.Name} is {Wording.Quote(Encoding.UTF8.GetString(text))}, which is not a plain number"
            );

    private static double? Number(ReadOnlySpan<byte> text, bool decimalComma)
    {
        if (decimalComma && text.Contains((byte)','))
        {
            byte[] pointed = text.ToArray();
            pointed.Replace((byte)',', (byte)'.');
            text = pointed;
        }

        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && double.IsFinite(value)
            ? value
            : null;
    }

    private MetricsRow? ReadHeader(ReadOnlySpan<byte> line)
    {
        byte[] text = line.ToArray();
        separator = ",;\t|"u8.ToArray().MaxBy(candidate => text.Count(candidate));
        List<Column> found = [];
        while (NextCell(ref line, out ReadOnlySpan<byte> name))
        {
            found.Add(ColumnOf(name));
        }

        string[] missing =
        [
            .. from field in Fields
            where field.Use == FieldUse.Required && found.Count(column => column.Field == field) != 1
            select field.Name,
        ];
        columns =
            missing.Length == 0
                ? [.. found]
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

            if (column < columns.Length)
            {
                Store(ref row, columns[column], cell);
            }
        }

        return column < columns!.Length && columns.Skip(column).Any(missing => missing.Field is not null)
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

    /// <summary>A field that is read, a custom metric's name, or neither.</summary>
    private readonly record struct Column(FrameField? Field, string? Custom);
}
