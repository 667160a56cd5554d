using GhcLink.Rx;
using GhcLink.Tx;
using static GhcLink.Pipeline.SettingRules;

namespace GhcLink.Pipeline;

/// <summary>What a spatial scheme brings to a link: its transmitter, receiver, precoders and rules.</summary>
internal abstract class SpatialRecipe
{
    /// <summary>Every scheme. A link has the first that its settings choose.</summary>
    public static readonly SpatialRecipe[] All = [new AlamoutiRecipe()];

    /// <summary>Those that only this scheme has.</summary>
    public virtual Setting[] Settings => [];

    public abstract bool IsChosen(LinkSettings link);

    public abstract IStage<Frame> Transmitter(LinkSettings link);

    public abstract IStage<Frame> Receiver(LinkSettings link);

    /// <summary>The built-in codebook that the settings name, before it is scaled.</summary>
    public abstract Codebook Codebook(LinkSettings link);

    public abstract void Check(LinkSettings link);
}

/// <summary>The Alamouti code on a precoder's two beams: over pairs of samples, or with OFDM of subcarriers.</summary>
internal sealed class AlamoutiRecipe : SpatialRecipe
{
    public override bool IsChosen(LinkSettings link) => true;

    public override IStage<Frame> Transmitter(LinkSettings link) =>
        link.IsOfdm ? new OfdmTransmitter() : new AlamoutiTransmitter();

    public override IStage<Frame> Receiver(LinkSettings link) =>
        link.IsOfdm
            ? new OfdmReceiver(link.SoftOutput) { RejectsInterference = link.ModelVersion >= 2 }
            : new Receiver(link.SoftOutput);

    public override Codebook Codebook(LinkSettings link) =>
        link.Antennas == 1 ? Codebooks.OneAntenna
        : link.Codebook.Equals(WeightedCodebook.Name, StringComparison.OrdinalIgnoreCase)
            ? WeightedCodebook.Create(link.Antennas, LinkParts.Trust(link))
        : Codebooks.Create(link.Codebook, link.Antennas);

    public override void Check(LinkSettings link)
    {
        if (link.CustomCodebook is Codebook custom)
        {
            Refuse(
                custom.Antennas != link.Antennas,
                nameof(link.Antennas),
                $"the link has {link.Antennas} but codebook {custom.Name} is for {custom.Antennas}"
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
        );
    }
}
