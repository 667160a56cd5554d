using System.Formats.Tar;
using GhcLink.IO;
using static GhcLink.Tests.Wavs;

namespace GhcLink.Tests.IO;

public sealed class IqReaderTests : Scratch
{
    /// <summary>The samples 0.5 - 0.25j and -1 + 0j as 16-bit integers.</summary>
    private static readonly byte[] Pcm = [0x00, 0x40, 0x00, 0xE0, 0x00, 0x80, 0x00, 0x00];
    private static readonly Complex[] Expected = [new(0.5, -0.25), new(-1, 0)];
    private readonly List<string> warnings = [];

    public static Complex[] ReadAll(string path, string? format = null, Action<string>? warn = null, int stream = 0)
    {
        using var reader = IqReader.Open(path, format, warn);
        var buffer = new IqBuffer(1000, reader.Streams);
        List<Complex> samples = [];
        for (int count; (count = reader.Read(buffer)) > 0;)
        {
            samples.AddRange(buffer[stream][..count].ToArray());
        }

        return [.. samples];
    }

    [Theory]
    [
        InlineData("a.cs16", null, "004000E000800000"),
        InlineData("a.complex32s", null, "004000E000800000"),
        InlineData("a.bin", "ci16_be", "4000E00080000000")
    ]
    [
        InlineData("a.CS8", null, "40E08000"),
        InlineData("a.complex16s", null, "40E08000"),
        InlineData("a.cfile", null, "0000003F000080BE000080BF00000000")
    ]
    public void Raw_files_are_read_by_their_extension_or_format(string name, string? format, string hex) =>
        Assert.Equal(Expected, ReadAll(Save(name, Convert.FromHexString(hex)), format, Assert.Fail));

    [Fact]
    public void Unsigned_radio_samples_are_centred_between_two_codes() =>
        Assert.Equal([new Complex(-0.5 / 128, 127.5 / 128)], ReadAll(Save("a.cu8", [127, 255])));

    [Fact]
    public void Wav_files_are_read_as_real_writers_leave_them()
    {
        byte[] odd = Chunk("LIST", [1, 2, 3]),
            rf64Sizes = Chunk("ds64", [.. new byte[8], 8, .. new byte[19]]);
        byte[][] files =
        [
            Riff(odd, Format(16), odd, Chunk("data", Pcm), odd),
            Riff(
                Format(16),
                Chunk("data", Pcm[..4]),
                Chunk("kiwi", new byte[10]),
                Chunk("data", []),
                Chunk("data", Pcm[4..])
            ),
            Riff(Format(16), Chunk("data", Pcm, 0x7FFFF000)),
            Riff(Format(16), Chunk("data", Pcm, uint.MaxValue)),
            [.. Riff(Format(16), Chunk("data", [])), .. Pcm],
            [.. "RF64"u8, .. Riff(rf64Sizes, Format(16), Chunk("data", Pcm, uint.MaxValue), odd)[4..]],
            Riff(Format(8), Chunk("data", [0xC0, 0x60, 0x00, 0x80])),
            Riff(Format(24, extensible: true), Chunk("data", [0, 0, 0x40, 0, 0, 0xE0, 0, 0, 0x80, 0, 0, 0])),
            Riff(Format(32), Chunk("data", [.. Pcm.Chunk(2).SelectMany(pair => (byte[])[0, 0, .. pair])])),
            Riff(Format(32, isFloat: true, extensible: true), Chunk("data", Plain.AsBytes([0.5f, -0.25f, -1, 0]))),
            Riff(
                Format(64, isFloat: true),
                Chunk("data", [.. ((double[])[0.5, -0.25, -1, 0]).SelectMany(BitConverter.GetBytes)])
            ),
        ];
        Assert.All(files, file => Assert.Equal(Expected, ReadAll(Save("a.wav", file), warn: Assert.Fail)));
        Assert.Equal(Expected, ReadAll(Save("misnamed.cf32", files[0])));
        Assert.Empty(ReadAll(Save("empty.wav", Riff(Format(16), Chunk("data", []), odd)), warn: Assert.Fail));
    }

    [Fact]
    public void A_cut_file_gives_what_is_there_with_a_warning()
    {
        Assert.Equal(Expected, ReadAll(Save("a.wav", Riff(Format(16), Chunk("data", Pcm, 4000))), warn: warnings.Add));
        Assert.Equal(Expected[..1], ReadAll(Save("a.cs16", Pcm[..7]), warn: warnings.Add));
        Assert.Equal(
            Expected[..1],
            ReadAll(Save("stale.wav", Riff(Format(16), Chunk("data", [.. Pcm, .. Pcm], 4))), warn: warnings.Add)
        );
        Assert.Collection(
            warnings,
            w => Assert.Contains("3992 bytes short", w),
            w => Assert.Contains("3 of 4 bytes", w),
            w => Assert.Contains("12 bytes after", w)
        );
    }

