namespace GhcLink.Randomness;

/// <summary>Counts how often each seed has added noise to a frame, so that a second use can draw afresh.</summary>
internal struct SeedUses
{
    private (ulong Seed, int Uses)[]? entries;
    private int count;

    public readonly bool IsEmpty => count == 0;

    public void Clear() => count = 0;

    /// <summary>Notes one more use, and returns how many came before it.</summary>
    public int Add(ulong seed)
    {
        for (int i = 0; i < count; i++)
        {
            if (entries![i].Seed == seed)
            {
                return entries[i].Uses++;
            }
        }

        if (count == (entries?.Length ?? 0))
        {
            Array.Resize(ref entries, 2 * count + 1);
        }

        entries![count++] = (seed, 1);
        return 0;
    }
}
