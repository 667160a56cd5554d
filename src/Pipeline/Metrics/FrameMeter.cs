using GhcLink.Feedback;
using GhcLink.Tracking;

namespace GhcLink.Pipeline;

/// <summary>Measures a finished frame against the true channel, which the receiver need not know.</summary>
/// <param name="sampleRate">Samples per second of link time.</param>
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
        ReadOnlySpan<Complex> channel = frame.Channel;
        double snr = frame.Weights.Gain(channel) / frame.NoiseVariance;
        (int best, double bestSnr) = frame.Tracking is FrameTracking tracking
            ? BestReport(frame, tracking.Before)
            : BestEntry(frame, snr);
        return new FrameMetrics
        {
            Frame = frame.Index,
            TimeSeconds = frame.Index * ((frame.PilotCount + frame.SymbolCount) / sampleRate),
            Segment = segment,
            Precoder = frame.PrecoderIndex,
            FeedbackFrame = frame.FeedbackFrame,
            BestPrecoder = best,
            TxPower = frame.TransmitPower,
            Snr = snr,
            BestSnr = bestSnr,
            BeamShare = frame.Tracking?.After(frame.PrecoderIndex).Share,
            MeanSquareError = errors.MeanSquareError,
            Bits = frame.BitCount,
            BitErrors = errors.BitErrors,
            SymbolErrors = errors.SymbolErrors,
            LatencyUs = latencyUs,
            EstimationError = frame.PilotCount > 0 ? MeanSquareDistance(frame.ChannelEstimate, channel) : null,
            DopplerEstimate = frame.DopplerEstimate,
            CrcOk = frame.CrcOk,
            Block = frame.Block is TransportBlock block ? BlockMetrics.Of(block) : null,
            Custom = frame.Metrics,
        };
    }

    private (int Index, double Snr) BestEntry(Frame frame, double snr) =>
        oracle.Choose(frame.Channel, frame.Codebook) is var best && best == frame.PrecoderIndex
            ? (best, snr)
            : (best, frame.Codebook[best].Gain(frame.Channel) / frame.NoiseVariance);

    /// <summary>One move says little about a beam, so its loss is against the ideal beam with all the power.</summary>
    private static (int Index, double Snr) BestReport(Frame frame, in TrackedBeam before) =>
        (
            before.ExpectsSplit ? frame.PrecoderIndex : BeamSearch.BestMove(before, frame.Channel),
            frame.Channel.Energy() / frame.NoiseVariance
        );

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
