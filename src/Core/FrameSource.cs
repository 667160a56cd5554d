using static System.FormattableString;

namespace GhcLink;

/// <summary>
/// The head of a chain. It hands out frames that are numbered and set up, and takes them back to use again. One thread
/// at a time takes frames and changes the properties, which apply from the next frame; any thread may recycle.
/// </summary>
public sealed class FrameSource
{
    /// <summary>The slack, 0.01 dB, is for codebooks whose weights were rounded.</summary>
    private const double MaxFairPower = 1.0023;

    private readonly int antennas;
    private readonly FrameShape shape;
    private readonly bool allowExtraPower;
    private readonly Lock gate = new();
    private readonly Stack<Frame> recycled = new();
    private double noiseVariance;

    /// <summary>A source whose first frame is number 0.</summary>
    /// <param name="codebook">The precoders.</param>
    /// <param name="constellation">The QAM order.</param>
    /// <param name="snrDb">Es/N0 per received sample at unit transmit power.</param>
    /// <param name="symbols">Data symbols in a frame, an even number.</param>
    /// <param name="pilotsPerAntenna">Pilot samples for each antenna; with 0 the receiver is told the channel.</param>
    /// <param name="allowExtraPower">Accepts a codebook that radiates more than unit power, as the paper's do.</param>
    public FrameSource(
        Codebook codebook,
        Constellation constellation,
        double snrDb,
        int symbols = 1024,
        int pilotsPerAntenna = 0,
        bool allowExtraPower = false
    )
        : this(codebook, constellation, snrDb, FrameShape.SingleCarrier(symbols, pilotsPerAntenna), allowExtraPower) { }

    /// <summary>The same for frames of any shape, at unit power.</summary>
    public FrameSource(Codebook codebook, Constellation constellation, double snrDb, FrameShape shape)
        : this(codebook, constellation, snrDb, shape, allowExtraPower: false) { }

    /// <summary>The same, with a choice of accepting more than unit power.</summary>
    public FrameSource(
        Codebook codebook,
        Constellation constellation,
        double snrDb,
        FrameShape shape,
        bool allowExtraPower
    )
    {
        ArgumentNullException.ThrowIfNull(codebook);
        antennas = codebook.Antennas;
        this.shape = shape;
        this.allowExtraPower = allowExtraPower;
        Codebook = codebook;
        Constellation = constellation;
        SnrDb = snrDb;
    }

    /// <summary>The precoders, always for the same number of antennas.</summary>
    public Codebook Codebook
    {
        get;
        set
        {
            Require.Length(value.Antennas, antennas, "The number of antennas");
            shape.CheckFor(value);
            field =
                allowExtraPower || value.MeanPower <= MaxFairPower
                    ? value
                    : throw new ArgumentException(
                        Invariant($"{value.Name} radiates {Decibels.FromPower(value.MeanPower):0.00} dB more than ")
                            + "unit power, which would flatter its BER. Pass its AtUnitPower(), or allowExtraPower: true."
                    );
        }
    }

    /// <summary>The QAM order.</summary>
    public Constellation Constellation
    {
        get;
        set => field = value ?? throw new ArgumentNullException(nameof(Constellation));
    }

    /// <summary>Es/N0 per received sample at unit transmit power, from -100 to 300 dB.</summary>
    public double SnrDb
    {
        get;
        set
        {
            field = Require.Within(value, -100, 300, nameof(SnrDb));
            noiseVariance = Decibels.ToPower(-value);
        }
    }

    /// <summary>The number of the next frame.</summary>
    public long NextIndex
    {
        get;
        set => field = value >= 0 ? value : throw new ArgumentOutOfRangeException(nameof(NextIndex));
    }

    /// <summary>False in a link, whose order is known to be right, so a user's stage may skip a buffer.</summary>
    internal bool ChecksOrder { get; init; } = true;

    /// <summary>The next frame. Its buffers may still hold an earlier frame's samples.</summary>
    /// <param name="finished">
    /// A frame of this source to use again at once, which keeps its buffers in the cache.
    /// </param>
    public Frame Next(Frame? finished = null)
    {
        Frame frame = finished is null ? Spare() : CheckIsOut(finished);
        frame.Begin(NextIndex++, Codebook, Constellation, noiseVariance);
        return frame;
    }

    /// <summary>
    /// Takes back a frame that nothing uses any more. A frame that is never recycled is just collected.
    /// </summary>
    public void Recycle(Frame frame)
    {
        lock (gate)
        {
            CheckIsOut(frame).Source = null;
            recycled.Push(frame);
        }
    }

    private Frame Spare()
    {
        Frame? frame;
        lock (gate)
        {
            recycled.TryPop(out frame);
        }

        frame ??= new Frame(Codebook, Constellation, shape);
        frame.Source = this;
        return frame;
    }

    private Frame CheckIsOut(Frame frame)
    {
        frame.CheckOrder(
            frame.FeedbackDelay is null || frame.Has(FrameParts.Reported),
            "The frame met a DelayLine and no SelectorStage, so the DelayLine would wait for its report for ever."
        );
        return frame.Source == this
            ? frame
            : throw new ArgumentException(
                $"Frame {frame.Index} has been recycled already, or is not from this source."
            );
    }
}
