namespace GhcLink.Pipeline;

/// <summary>The memory that a run may use.</summary>
/// <param name="Bytes">How much.</param>
/// <param name="IsOnHeap">
/// Whether every byte allocated counts, as under the runtime's limit. The machine's memory goes only to those written.
/// </param>
internal readonly record struct MemoryLimit(long Bytes, bool IsOnHeap = true)
{
    /// <summary>The runtime's limit, which is configured or a share of a container's; else the machine's.</summary>
    public static MemoryLimit OfProcess { get; } =
        new(
            GC.GetGCMemoryInfo().TotalAvailableMemoryBytes,
            GC.GetConfigurationVariables().GetValueOrDefault("GCHeapHardLimit") is not (null or 0L)
        );

    public MemoryLimit SharedBy(int links) => this with { Bytes = Bytes / links };

    public override string ToString() => LinkMemory.Megabytes(Bytes);
}
