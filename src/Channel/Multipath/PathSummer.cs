using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>Sums every input's delayed copies, each through its own moving gain, onto the outputs.</summary>
internal sealed class PathSummer
{
    /// <summary>So many samples of a history and of two outputs stay in the first-level cache.</summary>
    public const int MaxSamples = 1024;

    private readonly PathDelay[] delays;

    /// <summary>One for each input.</summary>
    private readonly PathHistory[] histories;

    /// <param name="delaySamples">One for each path.</param>
    /// <param name="inputs">The transmit antennas.</param>
    /// <param name="movesUpTo">If the delays move, the longest that any can be.</param>
    public PathSummer(double[] delaySamples, int inputs, double? movesUpTo = null)
    {
        bool fractional = movesUpTo is not null || !delaySamples.All(PathDelay.IsWhole);
        Latency = fractional ? PathDelay.Latency : 0;
        delays = Array.ConvertAll(delaySamples, delay => PathDelay.Of(delay + Latency));
        Memory =
            Latency
            + (
                movesUpTo is double longest
                    ? (int)longest + Latency + PathDelay.Taps
                    : delays.Max(delay => delay.WholeLag)
            );
        histories = [.. Enumerable.Range(0, inputs).Select(_ => new PathHistory(Memory, fractional, MaxSamples))];
    }

    public int Latency { get; }

    /// <summary>For how many samples an input goes on showing in the output.</summary>
    public int Memory { get; }

    /// <summary>How to read a delay that moves.</summary>
    public PathDelay Near(double delaySamples) => PathDelay.Near(delaySamples + Latency);

    public void Move(double[] delaySamples)
    {
        for (int path = 0; path < delays.Length; path++)
        {
            delays[path] = Near(delaySamples[path]);
        }
    }

    /// <summary>Leaves silence before the next samples.</summary>
    public void Clear() => Array.ForEach(histories, history => history.Clear());

    /// <summary>Makes a part of each input the current samples, with zeros for what lies past its end.</summary>
    public void Append(IqBuffer input, int start, int count)
    {
        int first = Math.Min(start, input.Length),
            known = Math.Min(count, input.Length - first);
        for (int stream = 0; stream < histories.Length; stream++)
        {
            histories[stream].Append(input[stream].Slice(first, known), count - known);
        }
    }

    /// <param name="gains">By path, then output, then input.</param>
    /// <param name="along">The first sample's place in the ramps.</param>
    /// <param name="offset">Its place among the histories' current samples.</param>
    /// <param name="output">A stream for each output.</param>
    /// <param name="start">Its place there.</param>
    /// <param name="length">How many samples.</param>
    public void Add(ReadOnlySpan<GainRamp> gains, int along, int offset, IqBuffer output, int start, int length) =>
        Add(delays, gains, along, offset, output, start, length);

    /// <summary>The same for other paths than its own.</summary>
    public void Add(
        ReadOnlySpan<PathDelay> paths,
        ReadOnlySpan<GainRamp> gains,
        int along,
        int offset,
        IqBuffer output,
        int start,
        int length
    )
    {
        int inputs = histories.Length,
            outputs = output.Streams;
        for (int first = 0; first < outputs; first += 2)
        {
            int second = Math.Min(first + 1, outputs - 1);
            IqSpan a = output[first].Slice(start, length),
                b = second > first ? output[second].Slice(start, length) : default;
            for (int stream = 0; stream < inputs; stream++)
            {
                for (int path = 0; path < paths.Length; path++)
                {
                    GainRamp toA = gains[(path * outputs + first) * inputs + stream],
                        toB = gains[(path * outputs + second) * inputs + stream];
                    var kernel = new PathKernel(histories[stream], paths[path], offset, along, toA, a, toB, b);
                    Simd.Run(ref kernel, length);
                }
            }
        }
    }
}