    [
        Theory,
        InlineData(TarEntryFormat.Pax, 150),
        InlineData(TarEntryFormat.Gnu, 150),
        InlineData(TarEntryFormat.Ustar, 5)
    ]
    public void SigMF_opens_by_any_of_its_names_with_its_channels_apart(TarEntryFormat format, int nameLength)
    {
        Save(
            "r.sigmf-meta",
            """{"global": {"core:datatype": "ci16_le", "core:num_channels": 2, "core:version": "1.0.0"}, "captures": [{"core:datetime": 5}]}"""
        );
        Save("r.sigmf-data", Pcm);
        Directory.CreateDirectory(In("packed"));
        using (var tar = new TarWriter(File.Create(In("packed/r.sigmf")), format))
        {
            tar.WriteEntry(In("r.sigmf-data"), $"r/{new string('r', nameLength)}.sigmf-data");
            tar.WriteEntry(In("r.sigmf-meta"), $"r/{new string('r', nameLength)}.sigmf-meta");
        }

        Assert.All((string[])["r", "r.sigmf-meta", "r.sigmf-data", "packed/r.sigmf", "packed/r"], name =>
            Assert.Equal(Expected[1..], ReadAll(In(name), warn: Assert.Fail, stream: 1))
        );
    }

    [Fact]
    public void SigMF_headers_other_datasets_and_checksums_are_honoured()
    {
        Save("other.dat", [9, 9, 9, .. Pcm, 9]);
        Assert.Equal(
            Expected,
            ReadAll(
                Save(
                    "a.sigmf-meta",
                    """{"global": {"core:datatype": "ci16_le", "core:dataset": "other.dat", "core:trailing_bytes": 1}, "captures": [{"core:header_bytes": 3}]}"""
                ),
                warn: Assert.Fail
            )
        );

        string meta = Save(
            "b.sigmf-meta",
            $$$"""{"global": {"core:datatype": "ci16_le", "core:sha512": "{{{Convert.ToHexStringLower(System.Security.Cryptography.SHA512.HashData(Pcm))}}}"}}"""
        );
        Save("b.sigmf-data", Pcm);
        ReadAll(meta, warn: Assert.Fail);
        Save("b.sigmf-data", Pcm[..4]);
        ReadAll(meta, warn: warnings.Add);
        Assert.Contains("sha512", Assert.Single(warnings));
    }

    [Fact]
    public void What_is_ambiguous_or_contradictory_is_refused_with_its_cause()
    {
        void Refused(string cause, string name, byte[] bytes, string? format = null) =>
            Assert.Contains(
                cause,
                Assert.Throws<InvalidInputException>(() => ReadAll(Save(name, bytes), format)).Message
            );
        byte[] Meta(string members) => System.Text.Encoding.UTF8.GetBytes($"{{\"global\": {{{members}}}}}");

        Refused("add format", "a.iq", Pcm);
        Refused("format says cu8", "a.cs16", Pcm, "cu8");
        Refused("sample 1 is NaN", "a.cf32", Plain.AsBytes([0, 0, 1, float.NaN]));
        Refused("contradicts itself", "a.wav", Riff(Format(16, block: 6), Chunk("data", Pcm)));
        Refused("3 channels", "a.wav", Riff(Format(16, channels: 3), Chunk("data", Pcm)));
        Refused("limit", "a.wav", Riff(Chunk("fmt ", Pcm, 4_000_000_000)));
        Refused("no data chunk", "a.wav", Riff(Format(16)));
        Refused("not a WAV", "a.wav", Pcm);
        Refused("byte order", "a.sigmf-meta", Meta("\"core:datatype\": \"cf32\""));
        Refused("not a sample format", "a.sigmf-meta", Meta("\"core:datatype\": \"cf16_le\""));
        Refused(
            "core:num_channels",
            "a.sigmf-meta",
            Meta("\"core:datatype\": \"cu8\", \"core:num_channels\": 2000000000")
        );
        Refused("same folder", "a.sigmf-meta", Meta("\"core:datatype\": \"cu8\", \"core:dataset\": \"../x\""));
        Refused("a.sigmf-data is missing", "a.sigmf-meta", Meta("\"core:datatype\": \"cu8\""));
    }

    [Theory]
    [
        InlineData("a.cf32", null, 0),
        InlineData("a.cu8", null, 0.006),
        InlineData("a.wav", "cs16", 3e-5),
        InlineData("a.wav", "cu8", 0.006)
    ]
    [InlineData("a.sigmf-meta", "ci32_be", 1e-7), InlineData("a.sigmf", "cf64", 0)]
    public void What_is_written_reads_back_and_integers_count_their_clipping(
        string name,
        string? format,
        double tolerance
    )
    {
        Complex[] samples = Plain
            .Planes([.. Plain.Gaussians(new Random(1), 3000).Select(z => z / 5), new(3, -3)])
            .ToArray();
        using (var writer = IqWriter.Create(In(name), 48_000, format: format))
        {
            writer.Write(Plain.Planes(samples));
            Assert.Equal(tolerance == 0 ? 0 : 1, writer.ClippedSamples);
        }

        Complex[] read = ReadAll(In(name), warn: Assert.Fail);
        Plain.AssertClose(samples[..^1], read[..^1], tolerance);
        Plain.AssertClose([tolerance == 0 ? samples[^1] : new(1, -1)], read[^1..], 0.01);
        Assert.Throws<InvalidInputException>(() => IqWriter.Create(In(name), 48_000, format: format));
    }

    [Fact]
    public void Past_four_gigabytes_a_WAV_header_is_RF64()
    {
        var layout = new WavHeader(WavFormat.Parse(Format(16).AsSpan(8), false, ""), RecordingNotes.None, false, true);
        byte[] header = layout.For(5_000_000_000, complete: true);
        Assert.Equal("RF64"u8.ToArray(), header[..4]);
        Assert.Equal(layout.For(0, complete: false).Length, header.Length);
        Assert.Equal(Expected, ReadAll(Save("big.wav", [.. header, .. Pcm]), warn: warnings.Add));
        Assert.Contains("4999999992 bytes short", Assert.Single(warnings));
    }
}
