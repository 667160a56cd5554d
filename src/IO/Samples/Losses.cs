namespace GhcLink.IO;

/// <summary>What a command's sockets and files did not deliver, for its summary. Any thread may add to it.</summary>
internal sealed class Losses
{
    private long samples;
    private long notFinite;
    private volatile bool uncounted;
    private volatile bool damaged;

    /// <summary>Samples known to be lost.</summary>
    public long Samples => Volatile.Read(ref samples);

    /// <summary>Whether more may be lost than could be counted, as when a reader goes away in mid-stream.</summary>
    public bool Uncounted => uncounted;

    /// <summary>Samples that came as no usable number, and went on as zeros. They are not among the lost.</summary>
    public long NotFinite => Volatile.Read(ref notFinite);

    /// <summary>Whether an input file was truncated, or did not match its checksum.</summary>
    public bool HasDamage => damaged;

    public void AddDamage() => damaged = true;

    public void Add(long count) => Interlocked.Add(ref samples, count);

    public void AddNotFinite(long count) => Interlocked.Add(ref notFinite, count);

    public void AddUncounted() => uncounted = true;
}
