namespace GhcLink.Pipeline;

/// <summary>What became of a coded frame's transport block.</summary>
public readonly record struct BlockMetrics
{
    /// <summary>Its row of the MCS table.</summary>
    public int Mcs { get; internal init; }

    /// <summary>Its size, before the CRC.</summary>
    public int Bits { get; internal init; }

    /// <summary>Which transmission of the block this was, from 1.</summary>
    public int Transmission { get; internal init; }

    /// <summary>Whether the receiver now has it.</summary>
    public bool Ok { get; internal init; }

    /// <summary>The most iterations that the decoder spent on one of its code blocks.</summary>
    public int Iterations { get; internal init; }

    /// <summary><see cref="Bits"/> if this frame is the one that got it through, and otherwise 0.</summary>
    public int DeliveredBits { get; internal init; }

    /// <summary>Whether it failed and will not be sent again.</summary>
    public bool GivenUp { get; internal init; }

    internal static BlockMetrics Of(TransportBlock block) =>
        new()
        {
            Mcs = block.Plan.Mcs,
            Bits = block.Plan.Bits,
            Transmission = block.Plan.Transmission,
            Ok = block.Ok,
            Iterations = block.Iterations,
            DeliveredBits = block.Ok && !block.IsRepeat ? block.Plan.Bits : 0,
            GivenUp = block.GivenUp,
        };
}
