namespace GhcLink.Feedback;

/// <summary>
/// The receiver's end of the back channel. It chooses a precoder from each frame's <see cref="Frame.ChannelEstimate"/>,
/// and reports it to the <see cref="DelayLine"/>. For a coded frame it adds the acknowledgement, and a CQI for the same
/// channel.
/// </summary>
public sealed class SelectorStage : IStage<Frame>
{
    private readonly BackChannel? backChannel;
    private readonly Action<FeedbackReport>? sendAway;
    private readonly IPrecoderSelector? usersRule;
    private readonly IPrecoderSelector selector;
    private Complex[] seen = [];
    private BeamReporter?[] reporters = [];
    private CqiEstimator? cqi;

    /// <summary>Takes the writing end of a back channel.</summary>
    public SelectorStage(BackChannel backChannel)
    {
        this.backChannel = backChannel;
        usersRule = backChannel.Join(this);
        selector = usersRule ?? new BestGainSelector();
    }

    /// <summary>
    /// For a transmitter in another program, whose <see cref="RemoteSelector"/> is to be given each report. The frames
    /// have one precoder from a fixed codebook, and some may be missing.
    /// </summary>
    public SelectorStage(Action<FeedbackReport> send)
    {
        sendAway = send ?? throw new ArgumentNullException(nameof(send));
        selector = new BestGainSelector();
    }

    /// <summary>
    /// If set, the choice is for the predicted channel. Its horizon must be the delay, and frames with
    /// several channels need a <see cref="PredictorBank"/>. It may be changed between frames.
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
        Require.State(
            item.FeedbackDelay is int delay && (delay <= 0 || item.Has(FrameParts.ChannelEstimate)),
            "Put the SelectorStage after the DelayLine and the Receiver."
        );

        // With no delay the delay line has made the choice already.
        bool chooses = item.FeedbackDelay > 0;
        ReadOnlySpan<Complex> channel = chooses ? ChannelToServe(item) : item.Buffers.ChannelEstimate;
        Span<int> reports = stackalloc int[item.Shape.Subbands];
        for (int subband = 0; subband < reports.Length; subband++)
        {
            ReadOnlySpan<Complex> part = item.Shape.InSubband(channel, subband);
            reports[subband] =
                item.Precoders.IsTracking ? Steer(item, subband, chooses, part)
                : chooses ? selector.Choose(part, item.NamedCodebook)
                : item.SubbandIndices[subband];
        }

        if (item.Block is TransportBlock block)
        {
            reports[0] |= Report.Coded(block.Ok, (cqi ??= new CqiEstimator()).Cqi(item, reports, channel));
        }

        item.Mark(FrameParts.Reported);
        if (backChannel is not null)
        {
            backChannel.Send(item.Index, reports);
            return;
        }

        Require.Length(reports.Length, 1, "The number of subbands");
        sendAway!(new(item.Index, Report.Index(reports[0]), Report.Ack(reports[0]), Report.Cqi(reports[0])));
    }

    private int Steer(Frame frame, int subband, bool chooses, ReadOnlySpan<Complex> channel)
    {
        reporters = reporters.Length == frame.Shape.Subbands ? reporters : new BeamReporter[frame.Shape.Subbands];
        BeamReporter reporter = reporters[subband] ??= new BeamReporter(usersRule, subband);
        reporter.Observe(frame, frame.Shape.InSubband(frame.Buffers.ChannelEstimate, subband), frame.NoiseEstimate);
        return chooses ? reporter.Report(frame, channel) : frame.Precoders.Tracking(subband).Applied;
    }

    private ReadOnlySpan<Complex> ChannelToServe(Frame frame)
    {
        ReadOnlySpan<Complex> estimate = frame.Buffers.ChannelEstimate;
        Span<Complex> channel = seen = seen.Length == estimate.Length ? seen : new Complex[estimate.Length];
        if (Predictor is IChannelPredictor predictor)
        {
            Require.Length(predictor.Horizon, frame.FeedbackDelay!.Value, "The predictor's horizon");
            double errorVariance =
                frame.PilotCount > 0 ? frame.NoiseEstimate / frame.Shape.PilotsPerAntenna : frame.SlotEstimateVariance;
            predictor.Predict(frame.Index, estimate, errorVariance, channel);
            frame.DopplerEstimate = predictor.DopplerEstimate;
            return channel;
        }

        if (StaleChannel is null)
        {
            return estimate;
        }

        // The model supplies the stale channel, which is flat, and the receiver its own error.
        Span<Complex> stale = stackalloc Complex[channel.Length / frame.Shape.Points];
        StaleChannel(frame.Index, stale);
        for (int i = 0; i < channel.Length; i++)
        {
            channel[i] = stale[i % stale.Length] + (estimate[i] - frame.Buffers.Channel[i]);
        }

        return channel;
    }
}
