namespace GhcLink.Feedback;

/// <summary>
/// Carries reports from one <see cref="SelectorStage"/> back to one <see cref="DelayLine"/>. It has room for every
/// report that can be outstanding, so the receiver never waits for the transmitter and the loop cannot deadlock.
/// </summary>
/// <param name="selector">
/// Makes the rule that chooses a precoder, <see cref="BestGainSelector"/> if null. Each end calls it for its own.
/// </param>
public sealed class BackChannel(Func<IPrecoderSelector>? selector = null)
{
    /// <summary>A power of two above the longest delay, with two epochs of a tracked beam to spare.</summary>
    internal const int Capacity = 16_384;

    /// <summary>
    /// By frame and subband: the bits that errors will flip in its report, and then that report with them flipped. With
    /// one writer and one reader, a ring needs no lock, which would cost a tenth of a sweep's time.
    /// </summary>
    private int[] reports = [];
    private int subbands;
    private long nextReport = -1;
    private TaskCompletionSource? waiter;
    private bool hasDelayLine;
    private bool hasSelector;
    private bool hasScheduler;

    /// <summary>The first frame since the delay line last started.</summary>
    internal long FirstFrame { get; private set; } = -1;

    internal bool HasScheduler => hasScheduler;

    /// <summary>Whether reports come from another program, so that frames meet no selector here.</summary>
    internal bool IsRemote { get; private set; }

    internal long NextReport => nextReport;

    /// <summary>Returns the user's rule, if there is one.</summary>
    internal IPrecoderSelector? Join(DelayLine end) => Join(ref hasDelayLine, end);

    internal IPrecoderSelector? Join(SelectorStage end) => Join(ref hasSelector, end);

    internal void Join(RemoteSelector end)
    {
        Claim(ref hasSelector, end);
        IsRemote = true;
    }

    internal void Join(BlockScheduler end) => Claim(ref hasScheduler, end);

    internal void StartAt(long frame, int subbandCount)
    {
        reports = subbands == subbandCount ? reports : new int[Capacity * (subbands = subbandCount)];
        FirstFrame = nextReport = hasSelector
            ? frame
            : throw new InvalidOperationException("No SelectorStage shares this DelayLine's BackChannel.");
    }

    /// <summary>Stores the bit errors that a frame's report will get, as the frame leaves the delay line.</summary>
    internal void Expect(long frame, int subband, int flips) => Word(frame, subband) = flips;

    internal void Send(long frame, ReadOnlySpan<int> bySubband)
    {
        if (frame != nextReport)
        {
            throw new InvalidOperationException(
                nextReport < 0
                    ? "The frame met a DelayLine that does not share this SelectorStage's BackChannel."
                    : $"Frame {frame} reached the SelectorStage in place of frame {nextReport}; none may be dropped."
            );
        }

        for (int subband = 0; subband < subbands; subband++)
        {
            Word(frame, subband) ^= bySubband[subband];
        }

        Interlocked.Increment(ref nextReport);
        if (Volatile.Read(ref waiter) is not null)
        {
            Interlocked.Exchange(ref waiter, null)?.SetResult();
        }
    }

    internal bool HasReportOf(long frame) => Volatile.Read(ref nextReport) > frame;

    internal int IndexOf(long frame, int subband) => Report.Index(Word(frame, subband));

    /// <summary>
    /// The first subband's word, which has the ACK and the CQI. Until it has been sent, the bits that will be flipped.
    /// </summary>
    internal int ReportOf(long frame) => Word(frame, 0);

    /// <summary>Ends when the frame's report has come, or sooner.</summary>
    internal Task WaitAsync(long frame, CancellationToken cancellationToken)
    {
        var arrival = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Interlocked.Exchange(ref waiter, arrival);
        return HasReportOf(frame) ? Task.CompletedTask : arrival.Task.WaitAsync(cancellationToken);
    }

    private ref int Word(long frame, int subband) => ref reports[(frame & (Capacity - 1)) * subbands + subband];

    private static void Claim(ref bool taken, object end) =>
        taken = taken
            ? throw new InvalidOperationException(
                $"This BackChannel has a {end.GetType().Name} already. Each chain needs a BackChannel of its own."
            )
            : true;

    private Checked? Join(ref bool taken, object end)
    {
        Claim(ref taken, end);
        return selector is null ? null : new Checked(selector());
    }

    private sealed class Checked(IPrecoderSelector rule) : IPrecoderSelector
    {
        public int Choose(ReadOnlySpan<Complex> channel, Codebook codebook) =>
            rule.Choose(channel, codebook) is var index && (uint)index < (uint)codebook.Count
                ? index
                : throw new InvalidOperationException(
                    $"The selector chose entry {index} of a codebook of {codebook.Count}."
                );
    }
}
