namespace GhcLink;

/// <summary>The waveform and the sizes of a chain's frames.</summary>
public sealed record FrameShape
{
    /// <summary>The most receive antennas.</summary>
    public const int MaxReceiveAntennas = 4;

    private FrameShape(int symbols, int receiveAntennas, bool estimatesChannel)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(symbols);
        Require.Even(symbols);
        Symbols = symbols;
        EstimatesChannel = estimatesChannel;
        ReceiveAntennas = (int)Require.Within(receiveAntennas, 1, MaxReceiveAntennas);
    }

    /// <summary>
    /// Data symbols in a frame. With layers or a scheme, the resource elements that data shares with sounding, and on
    /// a single carrier with all the pilots.
    /// </summary>
    public int Symbols { get; }

    /// <summary>The receiver combines them all.</summary>
    public int ReceiveAntennas { get; }

    /// <summary>Whether the receiver has only pilots to go by, and is not told the channel and the noise.</summary>
    public bool EstimatesChannel { get; }

    /// <summary>Null for a single carrier.</summary>
    public OfdmFormat? Ofdm { get; private init; }

    /// <summary>The parts of the band that each have a precoder.</summary>
    public int Subbands { get; private init; } = 1;

    /// <summary>The frequencies at which <see cref="Frame.Channel"/> is given: one, or each resource block.</summary>
    public int Points { get; private init; } = 1;

    internal int PilotsPerAntenna { get; private init; }

    /// <summary>
    /// Whether each beam has its own pilots, and the antennas are sounded apart from those. Otherwise the frame has the
    /// Alamouti code, and one set of pilots from every antenna serves both ends.
    /// </summary>
    internal bool HasPrecodedPilots { get; private init; }

    /// <summary>For measuring a channel that is given in only that part of the band.</summary>
    internal FrameShape FirstSubband => this with { Points = PointsInSubband, Subbands = 1 };

    internal bool HasLayers => Scheme is null;

    /// <summary>The most QAM symbols that a frame can have.</summary>
    internal int MostSymbols => SchemeFor(ReceiveAntennas).SymbolsIn(Symbols);

    /// <summary>Null for layers.</summary>
    private SpatialScheme? Scheme { get; init; } = SpatialScheme.Alamouti;

    /// <summary>The last subband may have fewer.</summary>
    internal int PointsInSubband { get; private init; } = 1;

    /// <summary>One sample for each symbol, with pilots before them.</summary>
    /// <param name="symbols">Data symbols, an even number.</param>
    /// <param name="pilotsPerAntenna">With 0 the receiver is told the channel.</param>
    /// <param name="receiveAntennas">1 to 4.</param>
    public static FrameShape SingleCarrier(int symbols, int pilotsPerAntenna = 0, int receiveAntennas = 1) =>
        new(symbols, receiveAntennas, pilotsPerAntenna != 0) { PilotsPerAntenna = pilotsPerAntenna };

    /// <summary>An OFDM slot. Its pilots are sent whether or not the receiver needs them.</summary>
    /// <param name="format">The numerology.</param>
    /// <param name="receiveAntennas">1 to 4.</param>
    /// <param name="estimatesChannel">False tells the receiver the channel and the noise.</param>
    /// <param name="subbandBlocks">Resource blocks for each precoder; null for all.</param>
    public static FrameShape Slot(
        OfdmFormat format,
        int receiveAntennas = 1,
        bool estimatesChannel = true,
        int? subbandBlocks = null
    )
    {
        int blocks = (int)
            Require.Within(subbandBlocks ?? format.ResourceBlocks, 1, format.ResourceBlocks, nameof(subbandBlocks));
        return new(format.DataSymbols, receiveAntennas, estimatesChannel)
        {
            Ofdm = format,
            Points = format.ResourceBlocks,
            PointsInSubband = blocks,
            Subbands = (format.ResourceBlocks + blocks - 1) / blocks,
        };
    }

    /// <summary>
    /// The same frames with a layer on each column of their precoder, precoded pilots, and sounding where it is asked
    /// for. They need as many receive antennas as layers.
    /// </summary>
    public FrameShape WithLayers() => this with { Scheme = null, HasPrecodedPilots = true };

    /// <summary>The same frames with a scheme, precoded pilots, and sounding where it is asked for.</summary>
    public FrameShape With(SpatialScheme scheme) =>
        this with { Scheme = scheme ?? throw new ArgumentNullException(nameof(scheme)), HasPrecodedPilots = true };

    /// <summary>The part of a frame's channel, or of its estimate, that lies in a subband.</summary>
    public ReadOnlySpan<Complex> InSubband(ReadOnlySpan<Complex> channel, int subband)
    {
        if (Subbands == 1 && subband == 0)
        {
            return channel;
        }

        int length = channel.Length / Points * PointsInSubband;
        return channel[(subband * length)..Math.Min(channel.Length, (subband + 1) * length)];
    }

    internal SpatialScheme SchemeFor(int beams) => Scheme ?? SpatialScheme.Layers(beams);

    /// <summary>The samples of each antenna.</summary>
    internal int Samples(int antennas) =>
        Ofdm?.SlotSamples ?? (HasPrecodedPilots ? Symbols : PilotsPerAntenna * antennas + Symbols);

    /// <summary>The resource elements that carry data, in a frame that sounds so many antennas.</summary>
    internal int DataElements(int beams, int sounded)
    {
        if (!HasPrecodedPilots)
        {
            return Symbols;
        }

        var sounding = new SlotSounding(sounded, SchemeFor(beams).Elements);
        int left = Ofdm is null
            ? Symbols - PilotsPerAntenna * (PilotPattern.RowsFor(beams) + sounded)
            : Symbols - Points * sounding.Width * sounding.Symbols;
        return left - left % sounding.Elements;
    }

    internal void CheckFor(Codebook codebook)
    {
        int antennas = codebook.Antennas;
        if (PilotsPerAntenna != 0)
        {
            PilotPattern.Check(antennas, checked(PilotsPerAntenna * antennas));
        }

        Require.Argument(
            !EstimatesChannel || HasPrecodedPilots || Ofdm is null || Ofdm.Subcarriers >= SlotPilots.Fewest * antennas,
            "To estimate the channel, a slot needs a resource block for each transmit antenna."
        );
        Require.Argument(
            HasPrecodedPilots ? !codebook.IsTracking && !codebook.IsPlain : antennas <= Require.MaxAntennas,
            "A tracked beam and OneAntenna need a FrameShape without layers or a scheme, and over 8 antennas one with."
        );
        foreach (CodebookRank rank in codebook.Layout.Ranks)
        {
            Require.Argument(
                Scheme is null ? rank.Beams <= ReceiveAntennas : rank.Beams == Scheme.Beams,
                $"Codebook {codebook.Name} has {rank.Beams} columns, and the frames take "
                    + (Scheme is null ? $"at most {ReceiveAntennas}." : $"{Scheme.Beams}; see FrameShape.WithLayers.")
            );
            Require.Argument(DataElements(rank.Beams, antennas) > 0, "The pilots would leave no room for data.");
        }
    }
}
