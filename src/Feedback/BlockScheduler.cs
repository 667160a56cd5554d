using GhcLink.Coding;

namespace GhcLink.Feedback;

/// <summary>
/// Decides what each coded frame carries: a block that has to be sent again, or else a new one at a fixed or an adapted
/// MCS. It goes after the <see cref="DelayLine"/>, and reads the acknowledgements and CQIs that have come back by then.
/// Its properties may be changed between frames, and a block keeps the MCS that it began with.
/// </summary>
public sealed class BlockScheduler : IStage<Frame>
{
    /// <summary>The highest <see cref="MaxTransmissions"/>.</summary>
    public const int MostTransmissions = 32;

    /// <summary>The fewest data symbols in a coded frame.</summary>
    public const int FewestSymbols = 64;

    /// <summary>Frames from one restart to the next: see <see cref="RestartsUntil"/>.</summary>
    public const int RestartInterval = TransportBlock.RestartInterval;

    /// <summary>The reports over which a CQI averages the noise, and which it so adds to the loop's memory.</summary>
    public const int CqiMemory = NoiseAverage.Memory;

    private readonly BackChannel backChannel;
    private readonly PrecoderChoice choice = new(usersRule: null);
    private readonly Queue<Sent> unanswered = [];
    private readonly Queue<Sent> toRepeat = [];
    private readonly Stack<int> freeProcesses = [];
    private OuterLoop outerLoop;
    private int processes;
    private long restartFrame;

    /// <summary>Joins a back channel, which then carries acknowledgements and CQIs too.</summary>
    /// <param name="backChannel">That of the chain's delay line and selector.</param>
    /// <param name="mcs">The first value of <see cref="Mcs"/>.</param>
    public BlockScheduler(BackChannel backChannel, int? mcs)
    {
        this.backChannel = backChannel;
        Mcs = mcs;
        backChannel.Join(this);
    }

    /// <summary>The row of <see cref="McsTable"/> for new blocks; null follows the CQI.</summary>
    public int? Mcs { get; set; }

    /// <summary>1 reaches 64-QAM, and 2 reaches 256-QAM.</summary>
    public int McsTable
    {
        get;
        set => field = (int)Require.Within(value, 1, 2, nameof(McsTable));
    } = 1;

    /// <summary>The most transmissions of a block.</summary>
    public int MaxTransmissions
    {
        get;
        set => field = (int)Require.Within(value, 1, MostTransmissions, nameof(MaxTransmissions));
    } = 1;

    /// <summary>The share of first transmissions that may fail while the MCS follows the CQI.</summary>
    public double TargetBler
    {
        get;
        set => field = Require.Within(value, 0.001, 0.9, nameof(TargetBler));
    } = 0.1;

    /// <summary>
    /// Up to this frame, at each multiple of <see cref="RestartInterval"/>, it forgets its margin and drops the blocks
    /// under way. Any frame can then be made again from the restart before it. Leave it at 0 for real data.
    /// </summary>
    public long RestartsUntil { get; set; }

    /// <summary>
    /// Whether to keep the blocks that fail in an outage from winding the margin down. The default is true.
    /// </summary>
    public bool PreventsWindUp { get; init; } = true;

