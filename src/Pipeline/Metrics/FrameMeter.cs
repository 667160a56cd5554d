using GhcLink.Feedback;
using GhcLink.Tracking;

namespace GhcLink.Pipeline;

/// <summary>Measures a finished frame against the true channel, which the receiver need not know.</summary>
/// <param name="sampleRate">Samples per second of link time, unless the frames are OFDM slots.</param>
public sealed class FrameMeter(double sampleRate = 1e6)
{
    private readonly double sampleRate = Require.Within(sampleRate, double.Epsilon, double.MaxValue);
    private readonly BestGainSelector oracle = new();

    /// <summary>The metrics that a link would give for the frame, but for its latency and segment.</summary>
    /// <exception cref="InvalidOperationException">The frame's errors have not been counted.</exception>
    public FrameMetrics Measure(Frame frame) => Measure(frame, segment: 0, latencyUs: 0);

    internal FrameMetrics Measure(Frame frame, int segment, double latencyUs)
    {
        foreach ((string name, _) in frame.Metrics.Entries)
        {
            if (FrameField.IsTaken(name))
            {
                throw new InvalidOperationException($"Rows have a use for the name '{name}'; give the metric another.");
            }
        }

        ErrorCount errors = frame.Mark(FrameParts.Measured).CountedErrors;
        ReadOnlySpan<Complex> channel = frame.Buffers.Channel;
        (double gain, double bestGain, int best) = Gains(frame, 0);
        double share = frame.Precoders.IsTracking ? Share(frame, 0) : 0;
        for (int subband = 1; subband < frame.Shape.Subbands; subband++)
        {
            (double more, double moreAtBest, _) = Gains(frame, subband);
            (gain, bestGain) = (gain + more, bestGain + moreAtBest);
            share += frame.Precoders.IsTracking ? Share(frame, subband) : 0;
        }

        double noise = frame.Buffers.NoiseVariance * frame.Shape.Points;
        return new FrameMetrics
        {
            Frame = frame.Index,
            TimeSeconds = frame.Index * (frame.SampleCount / (frame.Shape.Ofdm?.SampleRate ?? sampleRate)),
            Segment = segment,
            Precoder = frame.PrecoderIndex,
            FeedbackFrame = frame.FeedbackFrame,
            BestPrecoder = best,
            TxPower = frame.TransmitPower,
            Snr = gain / noise,
            BestSnr = bestGain / noise,
            BeamShare = frame.Precoders.IsTracking ? share / frame.Shape.Subbands : null,
            MeanSquareError = errors.MeanSquareError,
            Bits = frame.BitCount,
            BitErrors = errors.BitErrors,
            SymbolErrors = errors.SymbolErrors,
            LatencyUs = latencyUs,
            EstimationError = frame.Shape.EstimatesChannel
                ? MeanSquareDistance(frame.Buffers.ChannelEstimate, channel)
                : null,
            DopplerEstimate = frame.DopplerEstimate,
            CrcOk = frame.CrcOk,
            Block = frame.Block is TransportBlock block ? BlockMetrics.Of(block) : null,
            Custom = frame.Metrics,
        };
    }

    private static double Share(Frame frame, int subband) =>
        frame.Precoders.Tracking(subband).After(frame.SubbandIndices[subband]).Share;

    /// <summary>A subband's gain, summed over its channels, and the most that it could have had.</summary>
    private (double Gain, double BestGain, int Best) Gains(Frame frame, int subband)
    {
        ReadOnlySpan<Complex> channel = frame.Shape.InSubband(frame.Buffers.Channel, subband);
        double gain = frame.Precoders.Weights(subband).Gain(channel);
        int used = frame.SubbandIndices[subband];
        if (!frame.Precoders.IsTracking)
        {
            int best = oracle.Choose(channel, frame.NamedCodebook);
            return (gain, best == used ? gain : frame.NamedCodebook[best].Gain(channel), best);
        }

        // One move says little about a beam, so its loss is against an ideal beam for each channel, with all the power.
        ref readonly TrackedBeam before = ref frame.Precoders.Tracking(subband).Before;
        return (
            gain,
            channel.Energy(),
            before.ExpectsSplit || subband > 0 ? used : BeamSearch.BestMove(before, channel)
        );
    }

    private static double MeanSquareDistance(ReadOnlySpan<Complex> left, ReadOnlySpan<Complex> right)
    {
        double sum = 0;
        for (int i = 0; i < left.Length; i++)
        {
            sum += (left[i] - right[i]).Power();
        }

        return sum / left.Length;
    }
}
