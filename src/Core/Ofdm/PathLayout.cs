namespace GhcLink;

/// <summary>The delays of a channel's paths, and how each turns the subcarriers.</summary>
internal sealed class PathLayout
{
    private readonly IqBuffer responses;

    public PathLayout(OfdmFormat format, double[] delaySamples)
    {
        DelaySamples = delaySamples;
        responses = new IqBuffer(format.Subcarriers, delaySamples.Length);
        BlockResponses = new Complex[format.ResourceBlocks * Paths];
        for (int path = 0; path < Paths; path++)
        {
            IqSpan response = responses[path];
            for (int k = 0; k < response.Length; k++)
            {
                (double sin, double cos) = double.SinCosPi(
                    -2 * (k - response.Length / 2) * delaySamples[path] / format.FftSize
                );
                response[k] = new Complex(cos, sin);
                if (k % OfdmFormat.BlockSubcarriers == OfdmFormat.BlockSubcarriers / 2)
                {
                    BlockResponses[k / OfdmFormat.BlockSubcarriers * Paths + path] = response[k];
                }
            }
        }
    }

    public double[] DelaySamples { get; }

    public int Paths => DelaySamples.Length;

    /// <summary>At the middle of each resource block; the path's index runs fastest.</summary>
    public Complex[] BlockResponses { get; }

    public ReadOnlyIqSpan Response(int path) => responses[path];
}
