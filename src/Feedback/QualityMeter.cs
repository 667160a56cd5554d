namespace GhcLink.Feedback;

/// <summary>The receiver's CQI: the highest that the SNR after combining can carry at a BLER of 0.1.</summary>
internal sealed class QualityMeter
{
    /// <summary>One frame's pilots measure the noise only to about half a decibel, so this many are averaged.</summary>
    public const int Memory = 16;

    private readonly double[] noise = new double[Memory];
    private long nextFrame = -1;

    /// <summary>For the precoder that is being asked for, on the channel that it is expected to meet.</summary>
    public int Cqi(Frame frame, int precoder, ReadOnlySpan<Complex> channel)
    {
        if (frame.Index != nextFrame || frame.PilotCount == 0)
        {
            Array.Fill(noise, frame.NoiseEstimate);
        }

        (noise[frame.Index % Memory], nextFrame) = (frame.NoiseEstimate, frame.Index + 1);
        double sum = 0;
        foreach (double variance in noise)
        {
            sum += variance;
        }

        // A tracked beam is taken to be well aimed. The outer loop makes up for what it misses.
        double gain = frame.Tracking is null
            ? frame.Codebook[precoder].Gain(channel)
            : frame.Tracking.After(frame.Tracking.Applied).Share * channel.Energy();
        return McsThresholds.Of(frame.Block!.Plan.McsTable).CqiFor(gain * Memory / sum);
    }
}
