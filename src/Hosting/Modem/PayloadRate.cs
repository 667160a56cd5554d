namespace GhcLink.Hosting;

/// <summary>
/// Turns a count of bytes into megabits for each second of signal, over the last second of the run. Time goes by whole
/// frames, as the bytes do, so that the rate is steady however slowly they come.
/// </summary>
internal sealed class PayloadRate(ModemFormat format)
{
    private readonly Queue<(long Frames, long Bytes, long GapFrames)> lastSecond = new([default]);

    /// <summary>Takes the totals at a point of the history. Null if no frame's time has passed in the second.</summary>
    /// <param name="frames">Frame periods.</param>
    /// <param name="bytes">The count.</param>
    /// <param name="gapFrames">
    /// For lost bytes, the frames that held them. A gap is counted at its end, and may be longer than the second.
    /// </param>
    public double? Next(long frames, long bytes, long gapFrames = 0)
    {
        var before = lastSecond.Count < RunHistory.PointsPerSecond ? lastSecond.Peek() : lastSecond.Dequeue();
        lastSecond.Enqueue((frames, bytes, gapFrames));
        long span = Math.Max(frames - before.Frames, gapFrames - before.GapFrames);
        return span > 0 ? 8e-6 * (bytes - before.Bytes) * format.Slot.SampleRate / format.FrameSamples / span : null;
    }
}
