using GhcLink.Tracking;

namespace GhcLink.Feedback;

/// <summary>
/// The receiver's end of a tracked beam. It runs ahead of the transmitter by the reports that are on their way. When a
/// frame shows that one arrived damaged, it starts from where the transmitter really is and takes the rest again.
/// </summary>
/// <param name="rule">A user's rule for choosing among the moves; null for the best gain.</param>
/// <param name="subband">The one whose beam it steers.</param>
internal sealed class BeamReporter(IPrecoderSelector? rule, int subband)
{
    private readonly PowerSplit split = new();
    private readonly byte[] sent = new byte[BackChannel.Capacity];
    private TrackedBeam ahead;
    private long lastApplied;

    /// <summary>Learns from a frame that has been sent, given its channel and noise as they are known.</summary>
    public void Observe(Frame frame, ReadOnlySpan<Complex> channel, double noiseVariance)
    {
        FrameTracking tracking = frame.Precoders.Tracking(subband);
        if (frame.Index == tracking.Since)
        {
            ahead = new TrackedBeam(frame.NamedCodebook.Antennas, frame.Index);
            lastApplied = frame.Index - 1;
            split.Restart();
        }

        MeasureAim(frame, channel, noiseVariance);
        if (frame.FeedbackFrame is long applied)
        {
            // A change of delay skips or repeats reports, and with no delay the delay line made this one.
            if (applied != lastApplied + 1 || applied == frame.Index || Sent(applied) != tracking.Applied)
            {
                CatchUp(tracking.After(tracking.Applied), frame.Index);
            }

            Sent(applied) = (byte)tracking.Applied;
            lastApplied = applied;
        }
    }

    /// <summary>Notes only how well the frame's beam was aimed.</summary>
    public void MeasureAim(Frame frame, ReadOnlySpan<Complex> channel, double noiseVariance) =>
        split.Add(frame, frame.Precoders.Tracking(subband), channel, noiseVariance);

    /// <summary>The frame's report, for the channel that is expected when it takes effect.</summary>
    public int Report(Frame frame, ReadOnlySpan<Complex> channel)
    {
        int report = Choose(ahead, frame, channel);
        ahead.Take(report);
        return Sent(frame.Index) = (byte)report;
    }

    public int Choose(in TrackedBeam beam, Frame frame, ReadOnlySpan<Complex> channel) =>
        beam.ExpectsSplit ? split.Report(frame)
        : rule is null ? BeamSearch.BestMove(beam, channel)
        : rule.Choose(channel, new Codebook(frame.NamedCodebook.Name, beam.AtFullPower().Candidates()));

    private ref byte Sent(long frame) => ref sent[frame & (BackChannel.Capacity - 1)];

    private void CatchUp(in TrackedBeam transmitter, long frame)
    {
        long epoch = frame - frame % TrackedBeam.Epoch;
        ahead = transmitter.NextReport >= epoch ? transmitter : new TrackedBeam(transmitter.Antennas, epoch);
        while (ahead.NextReport < frame)
        {
            ahead.Take(Sent(ahead.NextReport));
        }
    }
}
