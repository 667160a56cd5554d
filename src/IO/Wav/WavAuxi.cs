using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>
/// The <c>auxi</c> chunk of SDR programs: two SYSTEMTIMEs, the centre frequency, four figures of the receiver, four
/// spare numbers and the next file's name. SDR Console puts XML there instead.
/// </summary>
internal static class WavAuxi
{
    /// <summary>The figures that SigMF has no field for travel under this one.</summary>
    public const string Receiver = "ghclink:wav_auxi";

    private const int StopAt = 16,
        FrequencyAt = 32,
        FiguresAt = 36,
        SpareAt = 52,
        NextFileAt = 68,
        Length = 164;

    private static readonly string[] Figures = ["ad_frequency", "if_frequency", "bandwidth", "iq_offset"];

    /// <summary>The body of an <c>auxi</c> chunk; empty if there is nothing to put in one.</summary>
    public static byte[] Body(RecordingNotes notes, int sampleRate, long samples)
    {
        uint? hertz = FrequencyOf(notes);
        DateTime? time = TimeOf(notes);
        if (hertz is null && time is null && notes.Find(Receiver) is null)
        {
            return [];
        }

        var body = new byte[Length];
        if (time is DateTime begin)
        {
            WriteTime(begin, body);
            WriteTime(
                begin.AddSeconds(Math.Min((double)samples / sampleRate, (DateTime.MaxValue - begin).TotalSeconds - 1)),
                body.AsSpan(StopAt)
            );
        }

        BinaryPrimitives.WriteUInt32LittleEndian(body.AsSpan(FrequencyAt), hertz ?? 0);
        BinaryPrimitives.WriteInt32LittleEndian(body.AsSpan(FiguresAt), sampleRate);
        foreach ((int i, string key) in Figures.Index())
        {
            if (
                JsonFile.Find(notes.Find(Receiver) ?? default, key) is { ValueKind: JsonValueKind.Number } figure
                && figure.TryGetInt64(out long value)
            )
            {
                BinaryPrimitives.WriteUInt32LittleEndian(body.AsSpan(FiguresAt + 4 * i), (uint)value);
            }
        }

        return body;
    }

    public static uint? FrequencyOf(RecordingNotes notes) =>
        notes.Find(RecordingNotes.Frequency)?.GetDouble() is >= 1 and <= uint.MaxValue and double hertz
            ? (uint)Math.Round(hertz)
            : null;

    public static DateTime? TimeOf(RecordingNotes notes) =>
        notes.Find(RecordingNotes.Time) is JsonElement time ? SigMFNotes.ParseTime(time)?.UtcDateTime : null;

    public static RecordingNotes Read(byte[] body, int sampleRate, long samples) =>
        body switch
        {
            [0xFF, 0xFE, (byte)'<', ..] or [(byte)'<', 0, ..] => ReadXml(Encoding.Unicode.GetString(body)),
            [0xEF, 0xBB, 0xBF, ..] or [(byte)'<', >= (byte)'?', ..] => ReadXml(Encoding.UTF8.GetString(body)),
            { Length: >= FiguresAt } => ReadBinary([.. body, .. new byte[Length]], sampleRate, samples),
            _ => new RecordingNotes { Lost = ["an auxi chunk that is too short"] },
        };

