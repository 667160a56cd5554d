namespace GhcLink;

/// <summary>A slot's precoders written out for every subcarrier, so that no kernel needs to know of subbands.</summary>
internal sealed class SubcarrierWeights(OfdmFormat format, int antennas)
{
    private IqBuffer weights = new(format.Subcarriers, antennas);

    public int Beams { get; private set; }

    /// <summary>The weights of a beam on an antenna, with the beam's share of the power.</summary>
    public ReadOnlyIqSpan this[int antenna, int beam] => weights[beam * antennas + antenna];

    public void Fill(Frame frame)
    {
        Beams = frame.Scheme.Beams;
        weights = weights.Streams < Beams * antennas ? new(format.Subcarriers, Beams * antennas) : weights;
        bool plain = frame.NamedCodebook.IsPlain;
        double share = Math.Sqrt(1.0 / Beams);
        int width = frame.Shape.PointsInSubband * OfdmFormat.BlockSubcarriers;
        for (int subband = 0; subband < frame.Shape.Subbands; subband++)
        {
            Precoder precoder = frame.Precoders.Weights(subband);
            for (int row = 0; row < Beams * antennas; row++)
            {
                Complex weight = plain ? 1 - row : precoder[row % antennas, row / antennas] * share;
                IqSpan part = weights[row][(subband * width)..Math.Min(weights.Length, (subband + 1) * width)];
                part.I.Fill((float)weight.Real);
                part.Q.Fill((float)weight.Imaginary);
            }
        }
    }
}
