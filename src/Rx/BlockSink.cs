namespace GhcLink.Rx;

/// <summary>
/// Delivers the payload of coded frames in the order that it was sent. A block waits for those before it, so it holds
/// at most the blocks of as many round trips as HARQ has transmissions. One that is given up is delivered as received.
/// </summary>
/// <param name="deliver">
/// Given the bytes and whether their CRC held. It may change the bytes, which last only for the call.
/// </param>
public sealed class BlockSink(Action<Span<byte>, bool>? deliver = null) : IStage<Frame>
{
    private readonly Queue<Slot> waiting = [];
    private readonly Dictionary<long, Slot> open = [];
    private readonly Stack<Slot> spare = [];
    private bool inputEnded;
    private volatile bool isFinished;

    /// <summary>Whether a new block has come empty, and everything before it has been delivered.</summary>
    public bool IsFinished => isFinished;

    /// <summary>The bytes delivered so far.</summary>
    public long Bytes { get; private set; }

    /// <summary>The blocks delivered so far whose CRC failed.</summary>
    public long DamagedBlocks { get; private set; }

    /// <summary>Takes the frame's block, sets <see cref="Frame.CrcOk"/>, and delivers what is ready.</summary>
    /// <exception cref="InvalidOperationException">The frame has no block, or it has not been decoded.</exception>
    public void Process(Frame item)
    {
        TransportBlock block = item.Block
            ?? throw new InvalidOperationException("The frame is not coded; use a PayloadSink.");
        BlockPlan plan = block.Plan;
        item.CrcOk = block.Ok;
        inputEnded |= plan.Transmission == 1 && item.PayloadLength == 0;
        if (inputEnded && waiting.Count == 0)
        {
            item.Mark(FrameParts.Superfluous);
            isFinished = true;
            return;
        }

        if (plan.Transmission == 1 && item.PayloadLength > 0)
        {
            Slot fresh = spare.TryPop(out Slot? used) ? used : new Slot(item.Shape.MostSymbols);
            fresh.Length = item.PayloadLength;
            fresh.IsDone = false;
            waiting.Enqueue(open[plan.FirstFrame] = fresh);
        }

        if (open.TryGetValue(plan.FirstFrame, out Slot? slot))
        {
            block.Decoded[..slot.Length].CopyTo(slot.Data);
            slot.Ok = block.Ok;
            slot.IsDone = block.Ok || block.GivenUp;
            if (slot.IsDone)
            {
                open.Remove(plan.FirstFrame);
            }
        }

        while (waiting.TryPeek(out Slot? first) && first.IsDone)
        {
            Deliver(waiting.Dequeue());
        }
    }

    /// <summary>
    /// Gives up the blocks that still wait for a transmission, and delivers everything. For an early end.
    /// </summary>
    public void Flush()
    {
        open.Clear();
        while (waiting.TryDequeue(out Slot? slot))
        {
            Deliver(slot);
        }
    }

    private void Deliver(Slot slot)
    {
        Bytes += slot.Length;
        DamagedBlocks += slot.Ok ? 0 : 1;
        deliver?.Invoke(slot.Data.AsSpan(0, slot.Length), slot.Ok);
        spare.Push(slot);
    }

    private sealed class Slot(int room)
    {
        public byte[] Data { get; } = new byte[room];

        public int Length { get; set; }

        public bool Ok { get; set; }

        public bool IsDone { get; set; }
    }
}
