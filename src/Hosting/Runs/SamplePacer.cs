using System.Diagnostics;

namespace GhcLink.Hosting;

/// <summary>
/// Keeps a stream of samples to a rate. Every deadline counts from the start, so oversleeping never adds up.
/// </summary>
/// <param name="rate">Samples per second; null runs as fast as the input and the output allow.</param>
internal sealed class SamplePacer(double? rate)
{
    /// <summary>A paced block lasts about as long as a sound card's.</summary>
    private const double BlockSeconds = 0.005;

    private long startedAt;
    private long admitted;

    public bool IsPaced => rate is not null;

    /// <summary>Samples that were released more than <see cref="Pacer.LateSeconds"/> after they were due.</summary>
    public long LateSamples { get; private set; }

    public int BlockSamples(int most) => (int)Math.Clamp(rate * BlockSeconds ?? most, 1, most);

    /// <summary>
    /// Starts the clock, if it is not running. Call it once a block has been through, which has compiled the code.
    /// </summary>
    public void Start() => Interlocked.CompareExchange(ref startedAt, Stopwatch.GetTimestamp(), 0);

    public void WaitUntilDue(int count, CancellationToken stop)
    {
        if (rate is not double pace)
        {
            return;
        }

        long origin = Volatile.Read(ref startedAt);
        admitted += count;
        double early = admitted / pace - (origin == 0 ? 0 : Stopwatch.GetElapsedTime(origin).TotalSeconds);
        LateSamples += early < -Pacer.LateSeconds ? count : 0;
        if (early > 0)
        {
            stop.WaitHandle.WaitOne((int)Math.Ceiling(early * 1000));
        }
    }
}
