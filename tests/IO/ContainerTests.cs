using System.Formats.Tar;
using System.IO.Compression;
using System.Security.Cryptography;
using System.Text;
using GhcLink.IO;
using static GhcLink.Tests.Archives;
using static GhcLink.Tests.IO.IqReaderTests;
using static GhcLink.Tests.Wavs;

namespace GhcLink.Tests.IO;

/// <summary>A container is never taken for samples, the right member of it is read, and its checksums count.</summary>
public sealed class ContainerTests : Scratch
{
    private const string Cf32 = "\"core:datatype\": \"cf32_le\"";

    private readonly List<string> warnings = [];

    [Theory, InlineData(TarEntryFormat.Pax), InlineData(TarEntryFormat.Ustar)]
    public void In_an_archive_of_several_folders_the_data_is_that_beside_the_metadata(TarEntryFormat format)
    {
        string deep = new('d', 120);
        (string, byte[])[] files =
        [
            ("old/r.sigmf-data", Data(1)),
            ($"./{deep}/r.sigmf-data", Data(2)),
            ($"{deep}/r.sigmf-meta", Meta()),
            ($"__MACOSX/{deep}/._r.sigmf-meta", [0]),
        ];
        Assert.Equal(2, First(Save("a.sigmf", Tar(format, files))));
        Assert.Equal(2, First(Save("a.bin", Zip(files))));
        Assert.Equal(3, First(Save("appended.sigmf", Tar(format, [.. files, ($"{deep}/r.sigmf-data", Data(3))]))));

        string two = Save("two.sigmf.gz", Gzip(Tar(format, [.. files, ("old/r.sigmf-meta", Meta())])));
        Refused("old/r.sigmf-meta", two);
        Refused("2 recordings", two + "#r");
        Assert.Equal(1, First(two + "#old/r"));
    }

    [Fact]
    public void A_collection_s_recordings_are_its_streams_in_its_order_and_their_hashes_count()
    {
        byte[] collection = Encoding.UTF8.GetBytes(
            $$$"""{"collection": {"core:streams": [{"name": "b", "hash": "{{{Sha512(Meta())}}}"}, ["a", "{{{Sha512([])}}}"]]}}"""
        );
        string path = Save(
            "c.sigmf",
            Tar(
                ("a/a.sigmf-meta", Meta()),
                ("a/a.sigmf-data", Data(1)),
                ("b/b.sigmf-meta", Meta()),
                ("b/b.sigmf-data", Data(2)),
                ("c.sigmf-collection", collection)
            )
        );
        Assert.Equal(1, ReadAll(path, warn: warnings.Add, stream: 1)[0].Real);
        Assert.Contains("a/a.sigmf-meta: does not match the hash", Assert.Single(warnings));
        Refused("'b' is missing", Save("loose.sigmf-collection", collection));
        Refused(
            "collection's folder",
            Save("out.sigmf-collection", """{"collection": {"core:streams": [{"name": "../x"}]}}""")
        );
    }

    [SkippableFact]
    public async Task Archives_from_tar_and_xz_are_read_and_their_damage_is_named()
    {
        (string tar, string xz) = (Repo.Program("tar"), Repo.Program("xz"));
        Save("r.sigmf-meta", Meta("\"core:datatype\": \"cu8\""));
        Save("copy.bin", Plain.Bytes(100_000));
        (await Shell($"ln copy.bin r.sigmf-data && {tar} c copy.bin r.sigmf-* | {xz} > r.sigmf.xz")).Succeeded();
        Assert.Equal(ReadAll(In("copy.bin"), "cu8"), ReadAll(In("r.sigmf.xz"), warn: Assert.Fail));

        byte[] packed = File.ReadAllBytes(In("r.sigmf.xz"));
        packed[70_000] ^= 1;
        Refused("damaged", Save("bad.sigmf.xz", packed));

        (
            await Shell($"rm r.sigmf-data && truncate -s 1M r.sigmf-data && {tar} cSf s.sigmf --format=pax r.sigmf-*")
        ).Succeeded();
        Refused("sparse", In("s.sigmf"));
    }

    [Fact]
    public void A_changed_byte_shows_in_gzip_zip_and_SigMF_even_when_only_a_part_is_read()
    {
        byte[] data = Data(1.5f);
        byte[] Changed(byte[] file)
        {
            file[file.AsSpan().LastIndexOf(data.AsSpan(0, 8))] ^= 1;
            return file;
        }

        (string, byte[])[] files = [("r.sigmf-meta", Meta()), ("r.sigmf-data", data)];
        Refused("damaged", Save("a.sigmf.gz", Changed(Gzip(Tar(files), CompressionLevel.NoCompression))));
        Assert.Matches(
            "CRC-32|damaged",
            Record.Exception(() => ReadAll(Save("a.sigmf.zip", Changed(Zip(files))), warn: Assert.Fail)).Message
        );

        // The checksum is of the whole dataset, header and trailer too.
        byte[] dataset = [9, 9, .. data, 9];
        string meta = Save(
            "b.sigmf-meta",
            Meta(
                $"{Cf32}, \"core:trailing_bytes\": 1, \"core:sha512\": \"{Sha512(dataset)}\"",
                """{"core:header_bytes": 2}"""
            )
        );
        Save("b.sigmf-data", dataset);
        Assert.Equal(1.5, First(meta));
        Save("b.sigmf-data", Changed(dataset));
        using (var reader = IqReader.Open(meta, warn: warnings.Add))
        {
            reader.Read(new IqBuffer(1));
        }

        Assert.Contains("core:sha512", Assert.Single(warnings));
    }

