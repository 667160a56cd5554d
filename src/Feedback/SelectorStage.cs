namespace GhcLink.Feedback;

/// <summary>
/// The receiver's end of the back channel. It chooses a precoder from each frame's <see cref="Frame.ChannelEstimate"/>,
/// and reports it to the <see cref="DelayLine"/>. For a coded frame it adds the acknowledgement, and a CQI for the same
/// channel.
/// </summary>
public sealed class SelectorStage : IStage<Frame>
{
    /// <summary>
    /// With layers or a scheme, a coded frame's rank and CQI depend on how so many earlier reports have aged.
    /// </summary>
    public const int RankMemory = ReportHistory.Window;

    private readonly BackChannel? backChannel;
    private readonly Action<FeedbackReport>? sendAway;
    private readonly IPrecoderSelector? usersRule;
    private readonly PrecoderChoice choice;
    private readonly NoiseAverage noise = new();
    private Complex[] seen = [];
    private BeamReporter?[] reporters = [];

    /// <summary>The latest report, without its acknowledgement.</summary>
    private int[] words = [];
    private double? dopplerEstimate;

    /// <summary>Takes the writing end of a back channel.</summary>
    public SelectorStage(BackChannel backChannel)
    {
        this.backChannel = backChannel;
        usersRule = backChannel.Join(this);
        choice = new PrecoderChoice(usersRule);
    }

    /// <summary>
    /// For a transmitter in another program, whose <see cref="RemoteSelector"/> is to be given each report. The frames
    /// have one precoder from a fixed codebook, and some may be missing.
    /// </summary>
    public SelectorStage(Action<FeedbackReport> send)
    {
        sendAway = send ?? throw new ArgumentNullException(nameof(send));
        choice = new PrecoderChoice(usersRule: null);
    }

    /// <summary>
    /// If set, the choice is for the predicted channel. It is given one estimate for each report, so its horizon must
    /// be <see cref="HorizonFor"/>. Frames with several channels need a <see cref="PredictorBank"/>.
    /// It may be changed between frames.
    /// </summary>
    public IChannelPredictor? Predictor { get; set; }

    /// <summary>
    /// For fading without memory, such as the paper's: writes the channel that the receiver is taken to see in a frame,
    /// in place of the true one. <c>AgedFading.Sample</c> fits here.
    /// </summary>
    public Action<long, Span<Complex>>? StaleChannel { get; set; }

    /// <summary>
    /// How many reports ahead to predict: the nearest whole number to the middle of the frames that a report serves.
    /// With a report in every frame, that is the delay.
    /// </summary>
    public static int HorizonFor(int delay, int reportPeriod) =>
        (2 * delay + 2 * reportPeriod - 1) / (2 * reportPeriod);

    /// <summary>Sends the frame's report, and with a predictor sets <see cref="Frame.DopplerEstimate"/>.</summary>
    /// <exception cref="InvalidOperationException">The frame has not met the delay line or a receiver.</exception>
    public void Process(Frame item)
    {
        Require.State(
            item.FeedbackDelay is int delay && (delay <= 0 || item.Has(FrameParts.ChannelEstimate)),
            "Put the SelectorStage after the DelayLine and the Receiver."
        );

        if (item.Reporting.Age == 0)
        {
            MakeReport(item, item.Block is not null || item.Shape.HasPrecodedPilots ? noise.Add(item) : 0);
        }

        item.DopplerEstimate = Predictor is null || item.FeedbackDelay == 0 ? item.DopplerEstimate : dopplerEstimate;
        item.Mark(FrameParts.Reported);
        int first = words[0];
        words[0] |= Report.Coded(item.Block?.Ok ?? false, 0) | Report.Aged(item.Reporting.Age);
        if (backChannel is not null)
        {
            backChannel.Send(item.Index, words);
        }
        else
        {
            Require.Length(words.Length, 1, "The number of subbands");
            sendAway!(new(item.Index, Report.Index(words[0]), Report.Ack(words[0]), Report.Cqi(words[0])));
        }

        words[0] = first;
    }

    private static int Horizon(Frame frame) =>
        HorizonFor(frame.FeedbackDelay!.Value, Math.Max(1, frame.Reporting.Period));

    private void MakeReport(Frame frame, double noiseVariance)
    {
        // With no delay the delay line has made the choice already. Without sounding there is none to make.
        bool chooses = frame.FeedbackDelay > 0 && frame.HasSounding;
        ReadOnlySpan<Complex> channel = chooses ? ChannelToServe(frame) : frame.Buffers.ChannelEstimate;
        words = words.Length == frame.Shape.Subbands ? words : new int[frame.Shape.Subbands];
        int cqi;
        if (chooses && !frame.Precoders.IsTracking)
        {
            cqi = choice.Choose(frame, channel, noiseVariance, Horizon(frame), words);
        }
        else
        {
            for (int subband = 0; subband < words.Length; subband++)
            {
                words[subband] = frame.Precoders.IsTracking
                    ? Steer(frame, subband, chooses, frame.Shape.InSubband(channel, subband))
                    : frame.SubbandIndices[subband];
            }

            cqi =
                frame is { Block: TransportBlock block, HasSounding: true }
                    ? choice.Cqi(frame, block.Plan.McsTable, words, channel, noiseVariance)
                    : 0;
        }

        ReportLayout layout = frame.NamedCodebook.Layout;
        frame.ReportBits = frame.Reporting.DrawsPrecoders ? 0 : layout.Bits(layout.RankOf(words[0]), words.Length);
        foreach (ref int word in words.AsSpan())
        {
            word = layout.WordOf(word);
        }

        words[0] |= Report.Coded(ack: false, cqi);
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
        if (Predictor is IChannelPredictor predictor && frame.Index % Math.Max(1, frame.Reporting.Period) == 0)
        {
            Require.Length(predictor.Horizon, Horizon(frame), "The predictor's horizon");
            int pilots = frame.Shape.PilotsPerAntenna;
            double errorVariance = pilots > 0 ? frame.NoiseEstimate / pilots : frame.SlotEstimateVariance;
            predictor.Predict(frame.Reporting.NumberOf(frame.Index), estimate, errorVariance, channel);
            dopplerEstimate = predictor.DopplerEstimate;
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
