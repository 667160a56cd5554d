namespace GhcLink;

/// <summary>
/// One fading block on its way through the link, with a buffer for each stage to fill. A link reuses its frames, so
/// the buffers are spans, which cannot outlive a call: copy what you want to keep.
/// </summary>
public partial class Frame
{
    private FrameParts parts;
    private ErrorCount? errors;
    private TransportBlock? block;

    /// <summary>
    /// Makes a frame of an even number of data symbols, with pilots before them if any are asked for. A
    /// <see cref="FrameSource"/> also numbers frames, sets their noise and uses them again.
    /// </summary>
    public Frame(Codebook codebook, Constellation constellation, int symbols, int pilotsPerAntenna = 0)
        : this(codebook, constellation, FrameShape.SingleCarrier(symbols, pilotsPerAntenna)) { }

    /// <summary>Makes a frame of any shape.</summary>
    public Frame(Codebook codebook, Constellation constellation, FrameShape shape)
    {
        shape.CheckFor(codebook);
        Shape = shape;
        Precoders = new FramePrecoders(codebook, shape.Subbands);
        PilotCount = shape.PilotsPerAntenna * codebook.Antennas;
        Buffers = new FrameBuffers(shape, codebook.Antennas, constellation);
        if (shape.Ofdm is OfdmFormat format)
        {
            Paths = new SlotPaths(format, codebook.Antennas * shape.ReceiveAntennas);
        }

        symbolSnrs = shape.Ofdm is not null || shape.HasPrecodedPilots ? new float[shape.MostSymbols] : [];
        Arrange();
    }

    /// <summary>Its waveform and sizes.</summary>
    public FrameShape Shape { get; }

    /// <summary>The frame's number. With the seed it decides every random draw.</summary>
    public long Index
    {
        get;
        set
        {
            field = value;
            hasLlrs = false;
            parts = parts & ~(FrameParts.Measured | FrameParts.Smoothed) | FrameParts.Index;
            NoiseSeeds.Clear();
        }
    }

    /// <summary>
    /// The codebook in force. With a tracked beam, the first read builds the 64 precoders that this frame's report
    /// could have given, which takes longer than the rest of the frame; <see cref="Precoder"/> is quicker.
    /// </summary>
    public Codebook Codebook =>
        Precoders.IsTracking ? Precoders.Tracking(0).Candidates(NamedCodebook.Name) : NamedCodebook;

    /// <summary>The constellation in force.</summary>
    public Constellation Constellation => Buffers.Constellation;

    /// <summary>N0, which is 1 / SNR. With OFDM it is that of a subcarrier.</summary>
    public double NoiseVariance
    {
        get => Mark(FrameParts.Noise).Buffers.NoiseVariance;
        set => Mark(FrameParts.Noise | FrameParts.NoiseVariance).Buffers.NoiseVariance = value;
    }

    /// <summary>The number of data symbols, on all layers together.</summary>
    public int SymbolCount => Buffers.SymbolCount;

    /// <summary>
    /// The number of pilot samples that come before the data; 0 when the receiver is told the channel, and
    /// with OFDM.
    /// </summary>
    public int PilotCount { get; private set; }

    /// <summary>The samples of each antenna, pilots and prefixes included.</summary>
    public int SampleCount => Buffers.Received.Length;

    /// <summary>The number of data bits.</summary>
    public int BitCount => SymbolCount * Constellation.BitsPerSymbol;

    /// <summary>The transport block of a coded frame, once it has been scheduled; otherwise null.</summary>
    public TransportBlock? Block => Has(FrameParts.Block) ? block : null;

    /// <summary>The data, most significant bit first. In a coded frame, the coded and scrambled bits.</summary>
    public Span<byte> SentBits => Mark(FrameParts.SentBits).Buffers.SentBits;

    /// <summary>Payload bytes in the frame. Like the precoder's index, the receiver is told it without error.</summary>
    public int PayloadLength { get; set; }

    /// <summary>What scrambled the payload into <see cref="SentBits"/>; null for a frame without one.</summary>
    public Scrambler? Scrambler { get; set; }

    /// <summary>The QAM symbols of <see cref="SentBits"/>.</summary>
    public IqSpan Symbols => Mark(FrameParts.Symbols).Buffers.Symbols;

