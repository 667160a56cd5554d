namespace GhcLink;

/// <summary>A slot's precoders written out for every subcarrier, so that no kernel needs to know of subbands.</summary>
internal sealed class SubcarrierWeights(OfdmFormat format, int antennas)
{
    private readonly IqBuffer weights = new(format.Subcarriers, 2 * antennas);

    /// <summary>The weights of Alamouti stream 0 or 1 on an antenna, with the code's 1 / sqrt(2).</summary>
    public ReadOnlyIqSpan this[int antenna, int stream] => weights[2 * antenna + stream];

    public void Fill(Frame frame)
    {
        bool plain = frame.NamedCodebook.IsPlain;
        int width = frame.Shape.PointsInSubband * OfdmFormat.BlockSubcarriers;
        for (int subband = 0; subband < frame.Shape.Subbands; subband++)
        {
            Precoder precoder = frame.Precoders.Weights(subband);
            for (int row = 0; row < weights.Streams; row++)
            {
                Complex weight = plain ? 1 - row : precoder[row / 2, row % 2] * Math.Sqrt(0.5);
                IqSpan part = weights[row][(subband * width)..Math.Min(weights.Length, (subband + 1) * width)];
                part.I.Fill((float)weight.Real);
                part.Q.Fill((float)weight.Imaginary);
            }
        }
    }
}
