using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>Measures a finished frame against the true channel, which the receiver need not know.</summary>
internal sealed class FrameMeter(double frameSeconds)
{
    private readonly BestGainSelector oracle = new();

    public FrameMetrics Measure(LinkFrame frame, double latencyUs)
    {
        ReadOnlySpan<Complex> channel = frame.Channel;
        int best = oracle.Choose(channel, frame.Codebook);
        double snr = frame.Codebook[frame.PrecoderIndex].Gain(channel) / frame.NoiseVariance;
        return new FrameMetrics
        {
            Frame = frame.Index,
            TimeSeconds = frame.Index * frameSeconds,
            Segment = frame.Segment.Number,
            Precoder = frame.PrecoderIndex,
            FeedbackFrame = frame.FeedbackFrame,
            BestPrecoder = best,
            TxPower = frame.TransmitPower,
            Snr = snr,
            BestSnr = best == frame.PrecoderIndex ? snr : frame.Codebook[best].Gain(channel) / frame.NoiseVariance,
            MeanSquareError = frame.Errors.MeanSquareError,
            Bits = frame.BitCount,
            BitErrors = frame.Errors.BitErrors,
            SymbolErrors = frame.Errors.SymbolErrors,
            LatencyUs = latencyUs,
            EstimationError = frame.PilotCount > 0 ? MeanSquareDistance(frame.ChannelEstimate, channel) : null,
            DopplerEstimate = frame.DopplerEstimate,
            CrcOk = frame.CrcOk,
        };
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
