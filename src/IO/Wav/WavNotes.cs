using System.Text;
using System.Text.Json;
using System.Text.Unicode;

namespace GhcLink.IO;

/// <summary>
/// A recording's notes in WAV: what the receiver knew in the <c>auxi</c> chunk, and text in a LIST of INFO. An instance
/// gathers them from a file's chunks.
/// </summary>
internal sealed class WavNotes
{
    public const int MaxChunk = 1 << 20;

    /// <summary>INFO entries that SigMF has no field for travel under this one.</summary>
    private const string OtherInfo = "ghclink:wav_info";

    private static readonly (string Id, string Key)[] InfoKeys =
    [
        ("IART", RecordingNotes.Author),
        ("ICOP", RecordingNotes.License),
        ("ICMT", RecordingNotes.Description),
        ("ISFT", RecordingNotes.Recorder),
    ];

    private readonly Dictionary<string, HashSet<string>> info = [];
    private readonly HashSet<string> lost = [];
    private byte[]? auxi;

    public static bool Reads(string chunk) => chunk is "auxi" or "LIST";

    /// <summary>Padding, and figures that follow from the samples.</summary>
    public static bool CanBeDropped(string chunk) => chunk is "JUNK" or "junk" or "PAD " or "FLLR" or "fact" or "PEAK";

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
        List<string> kept = [.. InfoKeys.Select(each => each.Key), OtherInfo, WavAuxi.Receiver],
            rounded = [];
        if (WavAuxi.FrequencyOf(notes) is not null)
        {
            kept.Add(RecordingNotes.Frequency);
            rounded.AddRange(
                double.IsInteger(notes.Find(RecordingNotes.Frequency)!.Value.GetDouble())
                    ? []
                    : ["core:frequency finer than 1 Hz"]
            );
        }

        if (WavAuxi.TimeOf(notes) is DateTime time)
        {
            kept.Add(RecordingNotes.Time);
            rounded.AddRange(time.Ticks % TimeSpan.TicksPerMillisecond == 0 ? [] : ["core:datetime finer than 1 ms"]);
        }

        return notes.LostExcept(kept).Concat(rounded);
    }

    public void Lose(string chunk) => lost.Add($"the WAV chunk {Wording.Quote(chunk)}");

    public void Read(string chunk, ReadOnlySpan<byte> body, bool bigEndian)
    {
        if (chunk == "LIST" && body.StartsWith("INFO"u8))
        {
            ReadInfo(body[4..], bigEndian);
        }
        else if (chunk == "auxi" && auxi is null && !bigEndian)
        {
            auxi = body.ToArray();
        }
        else if (chunk != "auxi" || auxi is null)
        {
            Lose(chunk);
        }
        else if (!body.SequenceEqual(auxi))
        {
            lost.Add("a second auxi chunk");
        }
    }

    /// <summary>The values of an INFO entry that is repeated are joined, as RIFF writes a list.</summary>
    public RecordingNotes ToNotes(int sampleRate, long samples)
    {
        var texts = info.ToDictionary(entry => entry.Key, entry => string.Join("; ", entry.Value));
        var others = texts.ExceptBy(InfoKeys.Select(each => each.Id), entry => entry.Key).ToDictionary();
        RecordingNotes radio = auxi is null ? RecordingNotes.None : WavAuxi.Read(auxi, sampleRate, samples);
        return radio with
        {
            Global =
            [
                .. InfoKeys
                    .Where(each => texts.ContainsKey(each.Id))
                    .Select(each => NoteField.Of(each.Key, texts[each.Id])),
                .. others.Count == 0 ? [] : (NoteField[])[NoteField.Of(OtherInfo, others)],
                .. radio.Global,
            ],
            Lost = [.. radio.Lost, .. lost],
        };
    }

    private void ReadInfo(ReadOnlySpan<byte> entries, bool bigEndian)
    {
        while (
            entries.Length >= 8 && WavFormat.Number(entries[4..8], bigEndian) is var size && size <= entries.Length - 8
        )
        {
            ReadOnlySpan<byte> text = entries.Slice(8, (int)size).TrimEnd((byte)0);
            string id = Encoding.ASCII.GetString(entries[..4]);
            info.TryAdd(id, []);
            info[id].Add((Utf8.IsValid(text) ? Encoding.UTF8 : Encoding.Latin1).GetString(text));
            entries = entries[(int)Math.Min(entries.Length, 8 + size + size % 2)..];
        }

        if (entries.ContainsAnyExcept((byte)0))
        {
            lost.Add("a damaged part of the WAV's INFO list");
        }
    }
}
