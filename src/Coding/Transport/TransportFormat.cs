namespace GhcLink.Coding;

/// <summary>The sizes of a transport block and of one transmission of it, on one layer (TS 38.212, 7.2).</summary>
public readonly record struct TransportFormat
{
    internal const int MaxBlockBits = 1 << 24;
    internal const int MaxCodedBits = 1 << 28;

    /// <summary>Works out the base graph, the segmentation and the lifting size. It allocates nothing.</summary>
    /// <param name="blockBits">A, the payload, up to 2^24.</param>
    /// <param name="codeRate">R, the target rate, between 0 and 1. It only chooses the base graph.</param>
    /// <param name="codedBits">G, the bits of a transmission: whole symbols, and up to 2^28.</param>
    /// <param name="bitsPerSymbol">Qm: 1, 2, 4, 6 or 8.</param>
    /// <exception cref="ArgumentException">A value is out of range, or the block cannot be segmented.</exception>
    public TransportFormat(int blockBits, double codeRate, int codedBits, int bitsPerSymbol)
    {
        BlockBits = Require.Within(blockBits, 1, MaxBlockBits);
        CheckModulation(codeRate, bitsPerSymbol);
        CodeRate = codeRate;
        BitsPerSymbol = bitsPerSymbol;

        // 7.2.2, then 5.2.2.
        int graph = blockBits <= 292 || codeRate <= 0.25 || (blockBits <= 3824 && codeRate <= 0.67) ? 2 : 1;
        int largest = graph == 1 ? 8448 : 3840;
        int check = CheckedBits <= largest ? 0 : Crc.Crc24B.Length;
        CodeBlocks = (CheckedBits - 1) / (largest - check) + 1;
        if (CheckedBits % CodeBlocks != 0)
        {
            int below = blockBits - CheckedBits % CodeBlocks;
            throw new ArgumentException(
                $"{blockBits} bits and their CRC do not divide into {CodeBlocks} equal code blocks; "
                    + $"{below} or {below + CodeBlocks} would.",
                nameof(blockBits)
            );
        }

        Code = new LdpcCode(graph, SegmentBits + check);
        CodedBits = Require.Within(codedBits, CodeBlocks * bitsPerSymbol, MaxCodedBits);
        if (codedBits % bitsPerSymbol != 0)
        {
            throw new ArgumentException(
                $"Must be whole symbols of {bitsPerSymbol} bits, not {codedBits}.",
                nameof(codedBits)
            );
        }
    }

    /// <summary>A, the payload of a block.</summary>
    public int BlockBits { get; }

    /// <summary>R, the target rate.</summary>
    public double CodeRate { get; }

    /// <summary>G, the bits of one transmission.</summary>
    public int CodedBits { get; }

    /// <summary>Qm.</summary>
    public int BitsPerSymbol { get; }

    /// <summary>The bytes that hold <see cref="BlockBits"/>.</summary>
    public int BlockBytes => BitString.Bytes(BlockBits);

    /// <summary>The bytes that hold <see cref="CodedBits"/>.</summary>
    public int CodedBytes => BitString.Bytes(CodedBits);

    /// <summary>1 or 2.</summary>
    public int BaseGraph => Code.BaseGraph;

    /// <summary>C, the code blocks that a transport block is cut into.</summary>
    public int CodeBlocks { get; }

    /// <summary>Zc.</summary>
    public int LiftingSize => Code.LiftingSize;

    internal LdpcCode Code { get; }

    internal Crc BlockCrc => BlockBits > 3824 ? Crc.Crc24A : Crc.Crc16;

    /// <summary>B, the payload with its CRC.</summary>
    internal int CheckedBits => BlockBits + BlockCrc.Length;

    /// <summary>The share of those in each code block.</summary>
    internal int SegmentBits => CheckedBits / CodeBlocks;

    /// <summary>The transport block size of TS 38.214, 5.1.3.2, which can always be segmented.</summary>
    /// <param name="symbols">The data symbols of a transmission, up to 2^21.</param>
    /// <param name="codeRate">R, between 0 and 1.</param>
    /// <param name="bitsPerSymbol">Qm: 1, 2, 4, 6 or 8.</param>
    public static int StandardBlockBits(int symbols, double codeRate, int bitsPerSymbol)
    {
        Require.Within(symbols, 1, MaxBlockBits / 8);
        CheckModulation(codeRate, bitsPerSymbol);
        return BlockSizes.For(symbols * bitsPerSymbol * codeRate, codeRate);
    }

    /// <summary>E, the bits sent of one code block. The last blocks take the odd symbols (5.4.2.1).</summary>
    internal int CodedBitsOf(int block) => (CodedBits / BitsPerSymbol + block) / CodeBlocks * BitsPerSymbol;

    private static void CheckModulation(double codeRate, int bitsPerSymbol)
    {
        if (codeRate is not (> 0 and < 1))
        {
            throw new ArgumentOutOfRangeException(nameof(codeRate), "Must be above 0 and below 1.");
        }

        if (bitsPerSymbol is not (1 or 2 or 4 or 6 or 8))
        {
            throw new ArgumentOutOfRangeException(
                nameof(bitsPerSymbol),
                $"Must be 1, 2, 4, 6 or 8, not {bitsPerSymbol}."
            );
        }
    }
}
