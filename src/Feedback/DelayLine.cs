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

    /// <summary>The longest <see cref="ReportPeriod"/>.</summary>
    public const int MaxReportPeriod = 1000;

    private readonly BackChannel backChannel;
    private readonly IPrecoderSelector? usersRule;
    private readonly PrecoderChoice choice;
    private readonly ulong seed;
    private Codebook? codebook;
    private long codebookSince;
    private long nextFrame;
    private long lastReport;
    private double lastReportErrorRate;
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
        choice = new PrecoderChoice(usersRule);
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
    /// Frames from a block to the use of its acknowledgement; null for <see cref="Delay"/>, or 1 if that is 0. It may
    /// be changed between frames.
    /// </summary>
    public int? AckDelay
    {
        get;
        set => field = value is int frames ? (int)Require.Within(frames, 1, MaxDelay, nameof(AckDelay)) : null;
    }

    /// <summary>
    /// The rank, the precoders and the CQI are reported in frames whose number is a multiple of this, and in the first
    /// frame of a codebook. Above 1 it needs a delay and a fixed codebook. It may be changed between frames.
    /// </summary>
    public int ReportPeriod
    {
        get;
        set => field = (int)Require.Within(value, 1, MaxReportPeriod, nameof(ReportPeriod));
    } = 1;

    /// <summary>
    /// Whether it draws each frame's precoders at random, so that none is reported. That needs a fixed codebook of one
    /// rank. It may be changed between frames.
    /// </summary>
    public bool DrawsPrecoders { get; set; }

    /// <summary>For coded frames with layers or a scheme. It may be changed between frames.</summary>
    public RankGoal Goal { get; set => field = value ?? throw new ArgumentNullException(nameof(Goal)); } = new();

    /// <summary>
    /// Up to this frame, both ends forget every report and prediction at each multiple of
    /// <see cref="BlockScheduler.RestartInterval"/>. A slot's sounding lies among its data, so a report depends a
    /// little on all earlier ones, and only a restart lets any frame be made again. It is not for a tracked beam.
    /// </summary>
    public long RestartsUntil { get; set; }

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
        if (!backChannel.HasReportOf(Due(item)))
        {
            return false;
        }

        if (item.NamedCodebook != codebook)
        {
            BeginCodebook(item);
        }

        long restart =
            Math.Min(item.Index, RestartsUntil) / BlockScheduler.RestartInterval * BlockScheduler.RestartInterval;
        codebookSince = Math.Max(codebookSince, restart);
        if (item.Index % ReportPeriod == 0 || item.Index == codebookSince)
        {
            lastReport = item.Index;
            lastReportErrorRate = BitErrorRate;
        }

        long due = item.Index - Delay;
        item.FeedbackFrame =
            DrawsPrecoders ? null
            : Delay == 0 ? item.Index
            : due >= codebookSince ? due - Report.Age(backChannel.ReportOf(due))
            : null;
        item.FeedbackDelay = Delay;
        item.AckDelay = AckDelay ?? Math.Max(1, Delay);
        item.Reporting = new ReportPlan(
            ReportPeriod,
            (int)(item.Index - lastReport),
            restart,
            DrawsPrecoders,
            HighestOrder(),
            Goal.Mcs,
            Goal.McsTable
        );
        item.Mark(backChannel.IsRemote ? FrameParts.Reported : FrameParts.None);
        Precode(item);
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
        Delay > 0 ? frame.Index - Math.Min(Delay, AckDelay ?? Delay)
        : backChannel.HasScheduler ? frame.Index - 1
        : frame.NamedCodebook == codebook && codebook.IsTracking && beams[0].NextReport < frame.Index ? frame.Index - 1
        : frame.Index - MaxDelay;

    private static ReadOnlySpan<Complex> TrueChannel(Frame frame) =>
        frame.Has(FrameParts.Channel)
            ? frame.Buffers.Channel
            : throw new InvalidOperationException("With a delay of 0, put the FadingStage before the DelayLine.");

    /// <summary>A mask of the bit errors in one field of a frame's report.</summary>
    private int Flips(long frame, int subband, int firstBit, int bits, double rate)
    {
        if (rate == 0)
        {
            return 0;
        }

        var key = new RandomKey(seed, Draw.FeedbackErrors, frame, subband);
        int flips = 0;
        for (int bit = firstBit; bit < firstBit + bits; bit++)
        {
            flips |= key.Uniform(bit) < rate ? 1 << bit : 0;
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

    private void Precode(Frame frame)
    {
        Require.State(
            (ReportPeriod == 1 || Delay > 0) && (!codebook!.IsTracking || (ReportPeriod == 1 && !DrawsPrecoders)),
            "A ReportPeriod needs a delay, and both that and DrawsPrecoders need a fixed codebook."
        );
        ReportLayout layout = codebook!.Layout;
        Span<int> words = stackalloc int[frame.Shape.Subbands];
        bool choosesNow = Delay == 0 && !DrawsPrecoders && !codebook.IsTracking;
        if (choosesNow)
        {
            choice.ChooseAtOnce(frame, TrueChannel(frame), words);
        }

        for (int subband = 0; subband < words.Length; subband++)
        {
            // A report that stands for later frames keeps the damage that it got on its one way back.
            int flips = Flips(lastReport, subband, firstBit: 0, layout.WordBits, lastReportErrorRate);
            backChannel.Expect(frame.Index, subband, (Delay == 0 ? 0 : flips) | (subband == 0 ? CodedFlips(frame) : 0));
            if (codebook.IsTracking)
            {
                Follow(frame, subband, flips);
                continue;
            }

            words[subband] =
                choosesNow ? layout.WordOf(words[subband]) ^ flips
                : DrawsPrecoders ? layout.WordOf(RandomEntry(frame.Index, subband))
                : frame.FeedbackFrame is null ? 0
                : backChannel.IndexOf(frame.Index - Delay, subband);
            frame.Precoders.Set(subband, layout.IndexOf(words[subband], words[0]));
        }

        if (frame.Shape.HasPrecodedPilots)
        {
            bool wantsCqi = backChannel.HasScheduler && Goal.Mcs is null;
            frame.HasSounding = frame.Index == lastReport && (wantsCqi || (codebook.Count > 1 && !DrawsPrecoders));
        }
    }

    private int HighestOrder() =>
        backChannel.HasScheduler
            ? 1 << Coding.Mcs.Table(Goal.McsTable)[Goal.Mcs is int row ? row : ^1].BitsPerSymbol
            : 0;

    private int CodedFlips(Frame frame) =>
        backChannel.HasScheduler
            ? Flips(frame.Index, 0, Report.AckBit, 1, BitErrorRate)
                | Flips(lastReport, 0, Report.AckBit + 1, Report.CodedBits - 1, lastReportErrorRate)
            : 0;

    private int RandomEntry(long frame, int subband)
    {
        Require.State(codebook!.Layout.Ranks.Length == 1, "DrawsPrecoders needs a codebook of one rank.");
        return (int)(new RandomKey(seed, Draw.RandomPrecoder, frame).Uniform(subband) * codebook.Count);
    }

    private void Follow(Frame frame, int subband, int flips)
    {
        if (Delay == 0)
        {
            beams[subband].ApplyAtOnce(frame, frame.Shape.InSubband(TrueChannel(frame), subband), flips);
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
