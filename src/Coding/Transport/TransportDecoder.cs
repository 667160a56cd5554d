namespace GhcLink.Coding;

/// <summary>
/// Decodes transport blocks by layered belief propagation in 8 bits, with the same results at every vector width. An
/// instance is a workspace for one thread, and can serve any number of soft buffers.
/// </summary>
public sealed class TransportDecoder
{
    /// <summary>The first value of <see cref="MaxIterations"/>.</summary>
    public const int DefaultIterations = 20;

    internal const int IterationLimit = 1000;

    private readonly LayeredDecoder decoder;
    private ulong[] joined = [];

    /// <summary>Makes a decoder.</summary>
    public TransportDecoder()
        : this(LayeredDecoder.Create()) { }

    internal TransportDecoder(LayeredDecoder decoder) => this.decoder = decoder;

    /// <summary>The iterations after which a code block has failed, from 1 to 1000.</summary>
    public int MaxIterations
    {
        get;
        set => field = Require.Within(value, 1, IterationLimit, nameof(MaxIterations));
    } = DefaultIterations;

    /// <summary>Decodes the code blocks that have not passed yet, and checks the whole.</summary>
    /// <param name="buffer">What has been received.</param>
    /// <param name="block">
    /// Room for <see cref="TransportFormat.BlockBytes"/>, packed first bit highest. A block that fails is written too,
    /// as well as it is known.
    /// </param>
    public DecodeResult Decode(SoftBuffer buffer, Span<byte> block)
    {
        ArgumentNullException.ThrowIfNull(buffer);
        ref readonly TransportFormat format = ref buffer.Format;
        Require.AtLeast(block.Length, format.BlockBytes, nameof(block));
        Span<ulong> payload = Workspace.Reserve(ref joined, BitString.Words(format.CheckedBits));
        int iterations = 0;
        for (int index = 0, segment = format.SegmentBits; index < format.CodeBlocks; index++)
        {
            if (!buffer.Passed[index])
            {
                buffer.Codewords.LoadInto(decoder, index);
                (buffer.Passed[index], int taken) = DecodeCodeBlock(format, buffer.Decided(index));
                iterations = Math.Max(iterations, taken);
            }

            BitString.Append(buffer.Decided(index), 0, segment, payload, index * segment);
        }

        bool ok = !buffer.Passed.Contains(false);
        if (ok && format.CodeBlocks > 1 && !format.BlockCrc.Passes(payload, format.CheckedBits))
        {
            // Some code block passed wrongly, and nothing says which.
            buffer.Passed.Clear();
            ok = false;
        }

        BitString.ToBytes(payload, format.BlockBits, block);
        return new(ok, iterations);
    }

    private DecodeResult DecodeCodeBlock(in TransportFormat format, Span<ulong> bits)
    {
        Crc crc = format.CodeBlocks > 1 ? Crc.Crc24B : format.BlockCrc;
        for (int iteration = 1; iteration <= MaxIterations; iteration++)
        {
            decoder.Iterate();

            // Each try of the CRC is a chance to pass a wrong block, so it waits until the checks all but hold.
            int tolerated = iteration < MaxIterations ? 0 : 4 + format.LiftingSize / 8;
            if (decoder.CoreHolds(tolerated) && decoder.Decide(bits) && crc.Passes(bits, format.Code.InformationBits))
            {
                return new(true, iteration);
            }
        }

        decoder.DecideFailed(bits);
        return new(false, MaxIterations);
    }
}
