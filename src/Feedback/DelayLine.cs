using GhcLink.Tracking;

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
    private readonly IPrecoderSelector? usersRule;
    private readonly IPrecoderSelector instantSelector;
    private readonly ulong seed;
    private Codebook? codebook;
    private long codebookSince;
    private long nextFrame;
    private TrackedBeam beam;
    private BeamReporter? instantReporter;

    /// <summary>Takes the reading end of a back channel.</summary>
    /// <param name="backChannel">Where the reports come from.</param>
    /// <param name="delay">The first value of <see cref="Delay"/>.</param>
    /// <param name="seed">The seed of the bit errors.</param>
    public DelayLine(BackChannel backChannel, int delay, ulong seed = 1)
    {
        (Delay, this.backChannel, this.seed) = (delay, backChannel, seed);
        usersRule = backChannel.Join(this);
        instantSelector = usersRule ?? new BestGainSelector();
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
    /// With a tracked beam, a frame's precoder depends on the channel estimates or predictions of no more frames before
    /// it than this.
    /// </summary>
    public static int TrackingMemory(int delay) =>
        2 * delay + TrackedBeam.SplitInterval + SplitJudge.Window + TrackedBeam.Epoch + 2 * TrackedBeam.LongestHold;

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

        if (item.NamedCodebook != codebook)
        {
            (codebook, codebookSince) = (item.NamedCodebook, item.Index);
            beam = new TrackedBeam(codebook.Antennas, codebookSince);
            instantReporter?.Forget();
        }

        int flips = FeedbackErrors.Flips(codebook.FeedbackBits, BitErrorRate, seed, item.Index);
        item.FeedbackFrame =
            Delay == 0 ? item.Index
            : due >= codebookSince ? due
            : null;
        if (codebook.IsTracking)
        {
            Track(item, flips);
        }
        else
        {
            // An index past the codebook wraps round to its start.
            item.PrecoderIndex =
                Delay == 0 ? (instantSelector.Choose(TrueChannel(item), codebook) ^ flips) % codebook.Count
                : item.FeedbackFrame is null ? 0
                : backChannel.IndexOf(due) % codebook.Count;
        }

        item.FeedbackDelay = Delay;
        int codedFlips = backChannel.HasScheduler
            ? FeedbackErrors.Flips(Report.CodedBits, BitErrorRate, seed, item.Index, Report.AckBit)
            : 0;
        backChannel.Expect(nextFrame++, (Delay == 0 ? 0 : flips) | codedFlips);
        return true;
    }

    /// <summary>
    /// Forgets every report, so that the next frame may have any number. No frame may be between the two ends.
    /// </summary>
    public void Restart() => codebook = null;

    /// <summary>
    /// With no delay no index is needed, but the transmitter must not lap the back channel. An acknowledgement still
    /// takes a frame, and a tracked beam must first take the reports that were sent before the delay became 0.
    /// </summary>
    private long Due(Frame frame) =>
        Delay > 0 ? frame.Index - Delay
        : backChannel.HasScheduler ? frame.Index - 1
        : frame.NamedCodebook == codebook && codebook.IsTracking && beam.NextReport < frame.Index ? frame.Index - 1
        : frame.Index - MaxDelay;

    private static ReadOnlySpan<Complex> TrueChannel(Frame frame) =>
        frame.Has(FrameParts.Channel)
            ? frame.Channel
            : throw new InvalidOperationException("With a delay of 0, put the FadingStage before the DelayLine.");

    private void Track(Frame frame, int flips)
    {
        if (frame.FeedbackFrame is not long due)
        {
            frame.Track(new TrackedBeam(beam.Antennas, 0), 0, codebookSince);
            return;
        }

        MoveBeamTo(due);
        if (Delay == 0)
        {
            ReadOnlySpan<Complex> channel = TrueChannel(frame);
            instantReporter ??= new BeamReporter(usersRule);
            frame.Track(beam, instantReporter.Choose(beam, frame, channel) ^ flips, codebookSince);
            instantReporter.Judge(frame, channel, frame.NoiseVariance);
        }
        else
        {
            frame.Track(beam, backChannel.IndexOf(due), codebookSince);
        }

        beam = frame.Tracking!.After(frame.PrecoderIndex);
    }

    /// <summary>A shorter delay brings several reports at once, and a longer one takes the beam back.</summary>
    private void MoveBeamTo(long report)
    {
        if (beam.NextReport > report)
        {
            long epochBefore = report - report % TrackedBeam.Epoch - TrackedBeam.Epoch;
            beam = new TrackedBeam(beam.Antennas, Math.Max(codebookSince, epochBefore));
        }

        while (beam.NextReport < report)
        {
            beam.Take(backChannel.IndexOf(beam.NextReport));
        }
    }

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
