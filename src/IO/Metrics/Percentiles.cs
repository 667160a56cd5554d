namespace GhcLink.IO;

/// <summary>Percentiles of positive values in constant memory, from buckets 1% wide between 1e-3 and 1e12.</summary>
internal sealed class Percentiles
{
    private const double Smallest = 1e-3,
        BucketsPerE = 100;

    private readonly long[] counts = new long[3500];
    private long total;

    public double Max { get; private set; }

    public void Add(double value)
    {
        counts[(int)Math.Clamp(Math.Log(value / Smallest) * BucketsPerE, 0, counts.Length - 1)]++;
        total++;
        Max = Math.Max(Max, value);
    }

    public double At(double share)
    {
        int bucket = 0;
        for (long seen = counts[0]; seen < share * total; seen += counts[bucket])
        {
            bucket++;
        }

        return Math.Min(Max, Smallest * Math.Exp((bucket + 0.5) / BucketsPerE));
    }
}
