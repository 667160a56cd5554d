using GhcLink.Coding;

namespace GhcLink.Rx;

/// <summary>
/// Decodes a frame's transport block from <see cref="Frame.Llrs"/>, together with those of its earlier transmissions.
/// </summary>
/// <param name="seed">The seed of the encoder's scrambler.</param>
public sealed class BlockDecoder(ulong seed) : IStatelessStage<Frame>
{
    /// <summary>The highest <see cref="MaxIterations"/>.</summary>
    public const int MostIterations = 200;

    private readonly Scrambler scrambler = Scrambler.ForBlocks(seed);
    private readonly Pool<Workspace> workspaces = new();
    private readonly PerProcess<Attempt> attempts = new();

    /// <summary>The most iterations for a code block. It may be changed while no frame is in the stage.</summary>
    public int MaxIterations
    {
        get;
        set => field = (int)Require.Within(value, 1, MostIterations, nameof(MaxIterations));
    } = TransportDecoder.DefaultIterations;

    /// <summary>Fills the block's <see cref="TransportBlock.Decoded"/> and says how that went.</summary>
    /// <exception cref="InvalidOperationException">The frame has no block.</exception>
    public void Process(Frame item) => Process(item, MaxIterations);

    /// <summary>
    /// The same with a limit of its own, for when frames with different limits are in the stage at once.
    /// </summary>
    public void Process(Frame item, int maxIterations)
    {
        Require.Within(maxIterations, 1, MostIterations);
        TransportBlock block = item.Block
            ?? throw new InvalidOperationException("Put a BlockScheduler and a BlockEncoder before the BlockDecoder.");
        item.CheckOrder(item.Has(FrameParts.DecidedBits), "Put a Receiver before the BlockDecoder.");
        Workspace workspace = workspaces.Take() ?? new Workspace();
        BlockPlan plan = block.Plan;

        // A block that is sent only once needs no HARQ buffer, and the workspace's own is likelier to be cached.
        Attempt attempt = plan is { Transmission: 1, IsLast: true } ? workspace.OnlyAttempt : attempts[plan.Process];
        if (plan.Transmission == 1 || attempt.Block != (plan.FirstFrame, plan.McsTable, plan.Mcs))
        {
            Mcs mcs = Mcs.Table(plan.McsTable)[plan.Mcs];
            attempt.Soft.Reset(
                new TransportFormat(plan.Bits, mcs.CodeRate, item.BitCount, item.Constellation.BitsPerSymbol)
            );
            attempt.Block = (plan.FirstFrame, plan.McsTable, plan.Mcs);
            attempt.Ok = false;
        }

        block.IsRepeat = attempt.Ok;
        if (!block.IsRepeat)
        {
            workspace.Llrs =
                workspace.Llrs.Length < item.BitCount ? new float[8 * item.Shape.MostSymbols] : workspace.Llrs;
            Span<float> llrs = workspace.Llrs.AsSpan(0, item.BitCount);
            scrambler.Apply(item.Index, item.ComputeLlrs(), llrs);
            attempt.Soft.Resize(item.BitCount);
            attempt.Soft.Add(llrs, plan.RedundancyVersion);
        }

        workspace.Decoder.MaxIterations = maxIterations;
        DecodeResult result = workspace.Decoder.Decode(attempt.Soft, block.Decoded);
        block.Ok = attempt.Ok = result.Ok;
        block.Iterations = result.Iterations;
        workspaces.GiveBack(workspace);
    }

    private sealed class Attempt
    {
        public SoftBuffer Soft { get; } = new();

        public (long FirstFrame, int McsTable, int Mcs)? Block { get; set; }

        public bool Ok { get; set; }
    }

    private sealed class Workspace
    {
        public TransportDecoder Decoder { get; } = new();

        public Attempt OnlyAttempt { get; } = new();

        public float[] Llrs { get; set; } = [];
    }
}
