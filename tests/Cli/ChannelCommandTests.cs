using System.Diagnostics;
using System.Text.Json;
using GhcLink.Tests.IO;

namespace GhcLink.Tests.Cli;

public sealed class ChannelCommandTests : Scratch
{
    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_tapped_antennas_through_the_channel_command_are_the_tapped_received_samples()
    {
        await Json(
            "run --frames 100 --rate max --seed 5 --tap tx=tx.sigmf-meta --tap rx=rx.cf32 --tap llr=llr.f32 --metrics m.jsonl"
        );
        await Json("channel --input tx --output again.cf32 --seed 5 --hold");
        Plain.AssertClose(IqReaderTests.ReadAll(In("rx.cf32")), IqReaderTests.ReadAll(In("again.cf32")));
        Assert.Equal(100 * 4096 * sizeof(float), new FileInfo(In("llr.f32")).Length);

        JsonElement meta = JsonElement.Parse(File.ReadAllText(In("tx.sigmf-meta")));
        Assert.Equal(5, meta.GetProperty("global").GetProperty("ghclink:config").GetProperty("seed").GetInt32());
        Assert.Equal(
            Rows("m.jsonl").Select(row => row.GetProperty("precoder").GetInt32()),
            meta.GetProperty("annotations")
                .EnumerateArray()
                .SelectMany(run =>
                    Enumerable.Repeat(
                        run.GetProperty("ghclink:precoder").GetInt32(),
                        run.GetProperty("core:sample_count").GetInt32() / 1024
                    )
                )
        );
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Noise_follows_the_reference_power_and_clipping_is_reported()
    {
        Save("a.cf32", Plain.AsBytes([.. Enumerable.Repeat(0.5f, 2 * 50_000)]));
        Save("b.cf32", Plain.AsBytes([.. Enumerable.Repeat(0.25f, 2 * 20_000)]));
        Outcome outcome = (
            await Ghclink(
                "channel --input b.cf32 --input a.cf32 --output sum.cf32 --fading none --snr 10 --reference-power -20dB"
            )
        ).Succeeded();
        Complex[] sum = IqReaderTests.ReadAll(In("sum.cf32"));
        Assert.Equal(50_000, sum.Length);
        Plain.AssertRatio(
            1e-3,
            sum.Select((y, n) => (y - new Complex(1, 1) * (n < 20_000 ? 0.75 : 0.5)).Power()).Average(),
            0.02
        );
        Assert.Contains("b.cf32: ends after 20000 samples", outcome.Error);

        JsonElement summary = await Json(
            "channel --input a.cf32 --input a.cf32 --input a.cf32 --output loud.cs16 --fading none --snr 100"
        );
        Assert.Equal(50_000, summary.GetProperty("clipped_samples").GetInt32());
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_pipe_that_delivers_part_samples_gives_the_output_of_the_file()
    {
        byte[] samples = Plain.Bytes(4 * 3001);
        await Json($"channel --input {Save("in.cs16", samples)} --output file.cf32");
        Process piped = Start("channel --input - --format cs16 --output pipe.cf32");
        foreach (byte[] piece in samples.Chunk(333))
        {
            await piped.StandardInput.BaseStream.WriteAsync(piece);
            await piped.StandardInput.BaseStream.FlushAsync();
            await Task.Delay(15);
        }

        piped.StandardInput.Close();
        (await Finish(piped)).Succeeded();
        Assert.Equal(8 * 3001, new FileInfo(In("pipe.cf32")).Length);
        Assert.Equal(File.ReadAllBytes(In("file.cf32")), File.ReadAllBytes(In("pipe.cf32")));
    }

    [Fact]
    public async Task Recordings_cut_short_by_a_kill_still_open()
    {
        Process run = Start("run --tap rx=a.wav --tap tx=b.sigmf-meta");
        await Until(() =>
            ((string[])["a.wav", "b.sigmf-data"]).All(name =>
                new FileInfo(In(name)) is { Exists: true, Length: > 200_000 }
            )
        );
        run.Kill();
        await run.WaitForExitAsync();
        Assert.All((string[])["a.wav", "b"], name => Assert.True(IqReaderTests.ReadAll(In(name)).Length > 5000));
    }

    [Theory]
    [InlineData("--output a.cf32 --force", "also an input"), InlineData("--output o.wav", "--sample-rate")]
    [
        InlineData("--output o.cf32 --doppler-hz 5", "--sample-rate"),
        InlineData("--output udp://127.0.0.1:1", "push+tcp"),
        InlineData("", "--output")
    ]
    public async Task Bad_options_are_refused(string options, string word)
    {
        Save("a.cf32", new byte[80]);
        (await Ghclink($"channel --input a.cf32 {options}")).Refused(word);
        Assert.Equal(80, new FileInfo(Assert.Single(Directory.GetFiles(Folder))).Length);
    }
}
