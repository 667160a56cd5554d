using System.Buffers.Binary;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace GhcLink.IO;

/// <summary>
/// A recording's notes in WAV: the centre frequency and start time in the <c>auxi</c> chunk that SDR programs use, and
/// text in a LIST of INFO. An instance gathers them from a file's chunks.
/// </summary>
internal sealed partial class WavNotes
{
    /// <summary>Two SYSTEMTIMEs, the centre frequency, eight more numbers and the next file's name.</summary>
    private const int AuxiLength = 164,
        FrequencyAt = 32;

    /// <summary>INFO entries that SigMF has no field for travel under this one.</summary>
    private const string OtherInfo = "ghclink:wav_info";

    private static readonly (string Id, string Key)[] InfoKeys =
    [
        ("IART", RecordingNotes.Author),
        ("ICOP", RecordingNotes.License),
        ("ICMT", RecordingNotes.Description),
        ("ISFT", RecordingNotes.Recorder),
    ];

    private readonly Dictionary<string, string> info = [];
    private readonly HashSet<string> lost = [];
    private double? frequency;
    private DateTime? start;

    public static bool Reads(string chunk) => chunk is "auxi" or "LIST";

    /// <summary>Padding, and figures that follow from the samples.</summary>
    public static bool SaysNothing(string chunk) => chunk is "JUNK" or "junk" or "PAD " or "FLLR" or "fact" or "PEAK";

    /// <summary>The body of an <c>auxi</c> chunk; empty if there is nothing to put in one.</summary>
    public static byte[] Auxi(RecordingNotes notes, int sampleRate, long samples)
    {
        (uint? hertz, DateTime? time) = (FrequencyOf(notes), TimeOf(notes));
        var body = new byte[hertz is null && time is null ? 0 : AuxiLength];
        if (time is DateTime begin)
        {
            WriteTime(begin, body);
            WriteTime(
                begin.AddSeconds(Math.Min((double)samples / sampleRate, (DateTime.MaxValue - begin).TotalSeconds - 1)),
                body.AsSpan(16)
            );
        }

        if (body.Length > 0)
        {
            BinaryPrimitives.WriteUInt32LittleEndian(body.AsSpan(FrequencyAt), hertz ?? 0);
            BinaryPrimitives.WriteInt32LittleEndian(body.AsSpan(FrequencyAt + 4), sampleRate);
        }

        return body;
    }

    /// <summary>The body of a LIST chunk; empty if there is no text.</summary>
    public static byte[] Info(RecordingNotes notes)
    {
        IEnumerable<(string Id, string? Text)> named = InfoKeys
                .SkipLast(1)
                .Select(each => (each.Id, notes.Find(each.Key)?.GetString())),
            others = notes.Find(OtherInfo) is { ValueKind: JsonValueKind.Object } map
                ? map.EnumerateObject()
                    .Where(each => each.Name.Length == 4 && Ascii.IsValid(each.Name))
                    .Select(each => (each.Name, (string?)each.Value.ToString()))
                : [];
        byte[] entries =
        [
            .. named
                .Concat(others)
                .Where(each => each.Text is not null)
                .SelectMany(each =>
                    WavHeader.Chunk(each.Id, Encoding.UTF8.GetBytes(each.Text!.Replace('\0', ' ') + '\0'))
                ),
        ];
        return entries.Length == 0 ? [] : [.. "INFO"u8, .. entries];
    }

    public static IEnumerable<string> LostInWav(RecordingNotes notes)
    {
        (uint? hertz, DateTime? time) = (FrequencyOf(notes), TimeOf(notes));
        List<string> kept = [.. InfoKeys.Select(each => each.Key), OtherInfo],
            rounded = [];
        if (hertz is not null || notes.Find(RecordingNotes.Frequency)?.GetDouble() == 0)
        {
            kept.Add(RecordingNotes.Frequency);
            rounded.AddRange(
                double.IsInteger(notes.Find(RecordingNotes.Frequency)!.Value.GetDouble())
                    ? []
                    : ["core:frequency finer than 1 Hz"]
            );
        }

        if (time is not null)
        {
            kept.Add(RecordingNotes.Time);
            rounded.AddRange(
                time.Value.Ticks % TimeSpan.TicksPerMillisecond == 0 ? [] : ["core:datetime finer than 1 ms"]
            );
        }

        return notes.AllBut(kept).Concat(rounded);
    }

