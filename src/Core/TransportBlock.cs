namespace GhcLink;

/// <summary>A coded frame's transport block. It is reused with its frame, so copy what you want to keep.</summary>
public sealed class TransportBlock
{
    /// <summary>
    /// HARQ and link adaptation have unbounded memory, so a link restarts them at each multiple of this many frames.
    /// </summary>
    internal const int RestartInterval = 1 << 16;

    private readonly byte[] sent;
    private readonly byte[] decoded;
    private bool? ok;

    /// <summary>No block has more bits than a frame of 256-QAM.</summary>
    internal TransportBlock(int symbols)
    {
        sent = new byte[symbols];
        decoded = new byte[symbols];
    }

    /// <summary>Its size, its MCS and its place in HARQ.</summary>
    public BlockPlan Plan { get; private set; }

    /// <summary>
    /// The data, which a source fills for a first transmission. For a later one the encoder puts it back.
    /// </summary>
    public Span<byte> Sent
    {
        get
        {
            HasData = true;
            return sent.AsSpan(0, Plan.Bits / 8);
        }
    }

    /// <summary>The data as the decoder has it, right or not.</summary>
    public Span<byte> Decoded => decoded.AsSpan(0, Plan.Bits / 8);

    /// <summary>Whether <see cref="Decoded"/> passed its CRC.</summary>
    /// <exception cref="InvalidOperationException">It is read before a decoder has set it.</exception>
    public bool Ok
    {
        get => ok ?? throw new InvalidOperationException("No stage has set Block.Ok yet, as a BlockDecoder does.");
        set => ok = value;
    }

    /// <summary>The most iterations that the decoder spent on one code block.</summary>
    public int Iterations { get; set; }

    /// <summary>Whether it had been decoded before, and was sent again only because its ACK was damaged.</summary>
    public bool IsRepeat { get; set; }

    /// <summary>
    /// Whether it has failed for good: on its last transmission, or because its NACK will be read as an ACK. A real
    /// receiver would learn the latter one delay later, when a new block came in its place.
    /// </summary>
    public bool GivenUp => !Ok && (Plan.IsLast || AnswerIsFlipped);

    internal bool AnswerIsFlipped { get; set; }

    internal bool HasData { get; private set; }

    internal void Begin(in BlockPlan plan)
    {
        Plan = plan;
        ok = null;
        Iterations = 0;
        IsRepeat = HasData = AnswerIsFlipped = false;
    }
}