    [Fact]
    public void Headers_between_captures_are_skipped_and_an_existing_dataset_outweighs_metadata_only()
    {
        Save("r.dat", [7, 7, 7, .. Plain.AsBytes([1f, 0, 2, 0]), 7, .. Plain.AsBytes([3f, 0])]);
        string captures =
                """{"core:sample_start": 500, "core:header_bytes": 3}, {"core:sample_start": 502, "core:header_bytes": 1}""",
            global = $"{Cf32}, \"core:offset\": 500, \"core:metadata_only\": true";
        Assert.Equal(
            [1, 2, 3],
            ReadAll(Save("r.sigmf-meta", Meta(global + ", \"core:dataset\": \"r.dat\"", captures)), warn: Assert.Fail)
        );
        Refused("core:metadata_only", Save("r.sigmf-meta", Meta(global, captures)));
    }

    [Theory]
    [
        InlineData("NumPy", "934E554D505901007600"),
        InlineData("Zstandard", "28B52FFD0000"),
        InlineData("bzip2", "425A6839314159265359")
    ]
    [
        InlineData("audio", "664C614300000022"),
        InlineData("SigMF metadata", "7B22676C6F62616C223A7B22636F72653A78223A317D7D")
    ]
    public void Other_containers_are_refused_by_name_whatever_the_format_option_says(string name, string hex) =>
        Assert.Contains(
            name,
            Assert
                .Throws<InvalidInputException>(() => ReadAll(Save("a.cs8", Convert.FromHexString(hex)), "cs8"))
                .Message
        );

    [SkippableFact]
    public async Task A_container_is_refused_in_a_pipe_too_and_is_never_the_name_of_bare_samples()
    {
        Repo.NeedLinux();
        Save("a.wav", Riff(Format(16), Chunk("data", new byte[400])));
        Save("a.cu8.gz", Gzip(new byte[400]));
        Outcome piped = await Shell($"cat a.wav | {ToolCommand} channel --input - --format cs16 --output /dev/null");
        Assert.True(piped.ExitCode == 2 && piped.Error.Contains("is a WAV file"), piped.Error);
        Refused("unpack it first", In("a.cu8.gz"));
        Refused("named as a .sdriq", Save("a.sdriq", new byte[400]));
        Assert.Contains(
            "misnamed",
            Assert.Throws<InvalidInputException>(() => IqWriter.Create(In("a.sigmf.xz"))).Message
        );
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public void A_WAV_whose_sizes_wrapped_at_4_GiB_is_read_to_its_true_end()
    {
        Repo.NeedLinux();
        byte[] head = Riff(Format(16), Chunk("data", [], 20_000)),
            tail = Chunk("LIST", [.. "INFO"u8, .. Chunk("IART", "Ann\0"u8.ToArray())]);
        BitConverter.GetBytes(head.Length - 8 + 20_000 + tail.Length).CopyTo(head, 4);
        using (FileStream file = File.OpenWrite(Save("big.wav", head)))
        {
            file.Position = head.Length + (1L << 32) + 20_000;
            file.Write(tail);
        }

        using var wav = new WavReader(File.OpenRead(In("big.wav")), "big.wav", Assert.Fail);
        var piece = new byte[1 << 20];
        long length = 0;
        for (int read; (read = wav.Read(piece)) > 0;)
        {
            length += read;
        }

        Assert.Equal(((1L << 32) + 20_000, "Ann"), (length, wav.Notes.Find("core:author")?.GetString()));
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Samples_past_a_stale_WAV_header_are_kept_even_if_they_look_like_a_chunk(bool pipe)
    {
        byte[] samples = [.. new byte[4], .. "abcd\u0004\0\0\0"u8, .. Plain.Bytes(100_000)],
            file = [.. Riff(Format(16), Chunk("data", samples[..4])), .. samples[4..]];
        using var wav = new WavReader(
            pipe ? new PrefixedStream(file, Stream.Null) : new MemoryStream(file),
            "a",
            warnings.Add
        );
        using var read = new MemoryStream();
        wav.CopyTo(read);
        Assert.Equal(samples, read.ToArray());
        Assert.Contains("read as samples too", Assert.Single(warnings));
    }

    private static byte[] Meta(string global = Cf32, string captures = "") =>
        Encoding.UTF8.GetBytes($$"""{"global": { {{global}} }, "captures": [{{captures}}]}""");

    private static byte[] Data(float value) =>
        Plain.AsBytes([.. Enumerable.Range(0, 40_000).Select(i => i % 2 == 0 ? value : 0)]);

    private static string Sha512(byte[] bytes) => Convert.ToHexStringLower(SHA512.HashData(bytes));

    private static double First(string path) => ReadAll(path, warn: Assert.Fail)[0].Real;

    private static void Refused(string cause, string path) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => ReadAll(path)).Message);
}
