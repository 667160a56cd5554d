namespace GhcLink.Coding;

/// <summary>
/// Decodes what <see cref="LdpcEncoder"/> sends. With no CRC, a block is good when its information bits satisfy the
/// code's first four rows of checks and have settled. An instance is a workspace for one thread.
/// </summary>
public sealed class LdpcDecoder
{
    private const int MaxInformationBits = 22 * Lifting.Largest;

    private readonly LayeredDecoder decoder = LayeredDecoder.Create();
    private readonly SoftCodewords received = new();
    private readonly ulong[] decided = new ulong[BitString.Words(MaxInformationBits)];
    private readonly ulong[] previous = new ulong[BitString.Words(MaxInformationBits)];

    /// <inheritdoc cref="TransportDecoder.MaxIterations"/>
    public int MaxIterations
    {
        get;
        set => field = Require.Within(value, 1, TransportDecoder.IterationLimit, nameof(MaxIterations));
    } = TransportDecoder.DefaultIterations;

    /// <summary>Whether to stop once the block is good, as by default, or always run every iteration.</summary>
    public bool StopsEarly { get; set; } = true;

    /// <summary>Decodes one code block.</summary>
    /// <param name="code">The code.</param>
    /// <param name="llrs">An LLR for each bit sent: a natural logarithm, positive for 0.</param>
    /// <param name="information">Room for K bits, packed first bit highest. It is written after a failure too.</param>
    public DecodeResult Decode(in LdpcCode code, ReadOnlySpan<float> llrs, Span<byte> information)
    {
        Require.Constructed(code, nameof(code));
        Require.AtLeast(information.Length, BitString.Bytes(code.InformationBits), nameof(information));
        received.Reset(code, 1);
        received.Add(0, llrs, 0);
        received.LoadInto(decoder, 0);
        DecodeResult result = Run(code.InformationBits);
        BitString.ToBytes(decided, code.InformationBits, information);
        return result;
    }

    private DecodeResult Run(int length)
    {
        Span<ulong> bits = decided.AsSpan(0, BitString.Words(length));
        bool heldBefore = false;
        for (int iteration = 1; iteration <= MaxIterations; iteration++)
        {
            decoder.Iterate();
            bool isLast = iteration == MaxIterations;
            bool holds = (StopsEarly || isLast) && decoder.CoreHolds() && decoder.Decide(bits);
            if (holds)
            {
                BitString.ClearFrom(bits, length);
                if (isLast || (heldBefore && bits.SequenceEqual(previous.AsSpan(0, bits.Length))))
                {
                    return new(true, iteration);
                }

                bits.CopyTo(previous);
            }

            heldBefore = holds;
        }

        decoder.DecideFailed(bits);
        return new(false, MaxIterations);
    }
}
