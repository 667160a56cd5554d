namespace GhcLink.Feedback;

/// <summary>The receiver's request, made from one frame, for one entry of a codebook.</summary>
internal readonly record struct FeedbackReport(long Frame, int Index, Codebook Codebook);

/// <summary>
/// Holds reports until their frame comes. It counts frames and not time, so the delay is exact under any scheduling.
/// </summary>
internal sealed class DelayLine
{
    public const int MaxDelay = 10_000;

    private const int Capacity = 16_384;

    private readonly int[] indices = new int[Capacity];
    private Codebook? codebook;
    private long oldest;

    /// <summary>The first frame that has not reported yet.</summary>
    public long Next { get; private set; }

    /// <summary>Forgets every report; the next will be that of <paramref name="frame"/>.</summary>
    public void Restart(long frame) => (Next, oldest) = (frame, frame);

    /// <summary>Reports must come in order, one for every frame.</summary>
    public void Add(FeedbackReport report)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(report.Frame, Next);
        if (report.Codebook != codebook)
        {
            (codebook, oldest) = (report.Codebook, report.Frame);
        }

        indices[Next++ & (Capacity - 1)] = report.Index;
    }

    /// <summary>
    /// Gives the frame the index reported <paramref name="delay"/> frames before; entry 0 if its codebook has no such
    /// report.
    /// </summary>
    public void Apply(Frame frame, int delay)
    {
        long reported = frame.Index - delay;
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(reported, Next);
        bool known = reported >= oldest && frame.Codebook == codebook;
        frame.PrecoderIndex = known ? indices[reported & (Capacity - 1)] : 0;
        frame.FeedbackFrame = known ? reported : null;
    }
}
