namespace GhcLink;

// The spatial scheme and the sounding, which decide how many symbols a frame has.
public partial class Frame
{
    private bool soundsAntennas;

    /// <summary>How its symbols go on the beams. With layers it follows from the precoder.</summary>
    public SpatialScheme Scheme => NamedCodebook.IsPlain ? AlamoutiScheme.Plain : Shape.SchemeFor(Beams);

    /// <summary>
    /// Whether its pilots show the channel of every transmit antenna, as choosing a precoder needs. With layers or a
    /// scheme that takes the place of some data, so a delay line asks for it once for each report. Other frames always
    /// have it.
    /// </summary>
    public bool HasSounding
    {
        get => soundsAntennas || !Shape.HasPrecodedPilots;
        set
        {
            soundsAntennas = value;
            Arrange();
        }
    }

    /// <summary>The precoder's columns.</summary>
    internal int Beams { get; private set; } = 2;

    /// <summary>The resource elements that carry data.</summary>
    internal int DataElements => Shape.DataElements(Beams, SoundedAntennas);

    /// <summary>Those that are sounded apart from the beams' pilots.</summary>
    internal int SoundedAntennas => soundsAntennas && Shape.HasPrecodedPilots ? NamedCodebook.Antennas : 0;

    internal SlotSounding Sounding => new(SoundedAntennas, Scheme.Elements);

    /// <summary>The bits of the rank and the precoders that the receiver has reported for this frame.</summary>
    internal int ReportBits { get; set; }

    /// <summary>What the delay line has said of the reports, for the selector to follow.</summary>
    internal ReportPlan Reporting { get; set; }

    /// <summary>The QAM order that precoders are chosen for.</summary>
    internal int SearchOrder => Reporting.HighestOrder > 0 ? Reporting.HighestOrder : Constellation.Order;

    /// <summary>Throws unless the frame has the pilots that a stage is for.</summary>
    internal void CheckPilots(bool precoded, string instead)
    {
        if (Shape.HasPrecodedPilots != precoded)
        {
            throw new InvalidOperationException($"The frame has {(precoded ? "no " : "")}layers or scheme; {instead}.");
        }
    }

    /// <summary>Sizes the frame for its precoders and its sounding.</summary>
    private void Arrange()
    {
        if (!Shape.HasPrecodedPilots)
        {
            return;
        }

        Beams = Weights.Beams;
        int symbols = Scheme.SymbolsIn(DataElements);
        Require.State(
            symbols == SymbolCount || Source is null || !Has(FrameParts.SentBits | FrameParts.Block),
            "Another rank or sounding changes the frame's size, so set it before the source and the scheduler."
        );
        Buffers.SymbolCount = symbols;
        PilotCount = Shape.Ofdm is null ? Shape.Symbols - DataElements : 0;
    }
}
