using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.IO;
using static GhcLink.Tests.Wavs;

namespace GhcLink.Tests.IO;

/// <summary>
/// Random recordings go through every pair of formats in random chunks. The inputs are built, and the outputs taken
/// apart, without the product's code. Each fact must come back or be named in a warning.
/// </summary>
public sealed class RoundTripTests : Scratch
{
    private static readonly string[] Raw = ["cf32", "cf64", "cs16", "cs32", "cs8"];
    private static readonly string[] Targets = [.. Raw, "wav", "sigmf-meta", "sigmf", "sigmf.gz", "sigmf.zip"];

    public static TheoryData<string> Sources => [.. Targets, "sigmf-collection"];

    [Theory, MemberData(nameof(Sources))]
    [Trait("Speed", "Slow")]
    public void Samples_and_notes_come_back_or_their_loss_is_named(string from)
    {
        foreach ((int index, string to) in Targets.Index())
        {
            for (int trial = 0; trial < 8; trial++)
            {
                int seed = 1000 * Array.IndexOf(Targets, from) + 10 * index + trial;
                var random = new Random(seed);
                Recording sent = Recording.Random(random, from);
                List<string> warnings = [];
                string output = In($"out{seed}.{to}");
                Copy(Write(sent, $"in{seed}", from, random), output, random, warnings);

                Recording received = Read(output, to);
                Assert.Equal(sent.Numbers, received.Numbers);
                string warned = string.Join('\n', warnings);
                foreach ((string fact, string? value) in sent.Facts())
                {
                    bool kept = received.Facts().Contains((fact, value));
                    Assert.True(
                        kept != warned.Contains(fact),
                        $"Seed {seed}, {from} to {to}: {fact} kept {kept}; {warned}"
                    );
                    Assert.True(kept || !to.StartsWith("sigmf", StringComparison.Ordinal));
                }

                Assert.Empty(received.Facts().Except(sent.Facts()));
            }
        }
    }

    private static void Copy(string input, string output, Random random, List<string> warnings)
    {
        using var reader = IqReader.Open(input, warn: Assert.Fail);
        using IqWriter writer =
            reader.SampleRate is null && output.EndsWith(".wav", StringComparison.Ordinal)
                ? IqWriter.Create(output, Recording.AssumedRate, reader.Streams)
                : IqWriter.CreateLike(reader, output, warnings.Add);
        for (
            IqBuffer chunk;
            reader.Read(chunk = new IqBuffer(random.Next(1, 700), reader.Streams)) is > 0 and int count;

        )
        {
            writer.Write(chunk, count);
        }
    }

    private static byte[] Encode(IEnumerable<float> numbers, string format) =>
        [
            .. numbers.SelectMany(number =>
                format switch
                {
                    "cf32" => BitConverter.GetBytes(number),
                    "cf64" => BitConverter.GetBytes((double)number),
                    "cs32" => BitConverter.GetBytes((int)(number * 2147483648.0)),
                    "cs16" => BitConverter.GetBytes((short)(number * 32768)),
                    _ => [(byte)(sbyte)(number * 128)],
                }
            ),
        ];

    private static float[] Decode(byte[] bytes, string format) =>
        format switch
        {
            "cf32" => [.. bytes.Chunk(4).Select(each => BitConverter.ToSingle(each))],
            "cf64" => [.. bytes.Chunk(8).Select(each => (float)BitConverter.ToDouble(each))],
            "cs32" => [.. bytes.Chunk(4).Select(each => BitConverter.ToInt32(each) / 2147483648f)],
            "cs16" => [.. bytes.Chunk(2).Select(each => BitConverter.ToInt16(each) / 32768f)],
            _ => [.. bytes.Select(each => (sbyte)each / 128f)],
        };

    private static Recording Read(string path, string kind)
    {
        if (Raw.Contains(kind))
        {
            return new Recording(Decode(File.ReadAllBytes(path), kind), 0, null, [], [], []);
        }

        if (kind == "wav")
        {
            return ReadWav(File.ReadAllBytes(path));
        }

        Dictionary<string, byte[]> files =
            kind == "sigmf-meta"
                ? new()
                {
                    [".sigmf-meta"] = File.ReadAllBytes(path),
                    [".sigmf-data"] = File.ReadAllBytes(path[..^4] + "data"),
                }
                : Archives.Unpack(path);
        JsonNode meta = JsonNode.Parse(files[".sigmf-meta"])!;
        JsonObject global = meta["global"]!.AsObject();
        return new Recording(
            Decode(files[".sigmf-data"], "cf32"),
            0,
            (int?)global["core:sample_rate"],
            global,
            meta["captures"]!.AsArray(),
            meta["annotations"]!.AsArray()
        );
    }

