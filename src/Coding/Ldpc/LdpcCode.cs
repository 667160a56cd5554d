namespace GhcLink.Coding;

/// <summary>The LDPC code of one code block (TS 38.212, 5.3.2).</summary>
public readonly record struct LdpcCode
{
    /// <summary>Describes a code.</summary>
    /// <param name="baseGraph">1 or 2.</param>
    /// <param name="informationBits">K, without filler: up to 8448 for base graph 1, and 3840 for base graph 2.</param>
    /// <param name="liftingSize">Zc, if not the one that the standard chooses for K.</param>
    /// <exception cref="ArgumentException">There is no such code.</exception>
    public LdpcCode(int baseGraph, int informationBits, int? liftingSize = null)
    {
        BaseGraph = Require.Within(baseGraph, 1, 2);
        if (liftingSize is int size && (size != (short)size || !Lifting.Sizes.Contains((short)size)))
        {
            throw new ArgumentOutOfRangeException(nameof(liftingSize), $"{size} is not in TS 38.212, Table 5.3.2-1.");
        }

        int room = Graph.InformationColumns * (liftingSize ?? Lifting.Largest);
        InformationBits = Require.Within(informationBits, 1, room);
        LiftingSize = liftingSize ?? Lifting.For(baseGraph, informationBits);
    }

    /// <summary>1 or 2.</summary>
    public int BaseGraph { get; }

    /// <summary>The bits that enter the encoder, without filler.</summary>
    public int InformationBits { get; }

    /// <summary>Zc, the bits in a column of the base graph.</summary>
    public int LiftingSize { get; }

    internal BaseGraph Graph => BaseGraph == 1 ? Coding.BaseGraph.One : Coding.BaseGraph.Two;

    /// <summary>Where the filler ends.</summary>
    internal int FirstParityBit => Graph.InformationColumns * LiftingSize;

    /// <summary>The whole codeword, with its punctured columns and filler.</summary>
    internal int Length => Graph.Columns * LiftingSize;
}
