namespace GhcLink.Rx;

/// <summary>The recent part of an endless signal, by sample number. Before sample 0 there is silence.</summary>
internal sealed class SampleHistory(int antennas, int silence)
{
    private IqBuffer store = new(4 * silence, antennas);
    private long origin = -silence;

    public int Antennas => antennas;

    /// <summary>The number of the next sample to come.</summary>
    public long End { get; private set; }

    public ReadOnlyIqSpan At(int antenna, long first, int count) =>
        store[antenna][..(int)(End - origin)].Slice((int)(first - origin), count);

    /// <summary>
    /// Whether one of several antennas repeats one value nearly throughout, as an unplugged converter does. It would
    /// seem to have no noise, and so be trusted most.
    /// </summary>
    public bool IsStuck(int antenna, long first, int count)
    {
        const int Looks = 256,
            MostChanges = 8;
        ReadOnlyIqSpan samples = At(antenna, first, count);
        int changes = antennas > 1 ? 0 : MostChanges;
        for (int look = 1; look < Looks && changes < MostChanges; look++)
        {
            int n = look * (count / Looks);
            changes += samples.I[n] != samples.I[n - 1] || samples.Q[n] != samples.Q[n - 1] ? 1 : 0;
        }

        return changes < MostChanges;
    }

    /// <summary>Appends samples, or zeros in place of null. Those before <paramref name="oldest"/> may go.</summary>
    public void Append(IqBuffer? samples, int count, long oldest)
    {
        if (End - origin + count > store.Length)
        {
            MakeRoom(Math.Clamp(oldest, origin, End), count);
        }

        if (samples is null)
        {
            store.Clear((int)(End - origin), count);
        }
        else
        {
            samples.CopyTo(0, store, (int)(End - origin), count);
        }

        End += count;
    }

    /// <summary>With twice the room that is needed, a sample is moved about once.</summary>
    private void MakeRoom(long oldest, int count)
    {
        int kept = (int)(End - oldest),
            needed = checked(2 * (kept + count));
        IqBuffer next = store.Length >= needed ? store : new IqBuffer(checked(needed + needed / 2), antennas);
        store.CopyTo((int)(oldest - origin), next, 0, kept);
        store = next;
        origin = oldest;
    }
}
