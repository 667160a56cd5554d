using GhcLink.Vectors;

namespace GhcLink.Learning;

/// <summary>A ring buffer of rows. Each is written twice, a capacity apart, so any stretch is contiguous.</summary>
internal sealed class RowHistory(int capacity, int width)
{
    private readonly AlignedFloats rows = new(2 * capacity * width);

    public int Count { get; private set; }

    /// <summary>The latest row's place in the ring.</summary>
    public int Newest { get; private set; }

    public void Clear() => Count = 0;

    public void Add(ReadOnlySpan<float> row)
    {
        Newest = Newest + 1 == capacity ? 0 : Newest + 1;
        Count = Math.Min(Count + 1, capacity);
        row.CopyTo(rows.AsSpan(Newest * width, width));
        row.CopyTo(rows.AsSpan((Newest + capacity) * width, width));
    }

    /// <summary>The last <paramref name="count"/> rows, oldest first.</summary>
    public ReadOnlySpan<float> Latest(int count) => rows.AsSpan((Newest + capacity + 1 - count) * width, count * width);
}
