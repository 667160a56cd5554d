namespace GhcLink.Channel;

/// <summary>Sums every input's delayed copies, each through its own moving gain, onto the outputs.</summary>
internal sealed class MultipathFilter
{
    /// <summary>So many samples of a history and of two outputs stay in the first-level cache.</summary>
    public const int MostSamples = 1024;

    private readonly PathHistory[] histories;
    private readonly PathDelay[] delays;
    private readonly int outputs;

    public MultipathFilter(WidebandSettings settings)
    {
        double[] samples = [.. settings.Profile.Paths.Select(path => path.DelaySeconds * settings.SampleRate)];
        bool fractional = !samples.All(PathDelay.IsWhole);
        Latency = fractional ? PathDelay.Latency : 0;
        delays = Array.ConvertAll(samples, delay => PathDelay.Of(delay + Latency));
        Memory = delays.Max(delay => delay.WholeLag) + Latency;
        histories =
        [
            .. Enumerable.Range(0, settings.Inputs).Select(_ => new PathHistory(Memory, fractional, MostSamples)),
        ];
        (outputs, Gains) = (settings.Outputs, new GainRamps(settings));
    }

    public GainRamps Gains { get; }

    public int Latency { get; }

    /// <summary>For how many samples an input goes on showing in the output.</summary>
    public int Memory { get; }

    /// <summary>
    /// Adds <paramref name="count"/> samples, the first of which is at <paramref name="position"/> in the stream.
    /// </summary>
    public void Add(IqBuffer input, int inputStart, int count, IqBuffer output, int start, long position)
    {
        for (int stream = 0; stream < histories.Length; stream++)
        {
            histories[stream].Append(input[stream].Slice(inputStart, count));
        }

        for (int done = 0, length; done < count; done += length)
        {
            int along = Gains.Reach(position + done);
            length = Math.Min(count - done, Gains.Length - along);
            for (int first = 0; first < outputs; first += 2)
            {
                int second = Math.Min(first + 1, outputs - 1);
                IqSpan a = output[first].Slice(start + done, length),
                    b = second > first ? output[second].Slice(start + done, length) : default;
                for (int stream = 0, inputs = histories.Length; stream < inputs; stream++)
                {
                    for (int path = 0; path < delays.Length; path++)
                    {
                        ReadOnlySpan<GainRamp> gains = Gains[path];
                        GainRamp toA = gains[first * inputs + stream],
                            toB = gains[second * inputs + stream];
                        PathKernel.Add(histories[stream], delays[path], done, along, toA, a, toB, b);
                    }
                }
            }
        }
    }
}
