using System.Runtime.InteropServices;
using GhcLink.IO;
using static GhcLink.Tests.Signals;

namespace GhcLink.Tests.IO;

public sealed class RealAudioTests : Scratch
{
    private const string Clean = "--fading none --snr 300";

    [Theory, InlineData(0.0025), InlineData(0.02), InlineData(0.25), InlineData(0.4975)]
    public void A_cosine_reads_as_its_positive_frequency_in_place_and_with_its_power(double tone)
    {
        Complex[] expected = Tone(tone, 20_000);
        Complex[] read = IqReaderTests.ReadAll(Save("a.rf32", Plain.AsBytes([.. expected.Select(x => (float)x.Real)])));
        Assert.Equal(expected.Length, read.Length);
        Assert.InRange(
            expected.Zip(read, (x, y) => (x - y * Math.Sqrt(2)).Magnitude).Skip(511).SkipLast(511).Max(),
            0,
            2 * 3.2e-4
        );
    }

    [Theory, InlineData(0), InlineData(1), InlineData(510), InlineData(511), InlineData(9000)]
    public void Any_length_reads_whole_and_the_same_in_any_blocks(int length)
    {
        string path = Save("a.rs16", Plain.Bytes(2 * length));
        using IqReader reader = IqReader.Open(path);
        var buffer = new IqBuffer(7);
        List<Complex> pieces = [];
        while (reader.Read(buffer) is > 0 and int count)
        {
            pieces.AddRange(buffer[0][..count].ToArray());
        }

        Assert.Equal(length, pieces.Count);
        Assert.Equal(IqReaderTests.ReadAll(path), pieces);
    }

    [SkippableTheory, InlineData(8, 1, ""), InlineData(16, 1, ""), InlineData(16, 2, "--format audio")]
    [Trait("Speed", "Slow")]
    public async Task Audio_from_sox_comes_back_as_it_was_through_WAV_and_SigMF(int bits, int channels, string format)
    {
        string sox = Repo.Program("sox");
        (
            await Shell($"{sox} -R -D -n -r 8000 -b {bits} -c {channels} in.wav synth 1 pinknoise sine 440 vol 0.4")
        ).Succeeded();
        await Json($"channel --input in.wav {format} --output mid.sigmf-meta {Clean}");
        await Json($"channel --input mid --output out.wav {Clean}");
        (
            await Shell(
                $"{sox} -D in.wav -t s32 a.raw remix 1{(channels == 2 ? "v1,2v1" : "")} && {sox} out.wav -t s32 b.raw && cmp a.raw b.raw"
            )
        ).Succeeded();
        Assert.Equal($"1\n{bits}\n", (await Shell($"{sox} --i -c out.wav; {sox} --i -b out.wav")).Output);
    }

    /// <summary>Real noise spans half the rate, so 1 kHz holds a quarter of it at 8 kHz.</summary>
    [Theory, InlineData("--snr 10", 0.05), InlineData("--snr 10 --sample-rate 8k --noise-bandwidth 1k", 0.2)]
    [InlineData("--snr 300 --dc-offset -20dBc", 0.005)]
    public async Task Noise_and_DC_on_audio_have_their_power_in_its_real_samples(string options, double noisePower)
    {
        const int Length = 100_000;
        float[] sent = [.. Tone(0.1, Length).Select(x => (float)x.Real)];
        Save("a.rf32", Plain.AsBytes(sent));
        var summary = await Json(
            $"channel --input a.rf32 --output b.raw --fading none --reference-power 0.5 {options}"
        );
        float[] received = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(In("b.raw"))).ToArray();
        Assert.Equal(-3.01, summary.GetProperty("input_power_db").GetDouble(), 0.01);
        Plain.AssertRatio(
            noisePower,
            sent.Zip(received, (x, y) => Math.Pow(x - y, 2)).Average(),
            4 * Math.Sqrt(2.0 / Length)
        );
    }
}
