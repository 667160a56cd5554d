using System.Text;
using CsCheck;
using GhcLink.Analysis;
using GhcLink.IO;
using static GhcLink.Tests.Wavs;

namespace GhcLink.Tests.IO;

/// <summary>
/// Whatever is done to a good file, its reader gives a result or a one-line refusal, and allocates little.
/// </summary>
public sealed class MutatedInputTests : Scratch
{
    private const long MostAllocated = 32 << 20;

    private static readonly byte[][] Splices =
    [
        [],
        [0],
        [0xFF],
        [0xFF, 0xFF, 0xFF, 0x7F],
        [0xFF, 0xFF, 0xFF, 0xFF],
        [0, 0, 0, 0],
        .. (
            (string[])
                [
                    "-",
                    "0",
                    "9",
                    "e99",
                    "1e999",
                    "99999999999",
                    "17777777777",
                    "\"",
                    "\n",
                    ",",
                    "[",
                    "{}",
                    "null",
                    "\\ud800",
                    "x",
                ]
        ).Select(Encoding.ASCII.GetBytes),
    ];

    /// <summary>One to three edits: where, how many bytes go, and what comes in their place.</summary>
    private static readonly Gen<(int At, int Remove, byte[] Insert)[]> Edits = (
        from at in Gen.Int[0, 100_000]
        from insert in Gen.OneOf(Gen.OneOf(Splices), Gen.Byte.Array[1])
        from remove in Gen.OneOf(0, insert.Length, insert.Length, 1, 7, 100_000)
        select (at, remove, insert)
    ).Array[1, 3];

    [
        Theory,
        InlineData("config.json"),
        InlineData("scenario.json"),
        InlineData("codebook.json"),
        InlineData("sweep.csv"),
        InlineData("metrics.csv")
    ]
    [InlineData("metrics.jsonl"), InlineData("metrics.jsonl.run.json"), InlineData("recording.sigmf-meta")]
    [Trait("Speed", "Slow")]
    public void Text_files(string name)
    {
        File.Copy(Repo.Fixture("v1/recording.sigmf-data"), In("recording.sigmf-data"));
        Mutate(
            name,
            File.ReadAllBytes(Repo.Fixture($"v1/{name}")),
            name switch
            {
                "config.json" => path => ConfigFile.Read(path).Build(Ignore),
                "scenario.json" => path => Scenario.Read(path).AddTo(new RunConfig(), Ignore),
                "codebook.json" => path => CodebookFile.Read(path),
                "sweep.csv" => path => ShardMerge.Join([path], UserText.ReadFile),
                "metrics.jsonl.run.json" => path => RunRecord.Read(path).Config.Build(Ignore),
                "recording.sigmf-meta" => path => IqReaderTests.ReadAll(path),
                _ => Summarise,
            }
        );
    }

    [Fact]
    public void Wav_files() =>
        Mutate(
            "a.wav",
            Riff(
                Chunk("ds64", new byte[28]),
                Format(24, extensible: true),
                Chunk("data", Plain.Bytes(18)),
                Chunk("kiwi", [1]),
                Chunk("data", Plain.Bytes(12))
            ),
            path => IqReaderTests.ReadAll(path)
        );

    [Fact]
    [Trait("Speed", "Slow")]
    public void SigMF_archives()
    {
        using (var writer = IqWriter.Create(In("good.sigmf")))
        {
            writer.Write(Plain.Planes(10));
        }

        Mutate("a.sigmf", File.ReadAllBytes(In("good.sigmf")), path => IqReaderTests.ReadAll(path));
    }

    [Fact]
    public void GNU_Radio_tag_headers() =>
        Mutate(
            "message",
            [
                0xF0,
                0x5F,
                1,
                .. new byte[8],
                1,
                .. new byte[15],
                2,
                0,
                1,
                65,
                0x0C,
                0,
                0,
                0,
                2,
                3,
                0,
                0,
                0,
                9,
                0x0A,
                8,
                0,
                0,
                0,
                1,
                1,
                0,
                1,
                2,
                3,
                4,
                1,
                .. new byte[8],
            ],
            path =>
                Assert.InRange(GnuRadioTags.HeaderLength(File.ReadAllBytes(path), path), 0, new FileInfo(path).Length)
        );

    [Fact]
    public void Lists_and_ranges() =>
        Mutate(
            "list",
            "-5:2.5:20dB,1e1"u8.ToArray(),
            path => SettingGrid.Expand(new() { ["snr"] = new(File.ReadAllText(path), "--snr") }, 1000, Ignore)
        );

    private static void Ignore(string warning) { }

    private static void Summarise(string path)
    {
        using var reader = new MetricsReader(path, Ignore);
        var summary = new MetricsSummary(new RunConfig(), 3, _ => 10);
        while (reader.Next() is MetricsRow row)
        {
            summary.Add(row);
        }

        Assert.InRange(summary.Segments.Total.Estimate().High, 0, 1);
    }

    private void Mutate(string name, byte[] good, Action<string> read)
    {
        read(Save(name, good));
        int refused = 0;
        Seeded.Check(
            Edits,
            edits =>
            {
                string path = Save(
                    name,
                    edits.Aggregate(
                        good,
                        (bytes, edit) =>
                            [
                                .. bytes.Take(edit.At % (bytes.Length + 1)),
                                .. edit.Insert,
                                .. bytes.Skip(edit.At % (bytes.Length + 1) + edit.Remove),
                            ]
                    )
                );
                long before = GC.GetAllocatedBytesForCurrentThread();
                Exception? error = Record.Exception(() => read(path));
                Assert.True(error is null or InvalidInputException, error?.ToString());
                Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, MostAllocated);
                refused += error is null ? 0 : 1;
            },
            cases: 1500
        );
        Assert.True(refused > 100);
    }
}
