namespace GhcLink.Coding;

/// <summary>
/// The stretches of a codeword that a transmission sends, in order (TS 38.212, 5.4.2.1): from the start of its
/// redundancy version round and round, past the punctured columns and the filler.
/// </summary>
internal struct BitSelection(in LdpcCode code, int redundancyVersion, int codedBits)
{
    private readonly LdpcCode code = code;
    private int position = code.Graph.FirstColumn(redundancyVersion) * code.LiftingSize;
    private int taken;

    /// <summary>Bits from a position in the codeword, which are at an offset among those sent.</summary>
    public (int Position, int Offset, int Count) Current { get; private set; }

    public readonly BitSelection GetEnumerator() => this;

    public bool MoveNext()
    {
        if (position == code.Length)
        {
            position = BaseGraph.PuncturedColumns * code.LiftingSize;
        }

        if (position >= code.InformationBits)
        {
            position = Math.Max(position, code.FirstParityBit);
        }

        int end = position < code.InformationBits ? code.InformationBits : code.Length;
        int count = Math.Min(end - position, codedBits - taken);
        Current = (position, taken, count);
        position += count;
        taken += count;
        return count > 0;
    }

    /// <summary>Bit r is set if row r is needed: it is in the core, or some of its own parity column is sent.</summary>
    public readonly ulong Rows()
    {
        ulong rows = (1 << BaseGraph.CoreRows) - 1;
        foreach ((int start, _, int count) in this)
        {
            if (start >= code.FirstParityBit)
            {
                int first = (start - code.FirstParityBit) / code.LiftingSize;
                int last = (start + count - 1 - code.FirstParityBit) / code.LiftingSize;
                rows |= (2UL << last) - (1UL << first);
            }
        }

        return rows;
    }
}
