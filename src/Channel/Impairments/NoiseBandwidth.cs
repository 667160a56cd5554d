namespace GhcLink.Channel;

/// <summary>
/// Takes an SNR as stated in a part of the sampled band. The noise stays white, so each sample has more of it.
/// </summary>
public sealed class NoiseBandwidth : IStatelessStage<Frame>
{
    /// <summary>The narrowest bandwidth, as a share of the sample rate.</summary>
    public const double MinShare = 1e-8;

    /// <summary>A bandwidth of up to the sample rate.</summary>
    public NoiseBandwidth(double bandwidthHz, double sampleRate)
    {
        Require.Within(sampleRate, double.Epsilon, double.MaxValue);
        Scale = sampleRate / Require.Within(bandwidthHz, sampleRate * MinShare, sampleRate);
    }

    /// <summary>The noise variance of a sample, over the noise power within the bandwidth.</summary>
    public double Scale { get; }

    /// <summary>Scales <see cref="Frame.NoiseVariance"/>, for the <see cref="NoiseSource"/> that follows.</summary>
    public void Process(Frame item)
    {
        item.CheckOrder(item.NoiseSeeds.Count == 0, "Put the NoiseBandwidth before the NoiseSource.");

        // A variance that was never set must stay so, for the NoiseSource to report.
        if (item.Has(FrameParts.NoiseVariance))
        {
            item.Mark(FrameParts.Noise).Buffers.NoiseVariance *= Scale;
        }
    }
}
