using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>
/// The two ends of the back channel: the selector stage at the receiver, and the delay line at the transmitter.
/// </summary>
internal sealed class FeedbackLoop(LinkSettings initial)
{
    private readonly DelayLine delayLine = new();

    // The two ends may run on different threads, so each has a selector.
    private readonly IPrecoderSelector receiverSelector = NewSelector(initial);
    private readonly IPrecoderSelector instantSelector = NewSelector(initial);
    private readonly Complex[] seen = new Complex[initial.Antennas];
    private WienerPredictor? predictor;
    private ReportBatch unsent;

    /// <summary>Carries the reports in a threaded link. Without it they go straight into the delay line.</summary>
    public Hop<ReportBatch>? BackChannel { get; set; }

    public void Restart(long frame) => delayLine.Restart(frame);

    /// <summary>The delay line stage.</summary>
    public void SetPrecoder(LinkFrame frame)
    {
        int delay = frame.Segment.Settings.Delay;
        if (BackChannel is not null)
        {
            // With no delay nothing is due, but the reports are kept in case a delay is set later.
            Collect(
                BackChannel,
                due: delay == 0 ? long.MinValue : frame.Index - delay,
                takeAll: delay == 0 && frame.StartsBatch
            );
        }

        if (delay == 0)
        {
            frame.PrecoderIndex = Request(instantSelector, frame.Channel, frame);
            frame.FeedbackFrame = frame.Index;
        }
        else
        {
            delayLine.Apply(frame, delay);
        }
    }

    /// <summary>The selector stage.</summary>
    public void Report(LinkFrame frame)
    {
        frame.DopplerEstimate = null;
        int index =
            frame.Segment.Settings.Delay == 0
                ? frame.PrecoderIndex
                : Request(receiverSelector, ChannelToServe(frame), frame);
        var report = new FeedbackReport(frame.Index, index, frame.Codebook);
        if (BackChannel is null)
        {
            delayLine.Add(report);
        }
        else
        {
            unsent.Add(report);
            if (frame.EndsBatch)
            {
                BackChannel.Put(unsent);
                unsent = default;
            }
        }
    }

    /// <summary>
    /// A report is due only from a batch that is already past the delay line, so the wait always ends.
    /// </summary>
    private void Collect(Hop<ReportBatch> backChannel, long due, bool takeAll)
    {
        while (takeAll || delayLine.Next <= due)
        {
            if (backChannel.TryTake(out ReportBatch reports))
            {
                reports.AddTo(delayLine);
            }
            else if (takeAll)
            {
                return;
            }
            else
            {
                backChannel.WaitForItem();
            }
        }
    }

    private static IPrecoderSelector NewSelector(LinkSettings settings) =>
        settings.CustomSelector?.Invoke() ?? new BestGainSelector();

    /// <summary>The index as it reaches the transmitter.</summary>
    private static int Request(IPrecoderSelector selector, ReadOnlySpan<Complex> channel, LinkFrame frame)
    {
        LinkSettings settings = frame.Segment.Settings;
        int index = selector.Choose(channel, frame.Codebook);
        return (uint)index < (uint)frame.Codebook.Count
            ? FeedbackErrors.Corrupt(index, frame.Codebook, settings.FeedbackBer, settings.Seed, frame.Index)
            : throw new InvalidOperationException(
                $"The selector chose entry {index} of a codebook of {frame.Codebook.Count}."
            );
    }

    private ReadOnlySpan<Complex> ChannelToServe(LinkFrame frame)
    {
        LinkSettings settings = frame.Segment.Settings;
        if (settings.Predicts)
        {
            if (predictor?.Horizon != settings.Delay)
            {
                predictor = new WienerPredictor(settings.Antennas, settings.Delay);
            }

            double errorVariance = frame.PilotCount > 0 ? frame.NoiseEstimate / settings.Pilots : 0;
            predictor.Predict(frame.Index, frame.ChannelEstimate, errorVariance, seen);
            frame.DopplerEstimate = predictor.DopplerEstimate;
            return seen;
        }

        if (frame.Segment.Aged is null)
        {
            return frame.ChannelEstimate;
        }

        // Block fading has no history to age, so the model supplies the stale channel, and the receiver its own error.
        frame.Segment.Aged.Sample(frame.Index, seen);
        for (int antenna = 0; antenna < seen.Length; antenna++)
        {
            seen[antenna] += frame.ChannelEstimate[antenna] - frame.Channel[antenna];
        }

        return seen;
    }
}
