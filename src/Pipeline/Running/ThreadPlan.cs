namespace GhcLink.Pipeline;

/// <summary>How many threads a link has, and how much each carries.</summary>
/// <param name="Threads">Each has one batch in flight.</param>
/// <param name="BatchFrames">The most frames in a batch.</param>
/// <param name="QueueBatches">The capacity of each channel between steps.</param>
/// <param name="Busy">Whether frames come so fast that it pays to batch them, and to time only a sample.</param>
internal sealed record ThreadPlan(int Threads, int BatchFrames, int QueueBatches, bool Busy)
{
    /// <summary>A batch should fit in a core's own cache with room to spare.</summary>
    private const long BatchBytes = 512 << 10;

    /// <summary>Huge frames get fewer threads than asked for, to stay within this.</summary>
    private const long TotalBytes = 512 << 20;

    private const double BusyFramesPerSecond = 20e3,
        BusySamplesPerSecond = 20e6;

    public int Spins => Busy ? 400 : 1;

    public static ThreadPlan For(LinkSettings settings, RunOptions options)
    {
        bool busy =
            !options.Paced
            || options.SampleRate > Math.Min(BusySamplesPerSecond, BusyFramesPerSecond * settings.FrameSamples);
        long frameBytes = LinkFrame.Size(settings);
        int batch = busy
            ? (int)Math.Clamp(BatchBytes / frameBytes, 1, Math.Min(Batch.MaxFrames, options.QueueDepth))
            : 1;

        // A second thread pays only if the feedback delay and the queues let it carry a few thousand samples at a time.
        long samplesEach =
            (long)settings.FrameSamples * (settings.Delay == 0 ? batch : Math.Min(batch, settings.Delay / 2));
        int threads = options.Threads ?? (busy && Environment.ProcessorCount > 1 && samplesEach >= 4096 ? 2 : 1);
        return new ThreadPlan(
            (int)Math.Clamp(TotalBytes / frameBytes, 1, threads),
            batch,
            options.QueueDepth / batch,
            busy
        );
    }
}