    private static Recording ReadWav(byte[] file)
    {
        Assert.Equal(file.Length - 8, BitConverter.ToInt32(file, 4));
        Dictionary<string, byte[]> chunks = Chunks(file[12..]),
            info = chunks.TryGetValue("LIST", out byte[]? list) ? Chunks(list[4..]) : [];
        string? Text(string id) =>
            info.TryGetValue(id, out byte[]? text) ? Encoding.UTF8.GetString(text).TrimEnd('\0') : null;
        byte[] auxi = chunks.GetValueOrDefault("auxi", new byte[36]);
        int[] t = [.. auxi[..16].Chunk(2).Select(each => (int)BitConverter.ToUInt16(each))];
        var capture = new JsonObject
        {
            ["core:sample_start"] = 0,
            ["core:frequency"] = BitConverter.ToUInt32(auxi, 32) is > 0 and uint hertz ? hertz : null,
            ["core:datetime"] =
                t[0] == 0 ? null : $"{t[0]}-{t[1]:00}-{t[3]:00}T{t[4]:00}:{t[5]:00}:{t[6]:00}.{t[7]:000}Z",
        };
        var global = new JsonObject { ["core:author"] = Text("IART"), ["core:license"] = Text("ICOP") };
        int rate = BitConverter.ToInt32(chunks["fmt "], 4);
        return new Recording(
            Decode(chunks["data"], "cf32"),
            0,
            rate == Recording.AssumedRate ? null : rate,
            global,
            [capture],
            []
        );
    }

    private static Dictionary<string, byte[]> Chunks(byte[] bytes)
    {
        Dictionary<string, byte[]> chunks = [];
        for (int at = 0, size; at < bytes.Length; at += 8 + size + size % 2)
        {
            size = BitConverter.ToInt32(bytes, at + 4);
            chunks.Add(Encoding.ASCII.GetString(bytes, at, 4), bytes[(at + 8)..(at + 8 + size)]);
        }

        return chunks;
    }

    private static byte[] Wav(Recording sent, Random random)
    {
        JsonNode? first = sent.Captures.FirstOrDefault();
        var auxi = new byte[164];
        BitConverter.GetBytes((uint?)(long?)first?["core:frequency"] ?? 0).CopyTo(auxi, 32);
        if ((string?)first?["core:datetime"] is string text)
        {
            DateTime t = DateTimeOffset.Parse(text, null).UtcDateTime;
            int[] parts = [t.Year, t.Month, 0, t.Day, t.Hour, t.Minute, t.Second, t.Millisecond];
            parts.SelectMany(part => BitConverter.GetBytes((ushort)part)).ToArray().CopyTo(auxi, 0);
        }

        byte[] Entry(string id, string key) =>
            (string?)sent.Global[key] is string value ? Chunk(id, Encoding.UTF8.GetBytes(value + "\0")) : [];
        byte[] format = Format(16, 2 * sent.Streams),
            info = Chunk("LIST", [.. "INFO"u8, .. Entry("IART", "core:author"), .. Entry("ICOP", "core:license")]),
            data = Chunk("data", Encode(sent.Numbers, "cs16"));
        BitConverter.GetBytes(sent.Rate!.Value).CopyTo(format, 12);
        BitConverter.GetBytes(sent.Rate.Value * 4 * sent.Streams).CopyTo(format, 16);
        return random.Next(2) == 0
            ? Riff(format, Chunk("auxi", auxi), data, info)
            : Riff(format, info, data, Chunk("auxi", auxi));
    }

