using GhcLink.Randomness;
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
    private BeamFollower[] beams = [];

    /// <summary>Takes the reading end of a back channel.</summary>
    /// <param name="backChannel">Where the reports come from.</param>
    /// <param name="delay">The first value of <see cref="Delay"/>.</param>
    /// <param name="seed">The seed of the bit errors.</param>
    public DelayLine(BackChannel backChannel, int delay, ulong seed = 1)
    {
        Delay = delay;
        this.backChannel = backChannel;
        this.seed = seed;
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
        2 * delay + TrackedBeam.SplitInterval + PowerSplit.Window + TrackedBeam.Epoch + 2 * TrackedBeam.LongestHold;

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
            BeginCodebook(item);
        }

        item.FeedbackFrame =
            Delay == 0 ? item.Index
            : due >= codebookSince ? due
            : null;
        item.FeedbackDelay = Delay;
        item.Mark(backChannel.IsRemote ? FrameParts.Reported : FrameParts.None);
        for (int subband = 0; subband < item.Shape.Subbands; subband++)
        {
            int flips = Flips(item.Index, subband, firstBit: 0, codebook!.FeedbackBits),
                codedBits = backChannel.HasScheduler && subband == 0 ? Report.CodedBits : 0,
                codedFlips = Flips(item.Index, subband, Report.AckBit, codedBits);
            Precode(item, subband, flips);
            backChannel.Expect(item.Index, subband, (Delay == 0 ? 0 : flips) | codedFlips);
        }

        nextFrame++;
        return true;
    }

    /// <summary>
    /// Forgets every report, so that the next frame may have any number. No frame may be between the two ends.
    /// </summary>
    public void Restart() => codebook = null;

    /// <summary>
    /// With no delay no index is needed, but the transmitter must not overrun the back channel's ring. An
    /// acknowledgement still takes a frame, and a tracked beam must first take the reports that were sent before the
    /// delay became 0.
    /// </summary>
    private long Due(Frame frame) =>
        Delay > 0 ? frame.Index - Delay
        : backChannel.HasScheduler ? frame.Index - 1
        : frame.NamedCodebook == codebook && codebook.IsTracking && beams[0].NextReport < frame.Index ? frame.Index - 1
        : frame.Index - MaxDelay;

    private static ReadOnlySpan<Complex> TrueChannel(Frame frame, int subband) =>
        frame.Has(FrameParts.Channel)
            ? frame.Shape.InSubband(frame.Buffers.Channel, subband)
            : throw new InvalidOperationException("With a delay of 0, put the FadingStage before the DelayLine.");

    /// <summary>A mask of the bit errors in one field of a frame's report.</summary>
    private int Flips(long frame, int subband, int firstBit, int bits)
    {
        if (BitErrorRate == 0)
        {
            return 0;
        }

        var key = new RandomKey(seed, Draw.FeedbackErrors, frame, subband);
        int flips = 0;
        for (int bit = firstBit; bit < firstBit + bits; bit++)
        {
            flips |= key.Uniform(bit) < BitErrorRate ? 1 << bit : 0;
        }

        return flips;
    }

    private void BeginCodebook(Frame frame)
    {
        codebook = frame.NamedCodebook;
        codebookSince = frame.Index;
        beams =
        [
            .. Enumerable
                .Range(0, codebook.IsTracking ? frame.Shape.Subbands : 0)
                .Select(subband => new BeamFollower(backChannel, usersRule, subband, codebook.Antennas, codebookSince)),
        ];
    }

    private void Precode(Frame frame, int subband, int flips)
    {
        if (!codebook!.IsTracking)
        {
            int index =
                Delay == 0 ? instantSelector.Choose(TrueChannel(frame, subband), codebook) ^ flips
                : frame.FeedbackFrame is long due ? backChannel.IndexOf(due, subband)
                : 0;

            // An index past the codebook wraps round to its start.
            frame.Precoders.Set(subband, index % codebook.Count);
        }
        else if (Delay == 0)
        {
            beams[subband].ApplyAtOnce(frame, TrueChannel(frame, subband), flips);
        }
        else
        {
            beams[subband].Apply(frame);
        }
    }

    private void CheckOrder(Frame frame)
    {
        frame.CheckOrder(!frame.Has(FrameParts.Transmitted), "Put the DelayLine before the AlamoutiTransmitter.");
        if (codebook is null)
        {
            backChannel.StartAt(nextFrame = frame.Index, frame.Shape.Subbands);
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
