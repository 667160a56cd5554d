namespace GhcLink;

/// <summary>The delays of a channel's paths, and how each turns the subcarriers.</summary>
internal sealed class PathLayout
{
    private readonly IqBuffer[] responses;

    /// <param name="format">The slots.</param>
    /// <param name="delaySamples">One for each path.</param>
    /// <param name="earlier">A layout of as many paths, which lends the responses of those that have not moved.</param>
    public PathLayout(OfdmFormat format, double[] delaySamples, PathLayout? earlier = null)
    {
        const int Block = OfdmFormat.BlockSubcarriers;
        DelaySamples = delaySamples;
        responses = new IqBuffer[Paths];
        BlockResponses = new Complex[format.ResourceBlocks * Paths];
        for (int path = 0; path < Paths; path++)
        {
            responses[path] =
                earlier?.DelaySamples[path] == delaySamples[path]
                    ? earlier.responses[path]
                    : ResponseOf(delaySamples[path], format);
            for (int block = 0; block < format.ResourceBlocks; block++)
            {
                BlockResponses[block * Paths + path] = Response(path)[block * Block + Block / 2];
            }
        }
    }

    /// <summary>If the delays move from slot to slot, the longest that any can be.</summary>
    public double? MovesUpTo { get; init; }

    public double[] DelaySamples { get; }

    public int Paths => DelaySamples.Length;

    /// <summary>At the middle of each resource block; the path's index runs fastest.</summary>
    public Complex[] BlockResponses { get; }

    public ReadOnlyIqSpan Response(int path) => responses[path][0];

    private static IqBuffer ResponseOf(double delaySamples, OfdmFormat format)
    {
        var buffer = new IqBuffer(format.Subcarriers);
        IqSpan response = buffer[0];
        for (int k = 0; k < response.Length; k++)
        {
            (double sin, double cos) = double.SinCosPi(-2 * (k - response.Length / 2) * delaySamples / format.FftSize);
            response[k] = new Complex(cos, sin);
        }

        return buffer;
    }
}