    /// <summary>
    /// The codebook entry that is sent with. The receiver is told it without error. With subbands it reads the first
    /// one's, and sets them all.
    /// </summary>
    public int PrecoderIndex
    {
        get => Precoders.Indices[0];
        set
        {
            for (int subband = 0; subband < Shape.Subbands; subband++)
            {
                Precoders.Set(subband, value);
            }

            Arrange();
        }
    }

    /// <summary>The entry of each subband, from the lowest frequency up.</summary>
    public ReadOnlySpan<int> SubbandIndices => Precoders.Indices;

    /// <summary>Entry <see cref="PrecoderIndex"/> of <see cref="Codebook"/>.</summary>
    public Precoder Precoder => PrecoderOf(0);

    /// <summary>The frame whose report chose the precoder; null before the first report.</summary>
    public long? FeedbackFrame { get; set; }

    /// <summary>The feedback delay in force, in frames; null until the frame has met a delay line.</summary>
    public int? FeedbackDelay { get; set; }

    /// <summary>A stream for each antenna: pilots, then data.</summary>
    public IqBuffer Transmitted
    {
        get
        {
            parts = parts & ~FrameParts.CurrentPower | FrameParts.Transmitted;
            return Buffers.Transmitted;
        }
    }

    /// <summary>The mean power of the data samples, summed over the antennas.</summary>
    public double TransmitPower
    {
        get;
        set
        {
            field = value;
            parts |= FrameParts.CurrentPower;
        }
    }

    /// <summary>
    /// The true channel h, one gain for each transmit antenna. They come again for each further receive antenna, and
    /// with OFDM all of those again for each resource block, as they are at its middle and that of the slot.
    /// </summary>
    public Span<Complex> Channel => Mark(FrameParts.Channel).Buffers.Channel;

    /// <summary>What the first receive antenna hears: pilots, then data.</summary>
    public IqSpan Received => AllReceived[0];

    /// <summary>A stream for each receive antenna.</summary>
    public IqBuffer AllReceived => Mark(FrameParts.Received).Buffers.Received;

    /// <summary>
    /// The channel as the receiver knows it. Pilots show it only if the frame <see cref="HasSounding"/>.
    /// </summary>
    public Span<Complex> ChannelEstimate => Mark(FrameParts.ChannelEstimate).Buffers.ChannelEstimate;

    /// <summary>N0 as the receiver knows it.</summary>
    public double NoiseEstimate { get; set; }

    /// <summary>
    /// The carrier offset that the receiver undoes, in cycles per sample; 0 if it knows of none.
    /// </summary>
    public double CarrierEstimate { get; set; }

    /// <summary>The data symbols after combining, on the scale of the constellation.</summary>
    public IqSpan Equalized => Buffers.Equalized;

    /// <summary>The receiver's hard decisions, laid out as <see cref="SentBits"/>.</summary>
    public Span<byte> DecidedBits => Mark(FrameParts.DecidedBits).Buffers.DecidedBits;

    /// <summary>With a predictor, the normalised Doppler that it last measured.</summary>
    public double? DopplerEstimate { get; set; }

    /// <summary>What the error counter found.</summary>
    public ErrorCount Errors
    {
        get => errors.GetValueOrDefault();
        set => errors = value;
    }

    /// <summary>With a payload, whether its CRC held.</summary>
    public bool? CrcOk { get; set; }

    /// <summary>What stages have measured with <see cref="SetMetric"/>.</summary>
    public CustomMetrics Metrics { get; private set; }

    /// <summary>The errors, for a result: a frame that nobody counted must not pass for one without any.</summary>
    internal ErrorCount CountedErrors =>
        errors
        ?? throw new InvalidOperationException($"No stage has set Errors of frame {Index}, as ErrorCounter does.");

    /// <summary>
    /// The same buffers with no side effect. The project's stages use these, and <see cref="Mark"/> what they fill. A
    /// user's stage cannot, so the public properties take a buffer that is asked for as filled.
    /// </summary>
    internal FrameBuffers Buffers { get; }

    internal FramePrecoders Precoders { get; }

    internal Codebook NamedCodebook => Precoders.Codebook;