    private static RecordingNotes ReadBinary(byte[] body, int sampleRate, long samples)
    {
        uint Number(int at) => BinaryPrimitives.ReadUInt32LittleEndian(body.AsSpan(at));
        bool IsSet(Range field) => body.AsSpan(field).ContainsAnyExcept((byte)0);
        (DateTime? start, DateTime? stop) = (ReadTime(body), ReadTime(body.AsSpan(StopAt)));

        // An output works out the stop time, and gives its sample rate as the converter's unless told another.
        bool stopFollows =
            stop - start is TimeSpan span
            && (span == TimeSpan.Zero || Math.Abs(span.TotalSeconds - (double)samples / sampleRate) <= 1);
        var figures = Figures
            .Select((key, i) => (Key: key, Value: Number(FiguresAt + 4 * i)))
            .Where((figure, i) => figure.Value != 0 && (i > 0 || figure.Value != sampleRate))
            .ToDictionary(each => each.Key, each => each.Key == "iq_offset" ? (int)each.Value : (long)each.Value);
        string nextFile = Encoding.Latin1.GetString(body.AsSpan(NextFileAt)).Replace("\0", "");
        string?[] lost =
        [
            start is null && IsSet(..StopAt) ? "the start time in auxi, which is not a date" : null,
            IsSet(StopAt..FrequencyAt) && !stopFollows ? "the stop time in auxi" : null,
            IsSet(SpareAt..NextFileAt) ? "the numbers after the I/Q offset in auxi" : null,
            nextFile.Length > 0 ? $"the next file's name in auxi, {Wording.Quote(nextFile)}" : null,
        ];
        return new RecordingNotes
        {
            Global = figures.Count == 0 ? [] : [NoteField.Of(Receiver, figures)],
            Captures = [Capture(Number(FrequencyAt) is > 0 and uint hertz ? hertz : null, start)],
            Lost = [.. lost.OfType<string>()],
        };
    }

    private static RecordingNotes ReadXml(string xml)
    {
        string Attribute(string name, string value) =>
            Regex.Match(xml, $"""\b{name}\s*=\s*["']({value})["']""").Groups[1].Value;
        CultureInfo plain = CultureInfo.InvariantCulture;
        const string Number = @"[0-9]{1,11}(?:\.[0-9]*)?";
        double? frequency = double.TryParse(Attribute("RadioCenterFreq", Number), plain, out double hertz)
            ? hertz
            : null;
        DateTime? start =
            double.TryParse(Attribute("UTCSeconds", Number), plain, out double seconds)
                ? DateTime.UnixEpoch.AddMilliseconds(Math.Round(1000 * seconds))
            : DateTime.TryParseExact(
                Attribute("CurrentTimeUTC", "[-0-9 :]*"),
                "dd-MM-yyyy HH:mm:ss",
                plain,
                DateTimeStyles.None,
                out DateTime written
            )
                ? written
            : null;
        string lost = (frequency, start) switch
        {
            (null, null) => "all that the XML in auxi says",
            (_, null) => "what the XML in auxi says besides the frequency, including any time",
            (null, _) => "what the XML in auxi says besides the time, including any frequency",
            _ => "what the XML in auxi says besides frequency and time",
        };
        return new RecordingNotes { Captures = [Capture(frequency, start)], Lost = [lost] };
    }

    private static Note Capture(double? frequency, DateTime? start)
    {
        string? time = start?.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);
        NoteField?[] fields =
        [
            frequency is null ? null : NoteField.Of(RecordingNotes.Frequency, frequency),
            time is null ? null : NoteField.Of(RecordingNotes.Time, time),
        ];
        return new Note(0, null, [.. fields.OfType<NoteField>()]);
    }

    private static DateTime? ReadTime(ReadOnlySpan<byte> field)
    {
        int[] part = [.. field[..16].ToArray().Chunk(2).Select(pair => pair[0] | pair[1] << 8)];
        try
        {
            return new DateTime(part[0], part[1], part[3], part[4], part[5], part[6], part[7], DateTimeKind.Utc);
        }
        catch (ArgumentOutOfRangeException)
        {
            return null;
        }
    }

    private static void WriteTime(DateTime time, Span<byte> target)
    {
        int[] parts =
        [
            time.Year,
            time.Month,
            (int)time.DayOfWeek,
            time.Day,
            time.Hour,
            time.Minute,
            time.Second,
            time.Millisecond,
        ];
        for (int i = 0; i < parts.Length; i++)
        {
            BinaryPrimitives.WriteUInt16LittleEndian(target[(2 * i)..], (ushort)parts[i]);
        }
    }
}
