namespace GhcLink.Feedback;

/// <summary>
/// The transmitter's end of the back channel. It gives frame n the precoder that was asked for in frame n - delay, and
/// waits for that report if need be. It counts frames and not time, so the delay is exact under any scheduling.
/// </summary>
public sealed class DelayLine : IAsyncStage<Frame>
{
    /// <summary>The longest delay, in frames.</summary>
    public const int MaxDelay = 10_000;

    private readonly BackChannel backChannel;
    private readonly IPrecoderSelector instantSelector;
    private readonly ulong seed;
    private Codebook? codebook;
    private long codebookSince;
    private long nextFrame;

    /// <summary>Takes the reading end of a back channel.</summary>
    /// <param name="backChannel">Where the reports come from.</param>
    /// <param name="delay">The first value of <see cref="Delay"/>.</param>
    /// <param name="seed">The seed of the bit errors.</param>
    public DelayLine(BackChannel backChannel, int delay, ulong seed = 1)
    {
        (Delay, this.backChannel, this.seed) = (delay, backChannel, seed);
        instantSelector = backChannel.Join(this);
    }

    /// <summary>
    /// Frames from a report to the frame that is sent with it. With 0 the choice is made here, from the frame's true
    /// channel. It may be changed between frames.
    /// </summary>
    public int Delay
    {
        get;
        set => field = (int)Require.Within(value, 0, MaxDelay, nameof(Delay));
    }

    /// <summary>The probability that each bit of a report is flipped. It may be changed between frames.</summary>
    public double BitErrorRate
    {
        get;
        set => field = Require.Within(value, 0, 1, nameof(BitErrorRate));
    }

    /// <summary>
    /// Sets <see cref="Frame.PrecoderIndex"/>, <see cref="Frame.FeedbackFrame"/> and <see cref="Frame.FeedbackDelay"/>.
    /// Until a report on the frame's codebook is due, the precoder is entry 0.
    /// </summary>
    /// <exception cref="InvalidOperationException">
    /// A frame was skipped, or the back channel has no other end.
    /// </exception>
    public async ValueTask ProcessAsync(Frame item, CancellationToken cancellationToken)
    {
        while (!TryProcess(item))
        {
            await backChannel.WaitAsync(Due(item), cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Does what <see cref="ProcessAsync"/> does, or returns false if the report is still on its way.
    /// </summary>
    public bool TryProcess(Frame item)
    {
        CheckOrder(item);
        long due = Due(item);
        if (!backChannel.HasReportOf(due))
        {
            return false;
        }

        if (item.Codebook != codebook)
        {
            (codebook, codebookSince) = (item.Codebook, item.Index);
        }

        // An index past the codebook wraps round to its start.
        int flips = FeedbackErrors.Flips(codebook.FeedbackBits, BitErrorRate, seed, item.Index);
        (item.PrecoderIndex, item.FeedbackFrame) =
            Delay == 0 ? ((ChooseAtOnce(item) ^ flips) % codebook.Count, item.Index)
            : due >= codebookSince ? (backChannel.ReportOf(due) % codebook.Count, due)
            : (0, (long?)null);
        item.FeedbackDelay = Delay;
        backChannel.Expect(nextFrame++, Delay == 0 ? 0 : flips);
        return true;
    }

    /// <summary>
    /// Forgets every report, so that the next frame may have any number. No frame may be between the two ends.
    /// </summary>
    public void Restart() => codebook = null;

    /// <summary>With no delay no report is needed, but the transmitter must not lap the back channel.</summary>
    private long Due(Frame frame) => frame.Index - (Delay == 0 ? MaxDelay : Delay);

    private int ChooseAtOnce(Frame frame) =>
        frame.Has(FrameParts.Channel)
            ? instantSelector.Choose(frame.Channel, frame.Codebook)
            : throw new InvalidOperationException("With a delay of 0, put the FadingStage before the DelayLine.");

    private void CheckOrder(Frame frame)
    {
        frame.CheckOrder(!frame.Has(FrameParts.Transmitted), "Put the DelayLine before the AlamoutiTransmitter.");
        if (codebook is null)
        {
            backChannel.StartAt(nextFrame = frame.Index);
        }
        else if (frame.Index != nextFrame)
        {
            throw new InvalidOperationException(
                $"Frame {frame.Index} reached the DelayLine in place of frame {nextFrame}. Number the frames in "
                    + "order, as a FrameSource does, or call Restart."
            );
        }
    }
}
