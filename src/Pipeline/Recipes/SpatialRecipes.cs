using GhcLink.Channel;
using GhcLink.Rx;
using GhcLink.Tx;
using static GhcLink.Pipeline.SettingRules;

namespace GhcLink.Pipeline;

/// <summary>What a spatial scheme brings to a link: its frames, transmitter, receiver, precoders and rules.</summary>
internal abstract class SpatialRecipe
{
    public abstract FrameShape Shape(LinkSettings link, FrameShape waveforms);

    /// <summary>The numbers of columns that the link may send with, in rising order.</summary>
    public abstract IReadOnlyList<int> Ranks(LinkSettings link);

    public IStage<Frame> Transmitter(LinkSettings link) =>
        link.IsOfdm ? new OfdmTransmitter() : SingleCarrierTransmitter();

    public IStage<Frame> Receiver(LinkSettings link) =>
        link.IsOfdm
            ? new OfdmReceiver(link.SoftOutput) { RejectsInterference = link.ModelVersion >= 2 }
            : SingleCarrierReceiver(link.SoftOutput);

    /// <summary>The built-in codebook that the settings name, before it is scaled.</summary>
    public abstract Codebook Codebook(LinkSettings link);

    /// <summary>The entries of a user's codebook that the link can send with.</summary>
    public Codebook Usable(Codebook custom, LinkSettings link) =>
        Ranks(link) is var ranks && custom.Layout.Ranks.All(rank => ranks.Contains(rank.Beams))
            ? custom
            : custom.With(custom.Name, custom.Where(entry => ranks.Contains(entry.Beams)));

    /// <summary>The channel to every receive antenna that makes the link plain AWGN.</summary>
    public abstract IFadingModel WithoutFading(LinkSettings link, Codebook codebook);

    public virtual void Check(LinkSettings link)
    {
        if (link.CustomCodebook is Codebook custom)
        {
            Refuse(
                custom.Antennas != link.Antennas,
                nameof(link.Antennas),
                $"the link has {link.Antennas} but codebook {custom.Name} is for {custom.Antennas}"
            );
            int lowest = RanksOf(link).Min();
            Refuse(
                Ranks(link) is not [_, ..] ranks || !ranks.All(RanksOf(link).Contains),
                nameof(link.Layers),
                $"codebook {custom.Name} has only rank {Wording.Choices(RanksOf(link))}; give --layers {lowest}"
                    + (lowest > link.ReceiveAntennas ? $" and --rx-antennas {(lowest > 2 ? 4 : 2)}" : "")
            );
            return;
        }

        IReadOnlyList<int> sizes = Codebooks.AntennasOf(link.Codebook);
        Refuse(
            sizes.Count == 0,
            nameof(link.Codebook),
            $"{Wording.Quote(link.Codebook ?? "")} is unknown; use {string.Join(", ", Codebooks.Names)}"
        );
        Refuse(
            link.Antennas > 1 && !sizes.Contains(link.Antennas),
            nameof(link.Antennas),
            $"{link.Codebook} is not defined for {link.Antennas}; use {string.Join(", ", sizes)}"
                + (link.Antennas > Require.MaxAntennas ? $", or the codebook {Wording.Choices(Fitting(link))}" : "")
        );
        if (link.Antennas > 1 && link.NamesCodebook("nr") && RanksOf(link).Count == 0)
        {
            // Building it gives the error that lists the arrays.
            Codebook(link);
        }
    }

    /// <summary>The built-in codebooks that the link could have.</summary>
    public abstract IEnumerable<string> Fitting(LinkSettings link);

    /// <summary>The ranks that the link's codebook has.</summary>
    protected static IReadOnlyList<int> RanksOf(LinkSettings link) =>
        link.CustomCodebook is Codebook custom ? [.. custom.Layout.Ranks.Select(rank => rank.Beams)]
        : link.Antennas == 1 ? [1]
        : Codebooks.RanksOf(link.Codebook, link.TransmitPanel);

    protected abstract IStage<Frame> SingleCarrierTransmitter();

    protected abstract IStage<Frame> SingleCarrierReceiver(bool softOutput);
}

/// <summary>The Alamouti code on a precoder's two beams, with pilots from every antenna in every frame.</summary>
internal sealed class AlamoutiRecipe : SpatialRecipe
{
    public static readonly AlamoutiRecipe Instance = new();

    public override FrameShape Shape(LinkSettings link, FrameShape waveforms) => waveforms;

    public override IReadOnlyList<int> Ranks(LinkSettings link) => [2];

    public override Codebook Codebook(LinkSettings link) =>
        link.Antennas == 1 ? Codebooks.OneAntenna
        : link.NamesCodebook(WeightedCodebook.Name) ? WeightedCodebook.Create(link.Antennas, LinkParts.Trust(link))
        : Codebooks.ForAlamouti(link.Codebook, link.TransmitPanel, link.IndexBits);

