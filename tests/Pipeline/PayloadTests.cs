using System.IO.Pipelines;
using GhcLink.IO;
using GhcLink.Pipeline;
using NAudio.Wave;

namespace GhcLink.Tests.Pipeline;

public sealed class PayloadTests : Scratch
{
    private static readonly LinkSettings Clean = new() { SnrDb = 100 };

    [Theory, InlineData(0), InlineData(1), InlineData(508), InlineData(511), InlineData(513), InlineData(1_000_003)]
    public async Task Any_length_crosses_a_clean_link_unchanged(int length)
    {
        byte[] data = Plain.Bytes(length);
        foreach (
            LinkSettings settings in (LinkSettings[])
                [Clean, Clean with { Qam = 64, FrameSymbols = 206, Csi = CsiMode.Pilots }]
        )
        {
            using var output = new MemoryStream();
            LinkStatus summary = await new Link(settings)
                .Carry(new MemoryStream(data), output)
                .Schedule(50, now => now with { Qam = 4 })
                .RunAsync();
            Assert.Equal(data, output.ToArray());
            Assert.Equal(
                (LinkState.InputEnded, length, 0),
                (summary.State, summary.PayloadBytes, summary.DamagedFrames)
            );
        }
    }

    [Fact]
    public async Task Damaged_frames_are_delivered_as_received_and_counted()
    {
        const int Capacity = 508,
            Frames = 2000;
        using var output = new MemoryStream();
        var link = new Link(new() { SnrDb = 18 }).Carry(new MemoryStream(new byte[Capacity * Frames]), output);
        List<FrameMetrics> rows = await link.MetricsAsync();

        Assert.All(rows, row => Assert.Equal(row.BitErrors == 0, row.CrcOk));
        Assert.Equal(rows.Count(row => row.BitErrors > 0), link.Status.DamagedFrames);
        Plain.AssertRatio(
            link.Status.Ber.Errors * Capacity / 512.0,
            output.ToArray().Sum(value => byte.PopCount(value)),
            0.005
        );

        // Unscrambled zeros would all be inner points, 7 dB down.
        Assert.Equal(0, link.Status.TxPowerDb, 0.02);
    }

    [Fact]
    public async Task Frames_do_not_depend_on_how_a_pipe_delivers_and_a_stop_does_not_wait_for_it()
    {
        byte[] data = Plain.Bytes(508 * 20);
        var pipe = new Pipe();
        var link = new Link(new() { SnrDb = 10 }).Carry(pipe.Reader.AsStream());
        Task<List<FrameMetrics>> piped = link.MetricsAsync();
        foreach (byte[] piece in data.Chunk(301))
        {
            await pipe.Writer.WriteAsync(piece);
            await Task.Delay(1);
        }

        await Until(() => link.Status.Frames == 20);
        link.Stop();
        Assert.Equal(await new Link(new() { SnrDb = 10 }).Carry(new MemoryStream(data)).MetricsAsync(), await piped);
    }

    [Fact]
    public void A_frame_too_small_for_a_CRC_is_refused() =>
        Assert.Equal(
            "--frame-symbols",
            Assert.Throws<InvalidInputException>(() => new Link(new() { FrameSymbols = 8 }).Carry(Stream.Null)).Place
        );

    [SkippableFact]
    public async Task Pipes_carry_a_payload_in_and_out()
    {
        Repo.NeedLinux();
        Save("in.bin", Plain.Bytes(3_000_000));
        (
            await Shell($"cat in.bin | {ToolCommand} run --snr 100 --rate max --input - --output - | cmp - in.bin")
        ).Succeeded();
    }

    [
        Theory,
        InlineData(8, 1, false),
        InlineData(16, 2, false),
        InlineData(24, 3, false),
        InlineData(32, 2, true),
        InlineData(64, 1, true)
    ]
    [Trait("Speed", "Slow")]
    public async Task A_WAV_s_samples_cross_unchanged_and_stay_playable_when_damaged(
        int bits,
        int channels,
        bool isFloat
    )
    {
        const int Samples = 20_001;
        byte[] samples = Plain.Bytes(Samples * channels * bits / 8);
        for (int top = bits / 8 - 1; isFloat && top < samples.Length; top += bits / 8)
        {
            samples[top] &= 0xBE;
        }

        Save("in.wav", Wavs.Riff(Wavs.Format(bits, channels, isFloat), Wavs.Chunk("data", samples)));
        await Json("run --snr 100 --rate max --audio-in in.wav --audio-out clean.wav");
        await Json("run --snr 5 --rate max --audio-in in.wav --audio-out noisy.wav");

        using WaveFileReader clean = new(In("clean.wav")),
            noisy = new(In("noisy.wav"));
        var read = new byte[clean.Length];
        clean.ReadExactly(read);
        Assert.Equal(samples, read);
        Assert.Equal(
            (8000, channels, bits, Samples),
            (noisy.WaveFormat.SampleRate, noisy.WaveFormat.Channels, noisy.WaveFormat.BitsPerSample, noisy.SampleCount)
        );
        var heard = new float[Samples * channels];
        Assert.Equal(heard.Length, noisy.ToSampleProvider().Read(heard));
        Assert.All(heard, value => Assert.InRange(value, -1, 1));
    }

    [SkippableFact]
    public async Task Audio_on_standard_output_is_recognised_by_a_player()
    {
        string sox = Repo.Program("sox");
        byte[] samples = Plain.Bytes(4000);
        Save("in.wav", Wavs.Riff(Wavs.Format(16), Wavs.Chunk("data", samples)));
        (await Shell($"{ToolCommand} run --snr 100 --audio-in in.wav --audio-out - | {sox} - heard.s16")).Succeeded();
        Assert.Equal(samples, File.ReadAllBytes(In("heard.s16")));
    }

    [Fact]
    public void The_sample_provider_gives_back_16_bit_audio_exactly_over_a_clean_link()
    {
        byte[] pcm = Plain.Bytes(4 * 5001);
        ISampleProvider Source() =>
            new RawSourceWaveStream(new MemoryStream(pcm), new WaveFormat(8000, 2)).ToSampleProvider();
        float[] expected = new float[2 * 5001],
            heard = new float[expected.Length + 10];
        Source().Read(expected);

        var link = new LinkSampleProvider(Source(), Clean);
        Assert.Equal(expected.Length, link.Read(heard.AsSpan(0, 77)) + link.Read(heard.AsSpan(77)));
        Assert.Equal(expected, heard[..^10]);
        Assert.Equal((40, 0, 0), (link.Frames, link.DamagedFrames, link.Read(heard)));
    }
}
