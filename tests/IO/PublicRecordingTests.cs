using System.Runtime.InteropServices;

namespace GhcLink.Tests.IO;

/// <summary>Files that other people's tools wrote, with sox as the independent reader.</summary>
public sealed class PublicRecordingTests : Scratch
{
    [SkippableTheory]
    [
        InlineData("raw/homematic.complex32s", "-t s16 -r 8k -c 2", 117_396),
        InlineData("raw/ook_overshoot.complex16s", "-t s8 -r 8k -c 2", 311_736)
    ]
    [
        InlineData("raw/rtlsdr_868.625M_2M4_issue48.cu8", "-t u8 -r 8k -c 2", 102_400),
        InlineData("raw/modes1.bin", "-t u8 -r 8k -c 2", 356_868)
    ]
    [InlineData("wav/dfmIQ.first200044.wav", "", 100_000), InlineData("wav/test-8000Hz-le-2ch-1byteu.wav", "", 800)]
    [
        InlineData("wav/test-44100Hz-2ch-32bit-float-le.wav", "", 441),
        InlineData("wav/test-44100Hz-2ch-32bit-float-be.wav", "", 441)
    ]
    [
        InlineData("wav/test-48000Hz-2ch-64bit-float-le-wavex.wav", "", 480),
        InlineData("wav/kiwisdr-77500Hz-iq.first99588.wav", "", 48 * 512)
    ]
    public async Task It_reads_what_sox_reads(string name, string soxFormat, int count)
    {
        string path = Repo.Shared($"recordings/{name}");
        (await Shell($"{Repo.Program("sox")} {soxFormat} '{path}' -t f32 sox.cf32")).Succeeded();
        Complex[] ours = IqReaderTests.ReadAll(path, name.EndsWith(".bin", StringComparison.Ordinal) ? "cu8" : null),
            theirs = IqReaderTests.ReadAll(In("sox.cf32"));

        // sox centres unsigned bytes on 128, and stops after KiwiSDR's first chunk.
        Complex offset = soxFormat.Contains("u8") ? new Complex(1, 1) / 256 : 0;
        Assert.Equal((count, name.Contains("kiwi") ? 512 : count), (ours.Length, theirs.Length));
        Plain.AssertClose([.. theirs.Select(sample => sample + offset)], ours[..theirs.Length], 1e-6);
    }

    [SkippableTheory]
    [InlineData("raw/psk_gen_noisy.complex"), InlineData("sigmf/0x0.sigmf-data"), InlineData("sigmf/0x1.sigmf-data")]
    public void Float_recordings_are_read_exactly(string name)
    {
        string path = Repo.Shared($"recordings/{name}");
        float[] stored = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(path)).ToArray();
        Assert.Equal(stored.Chunk(2).Select(pair => new Complex(pair[0], pair[1])), IqReaderTests.ReadAll(path));
    }

    [SkippableTheory]
    [InlineData("raw/modes1.bin", "add format")]
    [
        InlineData("sigmf/libsigmf-example.sigmf-meta", "metadata_only"),
        InlineData("sigmf/iridium-generated.sigmf-meta", "is missing")
    ]
    [
        InlineData("sigmf/sdrangel-pluto.sigmf-meta", "is missing"),
        InlineData("wav/test-8000Hz-le-3ch-5S-24bit-inconsistent.wav", "contradicts")
    ]
    public void The_rest_are_refused_for_a_true_reason(string name, string reason)
    {
        string path = Repo.Shared($"recordings/{name}");
        Assert.Contains(reason, Assert.Throws<InvalidInputException>(() => IqReaderTests.ReadAll(path)).Message);
    }

    [SkippableTheory]
    [
        InlineData("test-44100Hz-le-1ch-4bytes-rf64.wav"),
        InlineData("test-44100Hz-le-1ch-4bytes-early-eof.wav"),
        InlineData("test-44100Hz-2ch-32bit-float-be.wav")
    ]
    public async Task As_audio_they_cross_a_clean_link_unchanged(string name)
    {
        string path = Repo.Shared($"recordings/wav/{name}"),
            sox = Repo.Program("sox");
        await Json($"run --snr 100 --rate max --audio-in {path} --audio-out out.wav");
        (await Shell($"{sox} '{path}' a.s32 && {sox} out.wav b.s32 && test -s a.s32 && cmp a.s32 b.s32")).Succeeded();
    }

    [SkippableFact]
    public async Task What_the_tool_writes_passes_the_SigMF_schema_and_opens_in_sox()
    {
        string schema = Repo.Shared("recordings/sigmf/sigmf-schema-v1.2.6.json"),
            sox = Repo.Program("sox");
        Repo.Need((await Shell("/usr/bin/python3 -c 'import jsonschema'")).ExitCode == 0, "python3-jsonschema");
        await Json(
            "run --frames 200 --rate max --tap tx=tx.sigmf-meta --tap symbols=s.sigmf --tap rx=rx.wav --tap tx=tx.wav"
        );
        await Json("channel --input tx.wav --output c.sigmf-data --output-format cs16");
        await Json($"channel --input {Repo.Shared("recordings/sigmf/0x0.sigmf-meta")} --output carried.sigmf-meta");
        (
            await Shell(
                $"tar xf s.sigmf && for f in tx s/s c carried; do /usr/bin/python3 -m jsonschema -i $f.sigmf-meta '{schema}' || exit; done"
            )
        ).Succeeded();
        Assert.Equal(
            "204800\n204800\n8\n",
            (await Shell($"{sox} --i -s rx.wav tx.wav && {sox} --i -c tx.wav && {sox} rx.wav -n")).Succeeded().Output
        );
    }
}
