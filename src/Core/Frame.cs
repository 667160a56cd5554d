namespace GhcLink;

/// <summary>
/// One fading block on its way through the link, with a buffer for each stage to fill. A link reuses its frames, so
/// the buffers are spans, which cannot outlive a call: copy what you want to keep.
/// </summary>
public class Frame
{
    private readonly byte[] sentBits;
    private readonly byte[] decidedBits;
    private readonly Complex[] channel;
    private readonly Complex[] channelEstimate;
    private readonly IqBuffer symbols;
    private readonly IqBuffer received;
    private readonly IqBuffer equalized;
    private float[]? llrs;

    /// <summary>
    /// Makes a frame of an even number of data symbols, with pilots before them if any are asked for.
    /// </summary>
    public Frame(Codebook codebook, Constellation constellation, int symbols, int pilotsPerAntenna = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(symbols);
        Require.Even(symbols);
        PilotCount = checked(pilotsPerAntenna * codebook.Antennas);
        if (PilotCount != 0)
        {
            PilotPattern.Check(codebook.Antennas, PilotCount);
        }

        Codebook = codebook;
        Constellation = constellation;
        sentBits = new byte[symbols];
        decidedBits = new byte[symbols];
        channel = new Complex[codebook.Antennas];
        channelEstimate = new Complex[codebook.Antennas];
        this.symbols = new IqBuffer(symbols);
        Transmitted = new IqBuffer(PilotCount + symbols, codebook.Antennas);
        received = new IqBuffer(PilotCount + symbols);
        equalized = new IqBuffer(symbols);
    }

    /// <summary>The frame's number. With the seed it decides every random draw.</summary>
    public long Index { get; set; }

    /// <summary>The codebook in force.</summary>
    public Codebook Codebook { get; internal set; }

    /// <summary>The constellation in force.</summary>
    public Constellation Constellation { get; internal set; }

    /// <summary>N0, which is 1 / SNR.</summary>
    public double NoiseVariance { get; set; }

    /// <summary>The number of data symbols.</summary>
    public int SymbolCount => symbols.Length;

    /// <summary>
    /// The number of pilot samples that come before the data; 0 when the receiver is told the channel.
    /// </summary>
    public int PilotCount { get; }

    /// <summary>The number of data bits.</summary>
    public int BitCount => SymbolCount * Constellation.BitsPerSymbol;

    /// <summary>The data, most significant bit first.</summary>
    public Span<byte> SentBits => sentBits.AsSpan(0, Constellation.ByteCount(SymbolCount));

    /// <summary>The QAM symbols of <see cref="SentBits"/>.</summary>
    public IqSpan Symbols => symbols[0];

    /// <summary>The codebook entry that is sent with. The receiver is told it without error.</summary>
    public int PrecoderIndex { get; set; }

    /// <summary>The frame whose report chose the precoder; null before the first report.</summary>
    public long? FeedbackFrame { get; set; }

    /// <summary>A stream for each antenna: pilots, then data.</summary>
    public IqBuffer Transmitted { get; }

    /// <summary>The mean power of the data samples, summed over the antennas.</summary>
    public double TransmitPower { get; set; }

    /// <summary>The true channel h, one gain for each antenna.</summary>
    public Span<Complex> Channel => channel;

    /// <summary>What the receive antenna hears: pilots, then data.</summary>
    public IqSpan Received => received[0];

    /// <summary>The channel as the receiver knows it.</summary>
    public Span<Complex> ChannelEstimate => channelEstimate;

    /// <summary>N0 as the receiver knows it.</summary>
    public double NoiseEstimate { get; set; }

    /// <summary>The data symbols after combining, on the scale of the constellation.</summary>
    public IqSpan Equalized => equalized[0];

    /// <summary>The receiver's hard decisions, laid out as <see cref="SentBits"/>.</summary>
    public Span<byte> DecidedBits => decidedBits.AsSpan(0, Constellation.ByteCount(SymbolCount));

    /// <summary>ln P(0) / P(1) for each bit, filled by a receiver with soft output.</summary>
    public Span<float> Llrs => (llrs ??= new float[8 * SymbolCount]).AsSpan(0, BitCount);

    /// <summary>What the error counter found.</summary>
    public ErrorCount Errors { get; set; }
}
