namespace GhcLink;

/// <summary>A frame's samples, bits and gains, as <see cref="Frame"/> describes them.</summary>
internal sealed class FrameBuffers(FrameShape shape, int antennas, Constellation constellation)
{
    private readonly byte[] sentBits = new byte[shape.Symbols];
    private readonly byte[] decidedBits = new byte[shape.Symbols];
    private readonly Complex[] channel = new Complex[antennas * shape.ReceiveAntennas * shape.Points];
    private readonly Complex[] channelEstimate = new Complex[antennas * shape.ReceiveAntennas * shape.Points];
    private readonly IqBuffer symbols = new(shape.Symbols);
    private readonly IqBuffer equalized = new(shape.Symbols);

    public Constellation Constellation { get; set; } = constellation;

    public double NoiseVariance { get; set; }

    public Span<byte> SentBits => sentBits.AsSpan(0, Constellation.ByteCount(symbols.Length));

    public IqSpan Symbols => symbols[0];

    public IqBuffer Transmitted { get; } = new(Samples(shape, antennas), antennas);

    public Span<Complex> Channel => channel;

    public IqBuffer Received { get; } = new(Samples(shape, antennas), shape.ReceiveAntennas);

    public Span<Complex> ChannelEstimate => channelEstimate;

    public IqSpan Equalized => equalized[0];

    public Span<byte> DecidedBits => decidedBits.AsSpan(0, Constellation.ByteCount(symbols.Length));

    private static int Samples(FrameShape shape, int antennas) =>
        shape.Ofdm?.SlotSamples ?? shape.PilotsPerAntenna * antennas + shape.Symbols;
}
