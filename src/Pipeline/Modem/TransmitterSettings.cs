using static GhcLink.Pipeline.SettingRules;

namespace GhcLink.Pipeline;

/// <summary>What a <see cref="ModemTransmitter"/> sends. A receiver reads all of it from the headers.</summary>
public sealed record TransmitterSettings
{
    /// <summary>A receiver must see the start of the next frames before it can give one up.</summary>
    internal const int ShortestDelay = 4;

    /// <summary>The row of <see cref="McsTable"/>, or in a closed loop <see cref="LinkSettings.AutoMcs"/>.</summary>
    public required int Mcs { get; init; }

    /// <inheritdoc cref="LinkSettings.McsTable"/>
    public int McsTable { get; init; } = 1;

    /// <summary>1, 2, 4 or 8, and no more than the resource blocks.</summary>
    public int Antennas { get; init; } = 1;

    /// <summary>
    /// With several antennas, one of <see cref="FrameHeader.Codebooks"/>. An open loop sends with its first entry.
    /// </summary>
    public string Codebook { get; init; } = "ghc-real";

    /// <summary>Whether a receiver's reports will come, to choose precoders and MCSs and to repeat blocks.</summary>
    public bool ClosedLoop { get; init; }

    /// <summary>In a closed loop, the frames from a report to the frame that is sent with it: 4 to 256.</summary>
    public int Delay { get; init; } = 12;

    /// <summary>In a closed loop, the most transmissions of a block: 1 to 8.</summary>
    public int Harq { get; init; } = 1;

    /// <inheritdoc cref="LinkSettings.TargetBler"/>
    public double TargetBler { get; init; } = 0.1;

    /// <summary>
    /// Applies a link's rules and the header's limits, and gives the link that would send the same slots.
    /// </summary>
    internal LinkSettings Check(ModemFormat format)
    {
        Refuse(
            !FrameHeader.Codebooks.Contains(Codebook, StringComparer.OrdinalIgnoreCase),
            nameof(Codebook),
            $"a header cannot name {Wording.Quote(Codebook)}; use {string.Join(", ", FrameHeader.Codebooks)}"
        );
        var link = new LinkSettings
        {
            Waveform = Waveform.Ofdm,
            SubcarrierSpacingHz = format.Slot.SubcarrierSpacingHz,
            ResourceBlocks = format.Slot.ResourceBlocks,
            Csi = CsiMode.Pilots,
            Antennas = Antennas,
            Codebook = Codebook,
            Mcs = Mcs,
            McsTable = McsTable,
            TargetBler = TargetBler,
        };
        Refuse(nameof(Antennas), Declare.OneOf(1, 2, 4, 8)(Antennas));
        Refuse(
            Antennas is 2 or 8 && link.NamesCodebook("nr"),
            nameof(Antennas),
            $"the modem has nr only for 4, and not for {Antennas}"
        );
        SettingRules.Check(link);
        Refuse(nameof(Harq), BadInput.RangeProblem(Harq, 1, FrameHeader.MostTransmissions));
        Refuse(nameof(Delay), BadInput.RangeProblem(Delay, ShortestDelay, FrameHeader.LongestDelay));
        Refuse(!ClosedLoop && Harq > 1, nameof(Harq), "needs a closed loop, to learn what failed; add --feedback");
        Refuse(
            !ClosedLoop && Mcs == LinkSettings.AutoMcs,
            nameof(Mcs),
            "auto needs a closed loop, to learn the SNR; add --feedback"
        );
        return link;
    }
}
