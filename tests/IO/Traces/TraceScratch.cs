using GhcLink.Channel;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>A folder with h.cf32, whose gains the other formats must give too.</summary>
public abstract class TraceScratch : Scratch
{
    /// <summary>More than a model reads at once.</summary>
    protected const int Frames = 9000;

    protected TraceScratch() => Save("h.cf32", Plain.AsBytes(Parts));

    /// <summary>Of four antennas: re, im, re, im, ...</summary>
    protected static float[] Parts { get; } =
        [
            .. Plain
                .Gaussians(new Random(1), 4 * Frames)
                .SelectMany(gain => (float[])[(float)gain.Real, (float)gain.Imaginary]),
        ];

    protected List<string> Warnings { get; } = [];

    /// <summary>Reads from the last frame back, so that no piece follows the one before it.</summary>
    protected static float[] PartsOf(ChannelTrace trace, int antennas)
    {
        IFadingModel model = trace.CreateModel();
        (float[] parts, Complex[] gains) = (new float[2 * antennas * trace.Frames], new Complex[antennas]);
        for (long frame = trace.Frames - 1, at = parts.Length; frame >= 0; frame--)
        {
            model.Sample(frame, gains);
            for (int antenna = antennas - 1; antenna >= 0; antenna--)
            {
                (parts[--at], parts[--at]) = ((float)gains[antenna].Imaginary, (float)gains[antenna].Real);
            }
        }

        return parts;
    }

    protected ChannelTrace Open(string name, int antennas = 4) => ChannelTrace.Open(In(name), antennas, Warnings.Add);

    protected void AssertSameAsCf32(string name, params string[] warnings)
    {
        Warnings.Clear();
        ChannelTrace trace = Open(name);
        Assert.True(Parts.SequenceEqual(PartsOf(trace, 4)), $"{name} has other gains.");
        Assert.Equal(ChannelTrace.Open(In("h.cf32"), 4).Hash, trace.Hash);
        AssertWarned(warnings);
    }

    protected void AssertWarned(params string[] expected) =>
        Assert.True(
            expected.Length == Warnings.Count
                && expected.Zip(Warnings).All(pair => pair.Second.Contains(pair.First, StringComparison.Ordinal)),
            $"Expected [{string.Join(" | ", expected)}], and got [{string.Join(" | ", Warnings)}]"
        );

    protected void AssertRefused(string name, string message, int antennas = 4)
    {
        string refusal = Assert.Throws<InvalidInputException>(() => Open(name, antennas)).Message;
        Assert.StartsWith(Folder, refusal);
        Assert.Contains(message, refusal);
    }

    /// <summary>Runs a script in which h is the gains, by frame and antenna, and p their parts.</summary>
    protected async Task NumPy(string script)
    {
        Repo.Need((await Shell($"{LibZmq.Python} -c 'import numpy'")).ExitCode == 0, "python3-numpy");
        const string Start = """
            import numpy as np
            h = np.fromfile('h.cf32', '<c8').reshape(-1, 4)
            p = np.stack([h.real, h.imag], -1)

            """;
        (await Finish(StartProgram(LibZmq.Python, ["-c", Start + script]))).Succeeded();
    }

    protected void SaveSigMF(string stem, byte[] data, string datatype = "cf32_le", int channels = 4, string more = "")
    {
        Save(stem + ".sigmf-data", data);
        Save(
            stem + ".sigmf-meta",
            $$"""{ "global": { {{more}} "core:datatype": "{{datatype}}", "core:num_channels": {{channels}} } }"""
        );
    }
}
