using System.IO.Compression;
using static GhcLink.Tests.Archives;
using static GhcLink.Tests.IO.IqReaderTests;
using static GhcLink.Tests.Wavs;

namespace GhcLink.Tests.IO;

/// <summary>Archives that are cut or joined, and containers where bare samples should be.</summary>
public sealed class ArchiveDamageTests : Scratch
{
    private static readonly byte[] Meta = """{"global": {"core:datatype": "cu8"}}"""u8.ToArray(),
        Data = Plain.Bytes(200_000);

    private readonly List<string> warnings = [];

    private Complex[] Samples => ReadAll(Save("all.cu8", Data));

    [Theory, InlineData(1), InlineData(4), InlineData(8), InlineData(9)]
    public void A_gzip_file_without_its_whole_trailer_is_read_as_unchecked(int missing)
    {
        Assert.Equal(Samples, ReadAll(Save("a.sigmf.gz", Gzip(Archive("r"))[..^missing]), warn: warnings.Add));
        Assert.Contains("checksum could not be checked", Assert.Single(warnings));
    }

    [Fact]
    public void Gzip_members_are_joined_and_a_wrong_checksum_or_a_tail_is_named()
    {
        byte[] tar = Archive("r"),
            packed = [.. Gzip(tar[..5000]), .. Gzip(tar[5000..])];
        Assert.Equal(Samples, ReadAll(Save("a.sigmf.gz", packed), warn: Assert.Fail));
        Assert.Equal(Samples, ReadAll(Save("a.sigmf.gz", [.. packed, .. "tail"u8]), warn: warnings.Add));
        Assert.Contains("other bytes after", Assert.Single(warnings));
        packed[^6] ^= 1;
        Refused("do not match their checksum", Save("a.sigmf.gz", packed));
    }

    [Fact]
    public void A_cut_tar_or_gzip_file_gives_what_is_there_and_a_cut_zip_is_refused()
    {
        AssertCut(Save("a.sigmf", Archive("r")[..100_000]));
        AssertCut(Save("a.sigmf.gz", Gzip(Archive("r"), CompressionLevel.NoCompression)[..100_000]));
        Refused("cut short", Save("a.sigmf.zip", Zip(("r.sigmf-meta", Meta), ("r.sigmf-data", Data))[..100_000]));
        Refused("cut short", Save("b.sigmf", Tar(("r.sigmf-data", Data), ("r.sigmf-meta", Meta))[..100_000]));
    }

    [SkippableFact]
    public async Task Xz_streams_are_joined_and_a_cut_one_gives_what_is_there()
    {
        string xz = Repo.Program("xz");
        Save("one", Archive("r")[..6001]);
        Save("two", Archive("r")[6001..]);
        (await Shell($"{xz} one two")).Succeeded();
        byte[] packed = [.. File.ReadAllBytes(In("one.xz")), 0, 0, 0, 0, .. File.ReadAllBytes(In("two.xz"))];
        Assert.Equal(Samples, ReadAll(Save("a.sigmf.xz", packed), warn: Assert.Fail));
        Assert.Equal(Samples, ReadAll(Save("a.sigmf.xz", packed[..^14]), warn: warnings.Add));
        Assert.Contains("checksum could not be checked", Assert.Single(warnings));
        AssertCut(Save("a.sigmf.xz", packed[..100_000]));
    }

    [Fact]
    public void Joined_tar_archives_are_one()
    {
        string path = Save("a.sigmf", [.. Archive("a"), .. Archive("b")]);
        Refused("2 recordings", path);
        Assert.Equal(Samples, ReadAll(path + "#b", warn: Assert.Fail));
        ReadAll(Save("a.sigmf", [.. Archive("a"), .. Archive("a")]), warn: warnings.Add);
        Assert.Contains(warnings, warning => warning.Contains("only the last is read"));
    }

    [Fact]
    public void A_container_behind_metadata_is_refused_unless_its_header_is_accounted_for()
    {
        string meta = Save("r.sigmf-meta", Meta);
        Save("r.sigmf-data", Riff(Format(8), Chunk("data", Data)));
        Refused("is a WAV file", meta);
        Refused("is a gzip file", Save("a.sigmf", Tar(("r.sigmf-meta", Meta), ("r.sigmf-data", Gzip(Data)))));

        Save("r.sigmf-meta", """{"global": {"core:datatype": "cu8"}, "captures": [{"core:header_bytes": 44}]}""");
        Assert.Equal(Samples, ReadAll(meta, warn: Assert.Fail));
        Save("r.sigmf-data", Gzip(Data));
        Refused("is a gzip file", meta);
    }

    [SkippableTheory]
    [InlineData("sox"), InlineData("nist"), InlineData("voc"), InlineData("avr"), InlineData("sf"), InlineData("8svx")]
    public async Task Audio_files_from_sox_are_refused_under_any_name(string type)
    {
        (await Shell($"{Repo.Program("sox")} -n -r 8000 -b 16 -t {type} a.cs16 synth 0.1 sine 440")).Succeeded();
        Refused("audio file", In("a.cs16"));
    }

    [Fact]
    public void LZMA_is_told_from_quiet_samples()
    {
        Refused("LZMA", Save("a.cs16", Convert.FromHexString("5D00008000FFFFFFFFFFFFFFFF003A9B")));
        Assert.Equal(4, ReadAll(Save("a.cs16", [0x5D, .. new byte[15]])).Length);
    }

    private static byte[] Archive(string name) => Tar(($"{name}.sigmf-meta", Meta), ($"{name}.sigmf-data", Data));

    private static void Refused(string cause, string path) =>
        Assert.Contains(cause, Assert.Throws<InvalidInputException>(() => ReadAll(path)).Message);

    private void AssertCut(string path)
    {
        warnings.Clear();
        Complex[] read = ReadAll(path, warn: warnings.Add);
        Assert.InRange(read.Length, 45_000, 55_000);
        Assert.Equal(Samples[..read.Length], read);
        Assert.Contains(warnings, warning => warning.Contains("is truncated"));
    }
}
