namespace GhcLink.Hosting;

/// <summary>Charts counts of bytes as megabits for each second of signal, over the last second of the run.</summary>
internal static class PayloadRate
{
    public static void Show(
        Dashboard page,
        ModemFormat format,
        Func<long> samples,
        params (string Name, Func<long> Bytes)[] counts
    )
    {
        foreach ((string name, Func<long> bytes) in counts)
        {
            Queue<(long Samples, long Bytes)> lastSecond = new([default]);
            double? Mbps()
            {
                var before = lastSecond.Count < RunHistory.PointsPerSecond ? lastSecond.Peek() : lastSecond.Dequeue();
                (long Samples, long Bytes) now = (samples(), bytes());
                lastSecond.Enqueue(now);
                double signalSeconds = (now.Samples - before.Samples) / format.Slot.SampleRate;
                return signalSeconds > 0 ? 8e-6 * (now.Bytes - before.Bytes) / signalSeconds : null;
            }

            page.Series.Add((name, Mbps));
        }
    }
}
