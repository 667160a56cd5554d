namespace GhcLink.IO;

/// <summary>Samples that a command's sockets did not deliver, for its summary. Any thread may add to it.</summary>
internal sealed class Losses
{
    private long samples;
    private volatile bool uncounted;

    /// <summary>Samples known to be lost.</summary>
    public long Samples => Volatile.Read(ref samples);

    /// <summary>Whether more may be lost than could be counted, as when a reader goes away in mid-stream.</summary>
    public bool Uncounted => uncounted;

    public void Add(long count) => Interlocked.Add(ref samples, count);

    public void AddUncounted() => uncounted = true;
}
