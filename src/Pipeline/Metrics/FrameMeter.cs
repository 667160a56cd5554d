using GhcLink.Feedback;
using GhcLink.Tracking;

namespace GhcLink.Pipeline;

/// <summary>Measures a finished frame against the true channel, which the receiver need not know.</summary>
/// <param name="sampleRate">Samples per second of link time, unless the frames are OFDM slots.</param>
public sealed class FrameMeter(double sampleRate = 1e6)
{
    private readonly double sampleRate = Require.Within(sampleRate, double.Epsilon, double.MaxValue);
    private readonly BestGainSelector oracle = new();
    private PrecoderSearch? search;

    /// <summary>The metrics that a link would give for the frame, but for its latency and segment.</summary>
    /// <exception cref="InvalidOperationException">The frame's errors have not been counted.</exception>
    public FrameMetrics Measure(Frame frame) => Measure(frame, segment: 0, latencyUs: 0);

    internal FrameMetrics Measure(Frame frame, int segment, double latencyUs)
    {
        foreach ((string name, _) in frame.Metrics.Entries)
        {
            if (FrameField.IsTaken(name) || (frame.Shape.HasLayers && name == FrameField.Layers.Name))
            {
                throw new InvalidOperationException($"Rows have a use for the name '{name}'; give the metric another.");
            }
        }

        ErrorCount errors = frame.Mark(FrameParts.Measured).CountedErrors;
        ReadOnlySpan<Complex> channel = frame.Buffers.Channel;
        (double snr, double bestSnr, int best) = frame.Shape.HasPrecodedPilots ? Detected(frame) : Combined(frame);
        return new FrameMetrics
        {
            Frame = frame.Index,
            TimeSeconds = frame.Index * (frame.SampleCount / (frame.Shape.Ofdm?.SampleRate ?? sampleRate)),
            Segment = segment,
            Precoder = frame.PrecoderIndex,
            FeedbackFrame = frame.FeedbackFrame,
            BestPrecoder = best,
            TxPower = frame.TransmitPower,
            Snr = snr,
            BestSnr = bestSnr,
            BeamShare = frame.Precoders.IsTracking ? Share(frame) : null,
            Layers = frame.Shape.HasLayers ? frame.Beams : null,
            MeanSquareError = errors.MeanSquareError,
            Bits = frame.BitCount,
            BitErrors = errors.BitErrors,
            SymbolErrors = errors.SymbolErrors,
            LatencyUs = latencyUs,
            EstimationError = frame.Shape.EstimatesChannel && frame.HasSounding
                ? MeanSquareDistance(frame.Buffers.ChannelEstimate, channel)
                : null,
            DopplerEstimate = frame.DopplerEstimate,
            CrcOk = frame.CrcOk,
            Block = frame.Block is TransportBlock block ? BlockMetrics.Of(block) : null,
            Custom = frame.Metrics,
        };
    }

    private static double Share(Frame frame)
    {
        double sum = 0;
        for (int subband = 0; subband < frame.Shape.Subbands; subband++)
        {
            sum += frame.Precoders.Tracking(subband).After(frame.SubbandIndices[subband]).Share;
        }

        return sum / frame.Shape.Subbands;
    }

    /// <summary>The mean SINR after the scheme's detector, with the frame's precoders and with the best.</summary>
    private (double Snr, double BestSnr, int Best) Detected(Frame frame)
    {
        search = search?.Shape == frame.Shape ? search : new PrecoderSearch(frame.Shape);
        Codebook codebook = frame.NamedCodebook;
        ReadOnlySpan<Complex> channel = frame.Buffers.Channel;
        double noise = frame.Buffers.NoiseVariance,
            snr = search.MeanSnr(channel, noise, codebook, frame.SubbandIndices);
        Span<int> best = stackalloc int[frame.Shape.Subbands];
        search.Choose(channel, noise, codebook, codebook.Layout.RankOf(frame.PrecoderIndex), frame.SearchOrder, best);
        return (
            snr,
            best.SequenceEqual(frame.SubbandIndices) ? snr : search.MeanSnr(channel, noise, codebook, best),
            best[0]
        );
    }

    private (double Snr, double BestSnr, int Best) Combined(Frame frame)
    {
        (double gain, double bestGain, int best) = Gains(frame, 0);
        for (int subband = 1; subband < frame.Shape.Subbands; subband++)
        {
            (double more, double moreAtBest, _) = Gains(frame, subband);
            gain += more;
            bestGain += moreAtBest;
        }

        double noise = frame.Buffers.NoiseVariance * frame.Shape.Points;
        return (gain / noise, bestGain / noise, best);
    }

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
