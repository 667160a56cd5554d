using System.Runtime.InteropServices;

namespace GhcLink.Pipeline;

/// <summary>One custom metric over the frames that have a finite value of it.</summary>
internal readonly record struct CustomTotal(long Frames, double Sum, double Min, double Max)
{
    public double Mean => Sum / Frames;

    public static CustomTotal operator +(CustomTotal left, CustomTotal right) =>
        new(
            left.Frames + right.Frames,
            left.Sum + right.Sum,
            Math.Min(left.Min, right.Min),
            Math.Max(left.Max, right.Max)
        );
}

/// <summary>Adds up the custom metrics of many frames, in the order that their names first appear.</summary>
internal sealed class CustomTotals
{
    private readonly List<(string Name, CustomTotal Total)> totals = [];

    public IReadOnlyList<(string Name, CustomTotal Total)> All => totals;

    public CustomMetrics Means =>
        totals.Aggregate(default(CustomMetrics), (all, one) => all.With(one.Name, one.Total.Mean));

    public void Add(CustomMetrics frame)
    {
        foreach ((string name, double value) in frame.Entries)
        {
            if (double.IsFinite(value))
            {
                Add(name, new CustomTotal(1, value, value, value));
            }
        }
    }

    public void Add(CustomTotals more) => more.totals.ForEach(one => Add(one.Name, one.Total));

    private void Add(string name, CustomTotal more)
    {
        foreach (ref (string Name, CustomTotal Total) known in CollectionsMarshal.AsSpan(totals))
        {
            if (known.Name == name)
            {
                known.Total += more;
                return;
            }
        }

        totals.Add((name, more));
    }
}
