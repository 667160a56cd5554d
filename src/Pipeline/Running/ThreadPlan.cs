namespace GhcLink.Pipeline;

/// <summary>Sizes the engine for a link.</summary>
internal static class ThreadPlan
{
    private const int MaxBatchFrames = 8;

    /// <summary>A batch should fit in a core's own cache with room to spare.</summary>
    private const long BatchBytes = 512 << 10;

    /// <summary>Huge frames fill the queues only this far.</summary>
    private const long TotalBytes = 512 << 20;

    /// <summary>A thread pays only if it can carry this many samples at a time.</summary>
    private const long ThreadSamples = 4096;

    private const double BusyFramesPerSecond = 20e3,
        BusySamplesPerSecond = 20e6,
        BytesPerSecondBetweenCores = 5e9;

    /// <summary>Whether frames come so fast that it pays to fuse stages, batch frames and time only a sample.</summary>
    public static bool IsBusy(LinkSettings settings, RunOptions options) =>
        !options.Paced
        || options.PacedRate > Math.Min(BusySamplesPerSecond, BusyFramesPerSecond * settings.FrameSamples);

    /// <param name="settings">The link's.</param>
    /// <param name="options">The run's.</param>
    /// <param name="singly">
    /// Whether frames must travel alone, so that none waits for another's asynchronous work.
    /// </param>
    public static EnginePlan For(LinkSettings settings, RunOptions options, bool singly)
    {
        bool busy = IsBusy(settings, options);
        long frameBytes =
            settings.FrameSamples
            * (
                8L * (settings.Antennas + settings.ReceiveAntennas + 2)
                + 2
                + (settings.SoftOutput || settings.IsCoded ? 32 : 0)
            );
        int batch = busy && !singly ? (int)Math.Clamp(BatchBytes / frameBytes, 1, MaxBatchFrames) : 1;

        // The feedback loop holds only `delay` frames, which the threads must share.
        long inLoop = settings.FramesInLoop;
        bool twoPay =
            busy && Math.Min(Math.Min(batch, options.QueueDepth), inLoop / 2) * settings.FrameSamples >= ThreadSamples;
        long wanted =
            options.Threads is int most
                ? Math.Min(most, Math.Clamp(inLoop * settings.FrameSamples / ThreadSamples, 2, Math.Max(2, inLoop)))
            : twoPay ? 2
            : 1;
        int threads = (int)Math.Min(wanted, Environment.ProcessorCount);
        return new EnginePlan
        {
            QueueDepth = options.QueueDepth,
            BatchItems = batch,
            MaxItems = (int)Math.Clamp(Math.Min(TotalBytes, LinkMemory.ForBacklog(settings)) / frameBytes, 1, 1 << 16),
            RunningSlots = threads,

            // A slot is so much work that two threads always win, and a trial of one would make a paced link late.
            Governed = options.Threads is null && threads == 2 && !settings.IsOfdm,
            MaxThreads = options.Threads,
            Busy = busy,
            SpinTime = TimeSpan.FromSeconds(Math.Max(BatchBytes, frameBytes) / BytesPerSecondBetweenCores),
        };
    }
}
