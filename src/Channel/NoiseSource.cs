using System.Runtime.InteropServices;
using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>White Gaussian noise, the z of eq. (1), that depends only on the seed and the frame's number.</summary>
public sealed class NoiseSource(ulong seed) : IStatelessStage<Frame>
{
    private FrameNumbers numbers;

    /// <summary>
    /// Adds noise of <see cref="Frame.NoiseVariance"/> to every receive antenna. Several of these stages in one
    /// chain add independent noise, even if they share a seed.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame's variance or number was never set.</exception>
    public void Process(Frame item)
    {
        Require.State(
            item.Has(FrameParts.NoiseVariance),
            "Frame.NoiseVariance is not set. Set it to 1 / SNR, or to 0 for no noise, or take frames from a "
                + "FrameSource."
        );
        Require.State(
            item.Source is null || !item.HasMetReceiver,
            "Put the NoiseSource before the Receiver, which has decided already."
        );
        item.CheckOrder(item.Has(FrameParts.Received), "Put an AntennaMixer before the NoiseSource.");
        item.Mark(FrameParts.Noise | FrameParts.Received);
        double variance = Require.Within(item.Buffers.NoiseVariance, 0, float.MaxValue, nameof(item.NoiseVariance));

        // OFDM's SNR is that of a subcarrier, and the noise fills the unused ones too.
        variance *= item.Shape.Ofdm is OfdmFormat format ? (double)format.FftSize / format.Subcarriers : 1;
        long frame = numbers.Of(item);
        int use = CollectionsMarshal.GetValueRefOrAddDefault(item.NoiseSeeds, seed, out _)++;
        for (int antenna = 0; antenna < item.Shape.ReceiveAntennas; antenna++)
        {
            Add(frame, use + (antenna << 16), variance, item.Buffers.Received[antenna]);
        }
    }

    /// <summary>
    /// Adds one frame's noise, CN(0, <paramref name="variance"/>), to the samples. The same seed and frame always give
    /// the same noise, so inside a link use a seed other than the link's.
    /// </summary>
    public void Add(long frame, double variance, IqSpan samples) => Add(frame, 0, variance, samples);

    private void Add(long frame, int stream, double variance, IqSpan samples) =>
        Gaussian.Add(
            new RandomKey(seed, Draw.Noise, frame, stream),
            Require.Within(variance, 0, float.MaxValue),
            samples
        );
}
