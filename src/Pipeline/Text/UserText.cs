using System.Text;

namespace GhcLink.Pipeline;

/// <summary>Decodes text as editors and spreadsheets save it, and keeps users' text harmless in messages.</summary>
internal static class UserText
{
    public const int MaxFileBytes = 64 << 20;

    /// <summary>
    /// UTF-8, or UTF-16 or UTF-32 by byte-order mark; UTF-16 also by its zero bytes. Wrong bytes throw.
    /// </summary>
    public static Encoding Detect(ReadOnlySpan<byte> start, out int markLength)
    {
        (Encoding encoding, markLength) = start switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (new UTF8Encoding(false, true), 3),
            [0xFF, 0xFE, 0, 0, ..] => (new UTF32Encoding(false, false, true), 4),
            [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(true, false, true), 4),
            [0xFF, 0xFE, ..] => (new UnicodeEncoding(false, false, true), 2),
            [0xFE, 0xFF, ..] => (new UnicodeEncoding(true, false, true), 2),
            [not 0, 0, ..] => (new UnicodeEncoding(false, false, true), 0),
            [0, not 0, ..] => (new UnicodeEncoding(true, false, true), 0),
            _ => ((Encoding)new UTF8Encoding(false, true), 0),
        };
        return encoding;
    }

    public static string Decode(ReadOnlySpan<byte> bytes, string place)
    {
        Encoding encoding = Detect(bytes, out int mark);
        try
        {
            return encoding.GetString(bytes[mark..]).TrimStart('\uFEFF');
        }
        catch (DecoderFallbackException error)
        {
            int line = bytes[..Math.Clamp(mark + error.Index, 0, bytes.Length)].Count((byte)'\n') + 1;
            throw new InvalidInputException(
                $"{place} line {line}",
                $"not valid {encoding.WebName} text; save the file as UTF-8",
                error
            );
        }
    }

    /// <summary>Reads a whole small file, which may be a pipe.</summary>
    public static string ReadFile(string path)
    {
        using FileStream file = InputFile.Open(path);
        using var bytes = new MemoryStream();
        var chunk = new byte[1 << 16];
        for (int read; (read = file.Read(chunk)) > 0;)
        {
            bytes.Write(chunk, 0, read);
            SettingRules.Refuse(
                bytes.Length > MaxFileBytes,
                path,
                $"larger than the limit of {MaxFileBytes >> 20} MiB"
            );
        }

        return Decode(bytes.GetBuffer().AsSpan(0, (int)bytes.Length), path);
    }

    /// <summary>One line with no control characters, so that it cannot steer a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>A value for an error message: in quotes, and cut if long.</summary>
    public static string Quote(string text) => $"'{Printable(text.Length > 60 ? text[..60] + "..." : text)}'";

    /// <summary>"did you mean ...?" for a near miss, or else the list of what is allowed.</summary>
    public static string Suggest(string wrong, IEnumerable<string> allowed)
    {
        string typed = wrong[..Math.Min(wrong.Length, 60)].ToLowerInvariant();
        string? nearest = allowed.MinBy(name => Distance(typed, name));
        return nearest is not null && Distance(typed, nearest) <= Math.Max(2, typed.Length / 3)
                ? $"did you mean '{nearest}'?"
            : allowed.FirstOrDefault(name =>
                typed.Length > 2
                && (
                    typed.StartsWith(name, StringComparison.Ordinal) || name.StartsWith(typed, StringComparison.Ordinal)
                )
            )
                is string related
                ? $"did you mean '{related}'?"
            : $"use {string.Join(", ", allowed)}";
    }

    /// <summary>The Levenshtein distance.</summary>
    private static int Distance(string left, string right)
    {
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int diagonal = row[0]++;
            for (int k = 1; k < row.Length; k++)
            {
                (diagonal, row[k]) = (
                    row[k],
                    Math.Min(Math.Min(row[k], row[k - 1]) + 1, diagonal + (letter == right[k - 1] ? 0 : 1))
                );
            }
        }

        return row[^1];
    }
}