    public override IFadingModel WithoutFading(LinkSettings link, Codebook codebook) =>
        LinkParts.ToEachAntenna(link, _ => FixedChannel.WithUnitGain(codebook));

    public override IEnumerable<string> Fitting(LinkSettings link) =>
        Codebooks.Names.Where(name => Codebooks.AntennasOf(name).Contains(link.Antennas));

    protected override IStage<Frame> SingleCarrierTransmitter() => new AlamoutiTransmitter();

    protected override IStage<Frame> SingleCarrierReceiver(bool softOutput) => new Receiver(softOutput);
}

/// <summary>
/// Layers or a user's scheme, with precoded pilots and sounding. The Alamouti code on over 8 antennas has them too,
/// since a pilot symbol has no room for so many.
/// </summary>
internal sealed class BeamRecipe : SpatialRecipe
{
    public static readonly BeamRecipe Instance = new();

    /// <summary>That of a transport block.</summary>
    private const int MostCodedSymbols = 1 << 21;

    public override FrameShape Shape(LinkSettings link, FrameShape waveforms) =>
        link.Layers is null ? waveforms.With(SchemeOf(link)) : waveforms.WithLayers();

    public override IReadOnlyList<int> Ranks(LinkSettings link) =>
        link.Layers == LinkSettings.AutoLayers
            ? [.. RanksOf(link).Where(rank => rank <= link.ReceiveAntennas)]
            : [link.Layers ?? SchemeOf(link).Beams];

    public override Codebook Codebook(LinkSettings link)
    {
        string name = link.Antennas == 1 ? "none" : link.Codebook;
        Codebook codebook = Codebooks.ForLayers(name, link.TransmitPanel, Ranks(link), link.IndexBits);

        // A user's rule chooses for each subband alone, so each reports its whole index.
        return link.CustomSelector is null ? codebook : new Codebook(codebook.Name, codebook);
    }

    public override IFadingModel WithoutFading(LinkSettings link, Codebook codebook) =>
        FixedChannel.Separating(codebook[codebook.Layout.Ranks[^1].First], link.ReceiveAntennas);

    public override IEnumerable<string> Fitting(LinkSettings link) =>
        Codebooks.Names.Where(name => HasRanks(link with { Codebook = name, CustomCodebook = null }));

    public override void Check(LinkSettings link)
    {
        int most = Math.Min(link.Antennas, link.ReceiveAntennas);
        Refuse(
            link is { Layers: not null, CustomScheme: not null },
            nameof(link.Layers),
            "cannot be combined with a CustomScheme"
        );
        Refuse(
            link.Layers > most,
            nameof(link.Layers),
            $"{link.Layers} layers need as many antennas at each end, and the link has {most} "
                + $"{(most == link.Antennas ? "sending" : "receiving")}; "
                + $"use {Wording.Choices(Enumerable.Range(1, most))}"
        );
        base.Check(link);
        if (!HasRanks(link))
        {
            string own = RanksOf(link) is [_, ..] ranks
                ? $"has rank {Wording.Choices(ranks)}"
                : "is only for the Alamouti code";
            Refuse(
                nameof(link.Codebook),
                $"on {link.Antennas} antennas {link.Codebook} {own}; for this link use {Wording.Choices(Fitting(link))}"
            );
        }

        if (link.Layers == LinkSettings.AutoLayers)
        {
            Refuse(
                !link.IsCoded,
                nameof(link.Layers),
                "auto chooses by the goodput of coded blocks, and this link is uncoded; use --mcs auto"
            );
            Refuse(
                link.Selector == SelectorKind.Random || link.CustomSelector is not null,
                nameof(link.Layers),
                "auto needs the receiver's own choice of precoders; give a number, or use --selector best"
            );
        }

        Refuse(link.Tracks, nameof(link.Codebook), "a tracked beam is only for the Alamouti code");
        Refuse(
            link.FewestQamSymbols < link.CodingRecipe.FewestSymbols,
            link.IsOfdm ? nameof(link.ResourceBlocks) : nameof(link.FrameSymbols),
            $"the frame's pilots leave {Math.Max(0, link.FewestQamSymbols)} symbols where "
                + $"{link.CodingRecipe.FewestSymbols} are needed; use more{(link.IsOfdm ? "" : ", or fewer --pilots")}"
        );
        Refuse(
            link.IsCoded && link.Shape.MostSymbols > MostCodedSymbols,
            nameof(link.FrameSymbols),
            $"a block has at most {MostCodedSymbols} symbols on all its layers; use at most {MostCodedSymbols / 4}"
        );
    }

    protected override IStage<Frame> SingleCarrierTransmitter() => new SingleCarrierTransmitter();

    protected override IStage<Frame> SingleCarrierReceiver(bool softOutput) => new SingleCarrierReceiver(softOutput);

    private static SpatialScheme SchemeOf(LinkSettings link) => link.CustomScheme ?? SpatialScheme.Alamouti;

    private bool HasRanks(LinkSettings link) => Ranks(link) is [_, ..] ranks && ranks.All(RanksOf(link).Contains);
}
