using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>
/// One input's recent samples and, for fractional delays, the signal midway between them. That long filter runs once,
/// so that each path needs only a short one.
/// </summary>
internal sealed class PathHistory
{
    private readonly IqBuffer planes;
    private readonly int kept;
    private int start;
    private int end;

    public PathHistory(int longestLag, bool fractional, int maxSamples)
    {
        kept = (longestLag + MidpointFilter.Length + Simd.Row - 1) / Simd.Row * Simd.Row;

        // The spare room grows with the history, so moving it back costs at most four copies of each sample.
        planes = new IqBuffer(kept + kept / 4 + maxSamples + Simd.Row, fractional ? 2 : 1);
        start = end = kept;
    }

    /// <summary>Leaves silence before the next samples.</summary>
    public void Clear()
    {
        planes.Clear(0, kept);
        start = end = kept;
    }

    /// <summary>Makes these the current samples, with so many zeros after them.</summary>
    public void Append(ReadOnlyIqSpan samples, int zeros)
    {
        if (end + samples.Length + zeros + Simd.Row > planes.Length)
        {
            planes.CopyTo(end - kept, planes, 0, kept);
            end = kept;
        }

        (start, end) = (end, end + samples.Length + zeros);
        planes[0][start..(end - zeros)].CopyFrom(samples);
        planes[0][(end - zeros)..end].Clear();
        if (planes.Streams > 1)
        {
            IqSpan window = planes[0][(start - (MidpointFilter.Length - 1))..(end + 1)],
                between = planes[1][start..end];
            MidpointFilter.Apply(window.I, between.I);
            MidpointFilter.Apply(window.Q, between.Q);
        }
    }

    /// <summary>The samples from so many before the first current one, and a spare row for kernels to load.</summary>
    public ReadOnlyIqSpan Whole(int lag) => planes[0][(start - lag)..(end + Simd.Row)];

    /// <summary>Like <see cref="Whole"/>, for the signal 15.5 samples earlier.</summary>
    public ReadOnlyIqSpan Between(int lag) => planes[1][(start - lag)..(end + Simd.Row)];
}