    private string Write(Recording sent, string stem, string kind, Random random)
    {
        string format = Raw[random.Next(Raw.Length)];
        (string, byte[])[] Pair(string name, IEnumerable<float> numbers, int streams, bool annotated)
        {
            var global = (JsonObject)sent.Global.DeepClone();
            global["core:datatype"] = format.Replace('s', 'i') + (format == "cs8" ? "" : "_le");
            (global["core:sample_rate"], global["core:num_channels"]) = (sent.Rate, streams);
            byte[] meta = JsonSerializer.SerializeToUtf8Bytes(
                new
                {
                    global,
                    captures = sent.Captures,
                    annotations = annotated ? sent.Annotations : [],
                }
            );
            (string, byte[])[] files = [(name + ".sigmf-meta", meta), (name + ".sigmf-data", Encode(numbers, format))];
            random.Shuffle(files);
            return files;
        }

        (string Name, byte[] Bytes)[] packed = Pair($"{stem}/{stem}", sent.Numbers, sent.Streams, true),
            loose = kind == "sigmf-meta" ? Pair(stem, sent.Numbers, sent.Streams, true)
            : kind != "sigmf-collection" ? []
            :
            [
                .. Enumerable
                    .Range(0, sent.Streams)
                    .SelectMany(k =>
                        Pair($"{stem}-{k}", sent.Numbers.Where((_, i) => i / 2 % sent.Streams == k), 1, k == 0)
                    ),
            ];
        Array.ForEach(loose, file => Save(file.Name, file.Bytes));
        string streams = string.Join(
            ',',
            Enumerable.Range(0, sent.Streams).Select(k => $$"""{"name": "{{stem}}-{{k}}"}""")
        );
        return kind == "sigmf-meta"
            ? In($"{stem}.{kind}")
            : Save(
                $"{stem}.{kind}",
                kind switch
                {
                    "wav" => Wav(sent, random),
                    "sigmf" => Archives.Tar(packed),
                    "sigmf.gz" => Archives.Gzip(Archives.Tar(packed)),
                    "sigmf.zip" => Archives.Zip(packed),
                    "sigmf-collection" => Encoding.UTF8.GetBytes(
                        $$$"""{"collection": {"core:streams": [{{{streams}}}]}}"""
                    ),
                    _ => Encode(sent.Numbers, kind),
                }
            );
    }

    private sealed record Recording(
        float[] Numbers,
        int Streams,
        int? Rate,
        JsonObject Global,
        JsonArray Captures,
        JsonArray Annotations
    )
    {
        public const int AssumedRate = 1;

        /// <summary>
        /// As much as the kind of file can say. The samples are on a grid that every format holds exactly.
        /// </summary>
        public static Recording Random(Random random, string kind)
        {
            bool raw = Raw.Contains(kind),
                full = !raw && kind != "wav";
            int streams = raw ? 1 : random.Next(1, 9),
                samples = random.Next(1, 1500);
            JsonNode? Maybe(JsonNode value) => !raw && random.Next(3) > 0 ? value : null;
            JsonObject Capture(int start) =>
                new()
                {
                    ["core:sample_start"] = start,
                    ["core:frequency"] =
                        start > 0 ? 868_300_000L : Maybe(random.NextInt64(1, full ? 6_000_000_000 : uint.MaxValue)),
                    ["core:datetime"] = Maybe(
                        $"20{random.Next(10, 40)}-0{random.Next(1, 10)}-28T23:{random.Next(10, 60)}:05.{random.Next(1000):000}Z"
                    ),
                };
            JsonObject Annotation(int start) =>
                new()
                {
                    ["core:sample_start"] = start,
                    ["core:sample_count"] = random.Next(samples - start),
                    ["core:label"] = $"=\"burst\" <{start}> é",
                    ["mine:extra"] = new JsonArray(1, "two"),
                };
            int[] Starts(int least) =>
                [
                    .. Enumerable
                        .Range(0, full ? random.Next(3) : 0)
                        .Select(_ => random.Next(samples))
                        .Where(start => start >= least)
                        .Distinct()
                        .Order(),
                ];
            return new Recording(
                [.. Enumerable.Range(0, 2 * streams * samples).Select(_ => random.Next(-128, 128) / 128f)],
                streams,
                raw ? null : random.Next(2, 10_000_000),
                new JsonObject
                {
                    ["core:author"] = Maybe($"Zoë {random.Next()}"),
                    ["core:license"] = Maybe("https://creativecommons.org/licenses/by/4.0/"),
                    ["core:hw"] = full ? Maybe("a dongle") : null,
                },
                [Capture(0), .. Starts(1).Select(Capture)],
                [.. Starts(0).Select(Annotation)]
            );
        }

        /// <summary>Each under the words that a warning would use for it.</summary>
        public IEnumerable<(string Name, string? Value)> Facts()
        {
            static string? Text(IEnumerable<JsonNode?> notes) =>
                notes.Any()
                    ? string.Join(
                        ' ',
                        notes.SelectMany(note =>
                            note!
                                .AsObject()
                                .Where(each => each.Value is not null)
                                .Select(each => $"{each.Key}={each.Value}")
                        )
                    )
                    : null;
            (string Name, string? Value)[] all =
            [
                ("sample rate", Rate?.ToString(null, null)),
                .. ((string[])["core:author", "core:license", "core:hw"]).Select(key => (key, Global[key]?.ToString())),
                .. ((string[])["core:frequency", "core:datetime"]).Select(key =>
                    (key, Captures.FirstOrDefault()?[key]?.ToString())
                ),
                ("later capture", Text(Captures.Skip(1))),
                ("annotation", Text(Annotations)),
            ];
            return all.Where(fact => fact.Value is not null);
        }
    }
}
