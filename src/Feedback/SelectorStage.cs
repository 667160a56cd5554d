namespace GhcLink.Feedback;

/// <summary>
/// The receiver's end of the back channel. It chooses a precoder from each frame's <see cref="Frame.ChannelEstimate"/>,
/// and reports it to the <see cref="DelayLine"/>. For a coded frame it adds the acknowledgement, and a CQI for the same
/// channel.
/// </summary>
public sealed class SelectorStage : IStage<Frame>
{
    private readonly BackChannel backChannel;
    private readonly IPrecoderSelector? usersRule;
    private readonly IPrecoderSelector selector;
    private readonly Complex[] seen = new Complex[Require.MaxAntennas];
    private BeamReporter? reporter;
    private QualityMeter? quality;

    /// <summary>Takes the writing end of a back channel.</summary>
    public SelectorStage(BackChannel backChannel)
    {
        (this.backChannel, usersRule) = (backChannel, backChannel.Join(this));
        selector = usersRule ?? new BestGainSelector();
    }

    /// <summary>
    /// If set, the choice is for the predicted channel. Its horizon must be the delay. It may be changed between
    /// frames.
    /// </summary>
    public IChannelPredictor? Predictor { get; set; }

    /// <summary>
    /// For fading without memory, such as the paper's: writes the channel that the receiver is taken to see in a frame,
    /// in place of the true one. <c>AgedFading.Sample</c> fits here.
    /// </summary>
    public Action<long, Span<Complex>>? StaleChannel { get; set; }

    /// <summary>Sends the frame's report, and with a predictor sets <see cref="Frame.DopplerEstimate"/>.</summary>
    /// <exception cref="InvalidOperationException">The frame has not met the delay line or a receiver.</exception>
    public void Process(Frame item)
    {
        if (item.FeedbackDelay is null || (item.FeedbackDelay > 0 && !item.Has(FrameParts.ChannelEstimate)))
        {
            throw new InvalidOperationException("Put the SelectorStage after the DelayLine and the Receiver.");
        }

        // With no delay the delay line has made the choice already.
        bool chooses = item.FeedbackDelay > 0;
        ReadOnlySpan<Complex> channel = chooses ? ChannelToServe(item) : default;
        int report =
            item.Tracking is not null ? Steer(item, chooses, channel)
            : chooses ? selector.Choose(channel, item.Codebook)
            : item.PrecoderIndex;
        if (item.Block is TransportBlock block)
        {
            int cqi = (quality ??= new QualityMeter()).Cqi(item, report, chooses ? channel : item.ChannelEstimate);
            report |= Report.Coded(block.Ok, cqi);
        }

        backChannel.Send(item.Mark(FrameParts.Reported).Index, report);
    }

    private int Steer(Frame frame, bool chooses, ReadOnlySpan<Complex> channel)
    {
        (reporter ??= new BeamReporter(usersRule)).Observe(frame, frame.ChannelEstimate, frame.NoiseEstimate);
        return chooses ? reporter.Report(frame, channel) : frame.Tracking!.Applied;
    }

    private ReadOnlySpan<Complex> ChannelToServe(Frame frame)
    {
        ReadOnlySpan<Complex> estimate = frame.ChannelEstimate;
        Span<Complex> channel = seen.AsSpan(0, estimate.Length);
        if (Predictor is IChannelPredictor predictor)
        {
            Require.Length(predictor.Horizon, frame.FeedbackDelay!.Value, "The predictor's horizon");
            double errorVariance =
                frame.PilotCount > 0 ? frame.NoiseEstimate / (frame.PilotCount / estimate.Length) : 0;
            predictor.Predict(frame.Index, estimate, errorVariance, channel);
            frame.DopplerEstimate = predictor.DopplerEstimate;
            return channel;
        }

        if (StaleChannel is null)
        {
            return estimate;
        }

        // The model supplies the stale channel, and the receiver its own error.
        StaleChannel(frame.Index, channel);
        for (int antenna = 0; antenna < channel.Length; antenna++)
        {
            channel[antenna] += estimate[antenna] - frame.Channel[antenna];
        }

        return channel;
    }
}