    /// <summary>Gives the frame its <see cref="Frame.Block"/> and its constellation.</summary>
    /// <exception cref="InvalidOperationException">The frame has not met the delay line.</exception>
    public void Process(Frame item)
    {
        int delay = item.FeedbackDelay
            ?? throw new InvalidOperationException("Put the BlockScheduler after the DelayLine.");
        Require.State(backChannel.FirstFrame >= 0, "The frame met a DelayLine that does not share this BackChannel.");
        Require.Within(item.SymbolCount, FewestSymbols, int.MaxValue, "A coded frame's symbols");
        if (item.Index == backChannel.FirstFrame)
        {
            Forget(item.Index);
        }
        else if (item.Index % RestartInterval == 0 && item.Index <= RestartsUntil)
        {
            Restart(item.Index);
        }

        outerLoop.CqiHasMargin = item.Shape.HasPrecodedPilots;
        long due = item.Index - Math.Max(1, delay);
        while (unanswered.TryPeek(out Sent oldest) && oldest.Frame <= item.Index - item.AckDelay)
        {
            // An answer may come before its frame's CQI does, and then goes with the latest that has come.
            bool ack = Report.Ack(backChannel.ReportOf(oldest.Frame));
            Answer(
                unanswered.Dequeue(),
                Report.Coded(ack, ReportedCqi(item, Math.Min(oldest.Frame, due))),
                item.AckDelay
            );
        }

        bool repeats = toRepeat.TryDequeue(out Sent before);
        int? cqi = repeats || Mcs is not null ? null : Cqi(item, due);
        BlockPlan plan = repeats
            ? before.Plan with
            {
                Transmission = before.Plan.Transmission + 1,
            }
            : NewBlock(item, Mcs ?? outerLoop.Choose(McsTable, cqi!.Value));
        plan = plan with { IsLast = plan.Transmission >= MaxTransmissions };
        unanswered.Enqueue(new Sent(item.Index, plan, cqi, outerLoop.OffsetDb));
        item.Schedule(plan, Constellation.Qam(1 << Coding.Mcs.Table(plan.McsTable)[plan.Mcs].BitsPerSymbol));
        item.Block!.AnswerIsFlipped = Report.Ack(backChannel.ReportOf(item.Index));
    }

    private void Answer(in Sent sent, int report, int delay)
    {
        bool ack = Report.Ack(report),
            counts = sent.Frame >= restartFrame;
        if (counts && sent.Cqi is int cqi)
        {
            outerLoop.Update(sent.Plan, ack, TargetBler);
            if (PreventsWindUp)
            {
                outerLoop.UndoWindUp(sent.Plan, (cqi, sent.OffsetDb), report, TargetBler, delay);
            }
        }

        if (counts && !ack && !sent.Plan.IsLast)
        {
            toRepeat.Enqueue(sent);
        }
        else
        {
            freeProcesses.Push(sent.Plan.Process);
        }
    }

    private BlockPlan NewBlock(Frame frame, int row)
    {
        IReadOnlyList<Mcs> table = Coding.Mcs.Table(McsTable);
        Mcs mcs = table[(int)Require.Within(row, 0, table.Count - 1, nameof(Mcs))];
        int bits = TransportFormat.StandardBlockBits(frame.SymbolCount, mcs.CodeRate, mcs.BitsPerSymbol),
            process = freeProcesses.TryPop(out int free) ? free : processes++;
        return new BlockPlan(mcs.Index, McsTable, bits, frame.Index, process, Transmission: 1, IsLast: false);
    }

    /// <summary>With no delay the CQI is that of the frame's own true channel, as the precoder is.</summary>
    private int Cqi(Frame frame, long due) =>
        frame.FeedbackDelay == 0
            ? choice.Cqi(frame, McsTable, frame.SubbandIndices, frame.Buffers.Channel, frame.Buffers.NoiseVariance)
                ^ Report.Cqi(backChannel.ReportOf(frame.Index))
        : ReportedCqi(frame, due);

    private int ReportedCqi(Frame now, long from) =>
        from >= Math.Max(backChannel.FirstFrame, now.Reporting.Restart) ? Report.Cqi(backChannel.ReportOf(from)) : 0;

    /// <summary>Frames that are still on their way keep their processes until they are answered.</summary>
    private void Restart(long frame)
    {
        restartFrame = frame;
        outerLoop = default;
        while (toRepeat.TryDequeue(out Sent dropped))
        {
            freeProcesses.Push(dropped.Plan.Process);
        }
    }

    private void Forget(long frame)
    {
        Restart(frame);
        unanswered.Clear();
        freeProcesses.Clear();
        processes = 0;
    }

    /// <summary>It has a CQI only if the outer loop chose its MCS, by that and the offset.</summary>
    private readonly record struct Sent(long Frame, BlockPlan Plan, int? Cqi, double OffsetDb);
}