    /// <summary><see cref="Precoder"/> without the copy, to be used at once.</summary>
    internal Precoder Weights => Precoders.Weights(0);

    /// <summary>Null for a single carrier.</summary>
    internal SlotPaths? Paths { get; }

    /// <summary>The frames that an acknowledgement takes, once the frame has met a delay line.</summary>
    internal int AckDelay { get; set; } = 1;

    /// <summary>With OFDM, the variance of each gain of <see cref="ChannelEstimate"/>.</summary>
    internal double SlotEstimateVariance { get; set; }

    /// <summary>How often each seed has added noise to the frame, so that a second use draws other noise.</summary>
    internal Dictionary<ulong, int> NoiseSeeds { get; } = [];

    internal bool HasMetReceiver => Has(FrameParts.DecidedBits) && Has(FrameParts.ChannelEstimate);

    /// <summary>The source that has handed the frame out and not got it back.</summary>
    internal FrameSource? Source { get; set; }

    /// <summary>Adds a number to the frame's metrics, and so to its row, <c>inspect</c> and telemetry.</summary>
    /// <param name="name">Lower-case letters, digits and underscores, such as <c>papr_db</c>.</param>
    /// <param name="value">The number. One that is not finite stands for "none in this frame".</param>
    /// <exception cref="InvalidOperationException">
    /// The frame has been measured already, as it has in an observer.
    /// </exception>
    public void SetMetric(string name, double value) =>
        Metrics = Has(FrameParts.Measured)
            ? throw new InvalidOperationException(
                $"It is too late for {name} to reach the frame's metrics. Set it in a stage, such as one after the counter."
            )
            : Metrics.With(name, value);

    /// <summary>The precoder of one subband.</summary>
    public Precoder PrecoderOf(int subband) =>
        Precoders.Weights(subband) is var weights && Precoders.IsTracking
            ? new Precoder(weights.FirstColumn, weights.SecondColumn)
            : weights;

    /// <summary>Makes this a coded frame, and sets the constellation that the block's MCS calls for.</summary>
    public void Schedule(in BlockPlan plan, Constellation constellation)
    {
        ArgumentNullException.ThrowIfNull(constellation);
        Require.Within(plan.Bits / 8, 1, Shape.MostSymbols, "The block's bytes");
        Require.Length(plan.Bits % 8, 0, "The block's bits beyond whole bytes");
        Require.Within(plan.Process, 0, 1 << 16, "The block's process");
        Require.Within(plan.Transmission, 1, int.MaxValue, "The block's transmission");
        (block ??= new TransportBlock(Shape.MostSymbols)).Begin(plan);
        Mark(FrameParts.Block).Buffers.Constellation = constellation;
    }

    /// <summary>Throws unless the frame has the waveform that a stage is for.</summary>
    internal void CheckWaveform(bool ofdm, string instead)
    {
        if (Shape.Ofdm is not null != ofdm)
        {
            throw new InvalidOperationException($"The frame is {(ofdm ? "not " : "")}an OFDM slot; {instead}.");
        }
    }

    internal bool Has(FrameParts part) => (parts & part) != 0;

    internal Frame Mark(FrameParts part)
    {
        parts |= part;
        return this;
    }

    /// <summary>
    /// Throws if an earlier stage is missing. Only a frame from a source is known to start with nothing.
    /// </summary>
    internal void CheckOrder(bool inOrder, string remedy) =>
        Require.State(inOrder || Source is not { ChecksOrder: true }, remedy);

    /// <summary>Sets the frame up to be used again. Only the buffers keep what they held.</summary>
    internal void Begin(long index, Codebook codebook, Constellation constellation, double noiseVariance)
    {
        Precoders.Begin(codebook);
        Index = index;
        Buffers.Constellation = constellation;
        Buffers.NoiseVariance = noiseVariance;
        FeedbackFrame = FeedbackDelay = null;
        TransmitPower = NoiseEstimate = CarrierEstimate = PayloadLength = 0;
        DopplerEstimate = null;
        Scrambler = null;
        CrcOk = null;
        Metrics = default;
        errors = null;
        parts = FrameParts.Index | FrameParts.NoiseVariance;
        ReportBits = 0;
        Reporting = default;
        HasSounding = false;
    }
}
