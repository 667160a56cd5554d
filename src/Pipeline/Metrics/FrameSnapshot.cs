using GhcLink.Tracking;

namespace GhcLink.Pipeline;

/// <summary>
/// A copy of what explains one frame: its symbols, its channel, and what each precoder would have given.
/// </summary>
internal sealed class FrameSnapshot
{
    /// <summary>More points than this only blacken a plot, so a longer frame is shown by its start.</summary>
    /// <remarks>A slot is shown across its whole band, even if that takes more.</remarks>
    public const int MaxSymbols = 2048;

    private readonly float[] equalized;
    private readonly byte[] sent;
    private readonly byte[] decided;
    private readonly Segment segment;
    private readonly double noiseVariance;
    private readonly TrackedBeam? beam;

    public FrameSnapshot(in FrameMetrics metrics, LinkFrame item)
    {
        Frame frame = item.Frame;
        int count = Math.Min(
                frame.SymbolCount,
                Math.Max(MaxSymbols, frame.Shape.Ofdm?.Subcarriers * (metrics.Layers ?? 1) ?? 0)
            ),
            bytes = frame.Constellation.ByteCount(count);
        Metrics = metrics;
        segment = item.Segment;
        noiseVariance = frame.Buffers.NoiseVariance;
        beam = frame.Precoders.IsTracking ? frame.Precoders.Tracking(0).Before : null;
        Weights = beam is null ? frame.Precoders.Weights(0) : frame.Precoders.Weights(0).Scale(1);
        Constellation = frame.Constellation;
        Shape = frame.Shape;
        SubbandIndices = frame.SubbandIndices.ToArray();
        sent = frame.Buffers.SentBits[..bytes].ToArray();
        decided = frame.Buffers.DecidedBits[..bytes].ToArray();
        Channel = frame.Buffers.Channel.ToArray();
        Estimate = Shape.EstimatesChannel && frame.HasSounding ? frame.Buffers.ChannelEstimate.ToArray() : null;
        frame.Equalized[..count].CopyTo(equalized = new float[2 * count]);
    }

    public FrameMetrics Metrics { get; }

    public LinkSettings Settings => segment.Settings;

    public Constellation Constellation { get; }

    public FrameShape Shape { get; }

    public int[] SubbandIndices { get; }

    /// <summary>What the first subband was sent with.</summary>
    public Precoder Weights { get; }

    public bool HasPrecoder => !segment.Codebook.IsPlain;

    /// <summary>Laid out as <see cref="Frame.Channel"/>.</summary>
    public Complex[] Channel { get; }

    /// <summary>Null when the receiver is told the channel.</summary>
    public Complex[]? Estimate { get; }

    /// <summary>The SNR after combining, in dB, for each entry of the codebook in the first subband.</summary>
    public IEnumerable<double> SnrByPrecoder =>
        (
            Shape.HasPrecodedPilots
                ? SinrByPrecoder()
                : (beam?.Candidates() ?? segment.Codebook).Select(entry =>
                    entry.Gain(Shape.InSubband(Channel, 0)) / (noiseVariance * Shape.PointsInSubband)
                )
        ).Select(Decibels.FromPower);

    /// <summary>The gain in dB at each resource block of a channel or its estimate, between two antennas.</summary>
    public IEnumerable<double> GainsAcrossBand(Complex[] channel, int transmit, int receive) =>
        channel
            .Chunk(channel.Length / Shape.Points)
            .Select(block => Decibels.FromPower(block[receive * Settings.Antennas + transmit].Power()));

    /// <summary>The equalised symbols that were decided wrongly, or rightly: of one layer, or of all.</summary>
    public IEnumerable<Complex> Symbols(bool wrong, int? layer = null) =>
        Enumerable
            .Range(0, equalized.Length / 2)
            .Where(n => IsWrong(n) == wrong && (layer is null || n % Metrics.Layers == layer))
            .Select(n => new Complex(equalized[2 * n], equalized[2 * n + 1]));

    private IEnumerable<double> SinrByPrecoder()
    {
        var search = new PrecoderSearch(Shape.FirstSubband);
        return segment.Codebook.Select((_, entry) =>
            search.MeanSnr(Shape.InSubband(Channel, 0), noiseVariance, segment.Codebook, [entry])
        );
    }

    private bool IsWrong(int symbol)
    {
        for (int bit = symbol * Constellation.BitsPerSymbol; bit < (symbol + 1) * Constellation.BitsPerSymbol; bit++)
        {
            if (((sent[bit / 8] ^ decided[bit / 8]) & 0x80 >> bit % 8) != 0)
            {
                return true;
            }
        }

        return false;
    }
}
