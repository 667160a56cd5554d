namespace GhcLink.Analysis;

/// <summary>Fits a sweep into memory. Each thread holds one link, and no result depends on the threads.</summary>
internal static class SweepMemory
{
    /// <summary>A link's estimate is the least that it needs, so the threads leave some room.</summary>
    private const double UsableShare = 0.75;

    /// <summary>The most threads that fit, up to those wanted.</summary>
    /// <exception cref="InvalidInputException">A point does not fit even on one thread.</exception>
    public static int Threads(LinkSettings[] points, SweepOptions options, MemoryLimit limit)
    {
        int wanted = options.Threads ?? Environment.ProcessorCount;
        LinkSettings? largest = points
            .Select(point => point.IsCoded ? point : UncodedRun.Simulated(point, options))
            .MaxBy(link => LinkMemory.Of(link).Total);
        if (largest is null)
        {
            return wanted;
        }

        LinkMemory.Check(largest, limit);
        return (int)Math.Clamp(UsableShare * limit.Bytes / LinkMemory.Of(largest).Total, 1, wanted);
    }

    /// <summary>
    /// Null unless a coded point outgrows the limit if it uses all its bits. It may end sooner, so it is not refused.
    /// </summary>
    public static string? Risk(LinkSettings[] points, SweepOptions options, MemoryLimit limit)
    {
        static long Bytes(LinkMemory link, int replications) => link.Total + (replications - 1) * link.Loop;
        long most = points
            .Where(point => point.IsCoded && Bytes(LinkMemory.Of(point), CodedRun.MaxReplications) > limit.Bytes)
            .Select(point => Bytes(LinkMemory.Of(point), new CodedRun(0, point, options).MostReplications))
            .DefaultIfEmpty()
            .Max();
        return most > limit.Bytes
            ? $"a point that uses all its bits needs {LinkMemory.Megabytes(most)} of memory, and the sweep may use "
                + $"{limit}; lower --max-bits"
            : null;
    }
}
