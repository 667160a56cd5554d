using System.Text;
using GhcLink.IO;
using static GhcLink.Tests.Wavs;

namespace GhcLink.Tests.IO;

/// <summary>All that a WAV file holds is kept or named, and only its samples are read as samples.</summary>
public sealed class WavLossTests
{
    private static readonly byte[] Samples = [.. Plain.Bytes(100_000), .. "LIST\u0004\0\0\0INFO"u8, 1, 2, 3, (byte)'L'];

    private readonly List<string> warnings = [];

    [Theory, InlineData(false), InlineData(true)]
    public void The_chunks_that_end_a_streamed_file_are_not_samples(bool pipe)
    {
        byte[] streamed = Riff(Format(16), Chunk("data", Samples, uint.MaxValue));
        Assert.Equal(Samples, Read(streamed, pipe).Bytes);
        Assert.Empty(warnings);

        (byte[] bytes, RecordingNotes notes) = Read([.. streamed, .. Info("One"), .. Chunk("JUNK", [1])], pipe);
        Assert.Equal(Samples, bytes);
        Assert.Equal(pipe ? null : "One", notes.Find("core:author")?.GetString());
        Assert.Equal(
            pipe ? ["a: its chunk 'LIST' comes after the samples"] : [],
            warnings.Select(w => w.Split(',')[0])
        );
    }

    [Theory, InlineData(false), InlineData(true)]
    public void Joined_files_are_read_while_their_format_stays(bool pipe)
    {
        byte[] file = Riff(Format(16), Chunk("data", Samples));
        Assert.Equal(
            [.. Samples, .. Samples, .. Samples],
            Read([.. file, .. file, .. file, .. Riff(Format(8), Chunk("data", Samples))], pipe).Bytes
        );
        Assert.Collection(
            warnings,
            first => Assert.Contains("their samples are joined", first),
            second => Assert.Contains("another format or rate", second)
        );
    }

    [Fact]
    public void Repeated_text_is_joined_or_named_as_late()
    {
        byte[] file = Riff(Format(16), Info("One"), Chunk("data", Samples), Info("Two"));
        Assert.Equal("One; Two", Read(file).Notes.Find("core:author")?.GetString());
        Assert.Empty(warnings);
        Assert.Equal("One", Read(file, pipe: true).Notes.Find("core:author")?.GetString());
        Assert.Contains("too late", Assert.Single(warnings));
    }

    [Fact]
    public void The_receiver_s_figures_in_auxi_are_kept_and_the_rest_is_named()
    {
        static byte[] Time(ushort second) =>
            [.. ((ushort[])[2020, 2, 6, 1, 10, 0, second, 5]).SelectMany(BitConverter.GetBytes)];
        byte[] figures =
        [
            .. ((int[])[7_100_000, 80_000_000, 10_700_000, 40_000, -100]).SelectMany(BitConverter.GetBytes),
        ];
        RecordingNotes notes = WithAuxi([.. Time(0), .. Time(9), .. figures, 1, .. new byte[15], .. "next.wav\0"u8]);

        Assert.Equal(figures, WavAuxi.Body(notes, 8000, 0)[32..52]);
        Assert.Equal(10_700_000, notes.Find("ghclink:wav_auxi")?.GetProperty("if_frequency").GetInt32());
        Assert.Matches(
            "^the stop time.*after the I/Q offset.*'next.wav'$",
            string.Join(' ', WavNotes.LostInWav(notes))
        );
        Assert.Empty(WithAuxi(WavAuxi.Body(notes, 8000, Samples.Length / 4)).Lost);
    }

    [Theory]
    [InlineData("utf-16", "01-02-2020 10:00:00", "2020-02-01T10:00:00.000Z", "besides frequency and time")]
    [InlineData("utf-8", "noon", null, "including any time")]
    public void XML_in_auxi_gives_its_time_or_names_it_as_lost(string encoding, string given, string? time, string lost)
    {
        string xml = $"""<?xml version="1.0"?><Definition RadioCenterFreq="7100000" CurrentTimeUTC="{given}"/>""";
        RecordingNotes notes = WithAuxi(Encoding.GetEncoding(encoding).GetBytes(xml));
        Assert.Equal(7.1e6, notes.Find("core:frequency")?.GetDouble());
        Assert.Equal(time, notes.Find("core:datetime")?.GetString());
        Assert.EndsWith(lost, Assert.Single(notes.Lost));
    }

    [Fact]
    public void A_frequency_of_zero_is_named_since_auxi_takes_it_for_none() =>
        Assert.Equal(
            ["core:frequency"],
            WavNotes.LostInWav(new RecordingNotes { Captures = [new(0, null, [NoteField.Of("core:frequency", 0)])] })
        );

    private static byte[] Info(string author) =>
        Chunk("LIST", [.. "INFO"u8, .. Chunk("IART", Encoding.UTF8.GetBytes(author + '\0'))]);

    private RecordingNotes WithAuxi(byte[] body) =>
        Read(Riff(Format(16), Chunk("auxi", body), Chunk("data", Samples))).Notes;

    private (byte[] Bytes, RecordingNotes Notes) Read(byte[] file, bool pipe = false)
    {
        using var wav = new WavReader(pipe ? new Trickle(new(file)) : new MemoryStream(file), "a", warnings.Add);
        using var read = new MemoryStream();
        wav.CopyTo(read);
        return (read.ToArray(), wav.Notes);
    }

    /// <summary>A pipe whose reads are too short to hold a chunk's name.</summary>
    private sealed class Trickle(MemoryStream file) : ReadOnlyStream(file)
    {
        public override int Read(Span<byte> buffer) => file.Read(buffer[..Math.Min(3, buffer.Length)]);
    }
}
