using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>White Gaussian noise, the z of eq. (1), that depends only on the seed and the frame's number.</summary>
public sealed class NoiseSource(ulong seed) : IStage<Frame>
{
    /// <summary>Adds noise of <see cref="Frame.NoiseVariance"/> to <see cref="Frame.Received"/>.</summary>
    public void Process(Frame item) => Add(item.Index, item.NoiseVariance, item.Received);

    /// <summary>Adds one frame's noise, CN(0, <paramref name="variance"/>), to the samples.</summary>
    public void Add(long frame, double variance, IqSpan samples) =>
        Gaussian.Add(new RandomKey(seed, Draw.Noise, frame), Require.Within(variance, 0, float.MaxValue), samples);
}
