namespace GhcLink.Coding;

/// <summary>
/// What one HARQ process has received of a transport block, and the code blocks of it that have passed. An instance is
/// for one thread at a time, and allocates only for a format larger than any before.
/// </summary>
public sealed class SoftBuffer
{
    private TransportFormat format;
    private float[] ordered = [];
    private bool[] passed = [];
    private ulong[] decided = [];

    internal ref readonly TransportFormat Format
    {
        get
        {
            if (format.CodeBlocks == 0)
            {
                throw new InvalidOperationException("The soft buffer has no format yet; call Reset first.");
            }

            return ref format;
        }
    }

    internal SoftCodewords Codewords { get; } = new();

    internal Span<bool> Passed => passed.AsSpan(0, format.CodeBlocks);

    private int BlockWords => BitString.Words(format.Code.InformationBits);

    /// <summary>Forgets everything, and gets ready for a new block.</summary>
    public void Reset(in TransportFormat format)
    {
        Require.Constructed(format.Code, nameof(format));
        this.format = format;
        Codewords.Reset(format.Code, format.CodeBlocks);
        Workspace.Reserve(ref ordered, format.CodedBitsOf(format.CodeBlocks - 1));
        Workspace.Reserve(ref passed, format.CodeBlocks).Clear();
        Workspace.Reserve(ref decided, format.CodeBlocks * BlockWords);
    }

    /// <summary>Keeps what it has, and gets ready for a transmission of another size, as at another rank.</summary>
    /// <param name="codedBits">The new <see cref="TransportFormat.CodedBits"/>.</param>
    public void Resize(int codedBits)
    {
        if (codedBits != Format.CodedBits)
        {
            format = new TransportFormat(format.BlockBits, format.CodeRate, codedBits, format.BitsPerSymbol);
            Workspace.Reserve(ref ordered, format.CodedBitsOf(format.CodeBlocks - 1));
        }
    }

    /// <summary>Adds a transmission to what is there.</summary>
    /// <param name="llrs">
    /// <see cref="TransportFormat.CodedBits"/> natural-log likelihood ratios, positive for 0. One that is not finite
    /// counts as not received.
    /// </param>
    /// <param name="redundancyVersion">0 to 3, as it was sent.</param>
    public void Add(ReadOnlySpan<float> llrs, int redundancyVersion)
    {
        Require.Within(redundancyVersion, 0, 3);
        if (llrs.Length != Format.CodedBits)
        {
            throw new ArgumentException($"Must hold {format.CodedBits} values, not {llrs.Length}.", nameof(llrs));
        }

        // Blocks that have passed are added to as well, in case the transport block's CRC overrules theirs.
        for (int block = 0; block < format.CodeBlocks; block++)
        {
            int count = format.CodedBitsOf(block);
            Interleaver.Deinterleave(llrs[..count], format.BitsPerSymbol, ordered);
            Codewords.Add(block, ordered.AsSpan(0, count), redundancyVersion);
            llrs = llrs[count..];
        }
    }

    /// <summary>The latest decisions on a code block.</summary>
    internal Span<ulong> Decided(int block) => decided.AsSpan(block * BlockWords, BlockWords);
}
