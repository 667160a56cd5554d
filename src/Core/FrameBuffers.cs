namespace GhcLink;

/// <summary>A frame's samples, bits and gains, as <see cref="Frame"/> describes them.</summary>
internal sealed class FrameBuffers(FrameShape shape, int antennas, Constellation constellation)
{
    private readonly byte[] sentBits = new byte[shape.MostSymbols];
    private readonly byte[] decidedBits = new byte[shape.MostSymbols];
    private readonly Complex[] channel = new Complex[antennas * shape.ReceiveAntennas * shape.Points];
    private readonly Complex[] channelEstimate = new Complex[antennas * shape.ReceiveAntennas * shape.Points];
    private readonly IqBuffer symbols = new(shape.MostSymbols);
    private readonly IqBuffer equalized = new(shape.MostSymbols);

    public Constellation Constellation { get; set; } = constellation;

    public int SymbolCount { get; set; } = shape.MostSymbols;

    public double NoiseVariance { get; set; }

    public Span<byte> SentBits => sentBits.AsSpan(0, Constellation.ByteCount(SymbolCount));

    public IqSpan Symbols => symbols[0][..SymbolCount];

    public IqBuffer Transmitted { get; } = new(shape.Samples(antennas), antennas);

    public Span<Complex> Channel => channel;

    public IqBuffer Received { get; } = new(shape.Samples(antennas), shape.ReceiveAntennas);

    public Span<Complex> ChannelEstimate => channelEstimate;

    public IqSpan Equalized => equalized[0][..SymbolCount];

    public Span<byte> DecidedBits => decidedBits.AsSpan(0, Constellation.ByteCount(SymbolCount));
}