    public void Lose(string chunk) => lost.Add($"the WAV chunk {Wording.Quote(chunk)}");

    public void Read(string chunk, ReadOnlySpan<byte> body, bool bigEndian)
    {
        if (chunk == "LIST" && body.StartsWith("INFO"u8))
        {
            ReadInfo(body[4..], bigEndian);
        }
        else if (chunk == "auxi" && body is [0xFF, 0xFE, (byte)'<', ..] or [(byte)'<', 0, ..])
        {
            ReadXml(Encoding.Unicode.GetString(body));
        }
        else if (chunk == "auxi" && body.Length >= FrequencyAt + 4 && !bigEndian)
        {
            frequency = BinaryPrimitives.ReadUInt32LittleEndian(body[FrequencyAt..]) is > 0 and uint hertz
                ? hertz
                : null;
            start = ReadTime(body);
        }
        else
        {
            Lose(chunk);
        }
    }

    public RecordingNotes ToNotes()
    {
        var others = info.ExceptBy(InfoKeys.Select(each => each.Id), entry => entry.Key).ToDictionary();
        NoteField?[] capture =
        [
            frequency is double hertz ? NoteField.Of(RecordingNotes.Frequency, hertz) : null,
            start is DateTime time
                ? NoteField.Of(
                    RecordingNotes.Time,
                    time.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture)
                )
                : null,
        ];
        return new RecordingNotes
        {
            Global =
            [
                .. InfoKeys
                    .Where(each => info.ContainsKey(each.Id))
                    .Select(each => NoteField.Of(each.Key, info[each.Id])),
                .. others.Count == 0 ? [] : (NoteField[])[NoteField.Of(OtherInfo, others)],
            ],
            Captures = [new Note(0, null, [.. capture.OfType<NoteField>()])],
            Lost = [.. lost],
        };
    }

    private static uint? FrequencyOf(RecordingNotes notes) =>
        notes.Find(RecordingNotes.Frequency)?.GetDouble() is >= 1 and <= uint.MaxValue and double hertz
            ? (uint)Math.Round(hertz)
            : null;

    private static DateTime? TimeOf(RecordingNotes notes) =>
        notes.Find(RecordingNotes.Time) is JsonElement time ? SigMFNotes.ParseTime(time)?.UtcDateTime : null;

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

    [GeneratedRegex("""\b(RadioCenterFreq|UTCSeconds)="([0-9]{1,11})(\.[0-9]*)?"\s*""")]
    private static partial Regex XmlAttribute();

    private DateTime? ReadTime(ReadOnlySpan<byte> body)
    {
        int[] part = [.. body[..16].ToArray().Chunk(2).Select(pair => pair[0] | pair[1] << 8)];
        try
        {
            return part[0] == 0
                ? null
                : new DateTime(part[0], part[1], part[3], part[4], part[5], part[6], part[7], DateTimeKind.Utc);
        }
        catch (ArgumentOutOfRangeException)
        {
            lost.Add("the start time in auxi, which is not a date");
            return null;
        }
    }

    /// <summary>SDR Console puts XML in its <c>auxi</c> chunk.</summary>
    private void ReadXml(string text)
    {
        lost.Add("what the XML in auxi says besides frequency and time");
        foreach (Match match in XmlAttribute().Matches(text))
        {
            long value = long.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture);
            (frequency, start) =
                match.Groups[1].Value == "UTCSeconds"
                    ? (frequency, DateTime.UnixEpoch.AddSeconds(value))
                    : ((double?)value, start);
        }
    }

    private void ReadInfo(ReadOnlySpan<byte> entries, bool bigEndian)
    {
        while (
            entries.Length >= 8 && WavFormat.Number(entries[4..8], bigEndian) is var size && size <= entries.Length - 8
        )
        {
            ReadOnlySpan<byte> text = entries.Slice(8, (int)size).TrimEnd((byte)0);
            info[Encoding.ASCII.GetString(entries[..4])] = (
                Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1
            ).GetString(text);
            entries = entries[(int)Math.Min(entries.Length, 8 + size + size % 2)..];
        }

        if (entries.ContainsAnyExcept((byte)0))
        {
            lost.Add("a damaged part of the WAV's INFO list");
        }
    }
}
