using System.Text;

namespace GhcLink.IO;

/// <summary>Decodes text as editors and spreadsheets save it.</summary>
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
            throw NotText(place, line, encoding, error);
        }
    }

    /// <summary>Reads a whole small file, which may be a pipe.</summary>
    public static string ReadFile(string path)
    {
        using FileStream file = InputFile.Open(path);
        return Decode(ReadBytes(file, path), path);
    }

    /// <summary>The lines of a file of any length, read as they are asked for.</summary>
    public static IEnumerable<string> Lines(Stream file, string path)
    {
        byte[] head = file.ReadUpTo(4);

        // The reader decodes ahead, so wrong bytes are marked, and refused when their line comes.
        var encoding = (Encoding)Detect(head, out int mark).Clone();
        encoding.DecoderFallback = new DecoderReplacementFallback("\uFFFD");
        using var reader = new StreamReader(new PrefixedStream(head.AsMemory(mark), file), encoding, false, 1 << 16);
        for (long number = 1; reader.ReadLine() is string line; number++)
        {
            yield return line.Contains('\uFFFD') ? throw NotText(path, number, encoding) : line.TrimStart('\uFEFF');
        }
    }

    public static byte[] ReadBytes(Stream file, string path)
    {
        using var bytes = new MemoryStream();
        var chunk = new byte[1 << 16];
        for (int read; (read = file.Read(chunk)) > 0;)
        {
            bytes.Write(chunk, 0, read);
            BadInput.ThrowIf(
                bytes.Length > MaxFileBytes,
                path,
                $"larger than the limit of {MaxFileBytes >> 20} MiB"
            );
        }

        return bytes.ToArray();
    }

    private static InvalidInputException NotText(string place, long line, Encoding encoding, Exception? cause = null) =>
        new($"{place} line {line}", $"not valid {encoding.WebName} text; save the file as UTF-8", cause);
}
