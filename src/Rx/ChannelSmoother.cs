using GhcLink.Learning;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Makes better estimates than one frame's pilots give, to go just before a <see cref="Receiver"/>. It learns what the
/// earlier frames say of this one, and weighs that against the pilots. It also measures a carrier offset, for the
/// receiver to undo. Where the past says nothing, as after a phase jump, the pilots stand alone.
/// </summary>
public sealed class ChannelSmoother : IStage<Frame>
{
    /// <summary>A prediction error of this many times the expected energy is taken for a jump.</summary>
    private const double JumpRatio = 3;

    private readonly ChannelEstimator estimator = new();
    private readonly CarrierTracker carrier = new();

    /// <summary>Made when first needed, since a link with pilots always has this stage.</summary>
    private LinearPredictor? predictor;
    private long nextFrame;

    /// <summary>The frames that it adds to the memory of a feedback loop.</summary>
    public static int Memory => LinearPredictor.Memory(1) + 1 + CarrierTracker.Memory;

    /// <summary>While false it leaves frames alone, and forgets. It may be changed between frames.</summary>
    public bool Enabled { get; set; } = true;

    /// <summary>
    /// Fills the frame's estimates and <see cref="Frame.CarrierEstimate"/>. A gap in the frame numbers starts it
    /// afresh.
    /// </summary>
    /// <exception cref="InvalidOperationException">The frame has no pilots.</exception>
    public void Process(Frame item)
    {
        if (!Enabled)
        {
            return;
        }

        item.CheckWaveform(ofdm: false, "the OfdmReceiver smooths over frequency instead");
        item.CheckPilots(precoded: false, "leave the ChannelSmoother out");
        Require.State(item.PilotCount != 0, "A ChannelSmoother needs pilots; without them the channel is known.");
        item.CheckOrder(!item.Has(FrameParts.DecidedBits), "Put the ChannelSmoother before the Receiver.");
        estimator.Process(item);
        bool follows = item.Index == nextFrame;

        // The carrier estimate depends on the MCS of the data, so it restarts whenever link adaptation does.
        if (!follows || (item.Block is not null && item.Index % TransportBlock.RestartInterval == 0))
        {
            carrier.Restart();
        }

        nextFrame = item.Index + 1;
        carrier.Add(item);
        Span<Complex> estimate = item.Mark(FrameParts.Smoothed | FrameParts.ChannelEstimate).Buffers.ChannelEstimate;
        LinearPredictor filter = predictor ??= new(2 * estimate.Length, horizon: 1, isComplex: true);
        Span<float> measured = stackalloc float[2 * estimate.Length];
        GainRow.Write(estimate, measured);
        if (follows && filter.CanPredict)
        {
            Blend(filter, estimate, item.NoiseEstimate * estimate.Length / item.Shape.PilotsPerAntenna);
        }

        filter.Add(item.Index, measured);

        // The carrier estimate depends on the precoder. It is kept out of the channel estimate, which chooses the
        // precoder, since that loop would make a frame depend on all earlier ones.
        item.CarrierEstimate = carrier.Estimate;
    }

    /// <summary>
    /// What the prediction misses is its own error plus the pilots' <paramref name="noise"/>, so their ratio is the
    /// weight that Kalman's filter would give the prediction.
    /// </summary>
    private static void Blend(LinearPredictor filter, Span<Complex> estimate, double noise)
    {
        Span<float> row = stackalloc float[filter.Width];
        Span<Complex> miss = stackalloc Complex[estimate.Length];
        filter.Predict(row);
        GainRow.Read(row, miss);
        for (int k = 0; k < miss.Length; k++)
        {
            miss[k] -= estimate[k];
        }

        double weight = noise / Math.Max(Math.Max(filter.Residual, noise), miss.Energy() / JumpRatio);
        for (int k = 0; weight > 0 && k < miss.Length; k++)
        {
            estimate[k] += weight * miss[k];
        }
    }
}
