namespace GhcLink.Feedback;

/// <summary>The receiver's CQI: the highest that the SNR after combining can carry at a BLER of 0.1.</summary>
internal sealed class CqiEstimator
{
    /// <summary>One frame's pilots measure the noise only to about half a decibel, so this many are averaged.</summary>
    public const int Memory = 16;

    private readonly double[] noise = new double[Memory];
    private long nextFrame = -1;

    /// <summary>For the frame's own precoders and true channel.</summary>
    public static int TrueCqi(Frame frame, int table) =>
        Cqi(frame, table, frame.SubbandIndices, frame.Buffers.Channel, frame.Buffers.NoiseVariance);

    /// <summary>For the precoders that are being asked for, on the channel that they are expected to meet.</summary>
    public int Cqi(Frame frame, ReadOnlySpan<int> precoders, ReadOnlySpan<Complex> channel)
    {
        if (frame.Index != nextFrame || !frame.Shape.EstimatesChannel)
        {
            Array.Fill(noise, frame.NoiseEstimate);
        }

        noise[frame.Index % Memory] = frame.NoiseEstimate;
        nextFrame = frame.Index + 1;
        return Cqi(frame, frame.Block!.Plan.McsTable, precoders, channel, noise.Sum() / Memory);
    }

    private static int Cqi(
        Frame frame,
        int table,
        ReadOnlySpan<int> precoders,
        ReadOnlySpan<Complex> channel,
        double noiseVariance
    )
    {
        Span<double> snrs = stackalloc double[frame.Shape.Points];
        int length = channel.Length / snrs.Length;
        for (int point = 0; point < snrs.Length; point++)
        {
            int subband = point / frame.Shape.PointsInSubband;
            ReadOnlySpan<Complex> here = channel.Slice(point * length, length);
            snrs[point] = Gain(frame, subband, precoders[subband], here) / noiseVariance;
        }

        return McsThresholds.Of(table).CqiFor(snrs);
    }

    /// <summary>
    /// A tracked beam is taken to be aimed at a subband of one channel, and to hold still over one of several. The
    /// outer loop makes up for what that misses.
    /// </summary>
    private static double Gain(Frame frame, int subband, int precoder, ReadOnlySpan<Complex> channel) =>
        !frame.Precoders.IsTracking ? frame.NamedCodebook[precoder].Gain(channel)
        : frame.Shape.PointsInSubband > 1 ? frame.Precoders.Weights(subband).Gain(channel)
        : frame.Precoders.Tracking(subband).After(frame.SubbandIndices[subband]).Share * channel.Energy();
}
