namespace GhcLink.Channel;

/// <summary>A moment of a channel, by the clock and by the receiver's travel.</summary>
public readonly struct ChannelTime
{
    private readonly double ticksPerSecond;

    internal ChannelTime(DopplerClock clock, long tick, double ticksPerSecond)
    {
        Clock = clock;
        Tick = tick;
        this.ticksPerSecond = ticksPerSecond;
    }

    /// <summary>Since the start of frame 0.</summary>
    public double Seconds => Tick / ticksPerSecond;

    /// <summary>
    /// How far the receiver has come: the maximum Doppler shift times the time. It does not jump when the Doppler
    /// changes.
    /// </summary>
    public double Wavelengths => Math.ScaleB((double)Clock.CyclesAt(Tick), -64);

    internal DopplerClock Clock { get; }

    /// <summary>A sample, a held frame or a knot of a slot.</summary>
    internal long Tick { get; }

    /// <summary>
    /// The Doppler phases of rays, in turns from −0.5 to 0.5. They stay exact however late the time is.
    /// </summary>
    /// <param name="cosines">For each ray, the cosine between its arrival and the direction of travel.</param>
    /// <param name="turns">One for each ray.</param>
    public void DopplerTurns(ReadOnlySpan<float> cosines, Span<float> turns)
    {
        const float One = 1L << 32;
        Require.Length(turns.Length, cosines.Length);

        // Both factors have 32 bits of fraction, so whole turns leave the product as it overflows.
        long travelled = (long)(Clock.CyclesAt(Tick) >> 32);
        for (int ray = 0; ray < cosines.Length; ray++)
        {
            turns[ray] = (int)(travelled * (long)(cosines[ray] * One) >> 32) / One;
        }
    }
}

/// <summary>
/// Counts Doppler cycles against ticks. Positions are 64.64 fixed point, so tick 10^15 is placed as exactly as tick 1.
/// </summary>
internal sealed class DopplerClock(double cyclesPerTick)
{
    private readonly Int128 step = (Int128)Math.ScaleB(cyclesPerTick * ClarkeFilter.PointsPerCycle, 64);
    private Int128 origin;

    public double CyclesPerTick => cyclesPerTick;

    /// <summary>The tick from which it has had this speed.</summary>
    public long Since { get; private init; }

    /// <summary>In the points of <see cref="ClarkeFilter"/>.</summary>
    public Int128 PointsAt(long tick) => origin + step * tick;

    public Int128 CyclesAt(long tick) => PointsAt(tick) / ClarkeFilter.PointsPerCycle;

    /// <summary>Goes on from <paramref name="tick"/> at another speed, without a jump.</summary>
    public DopplerClock WithSpeed(double speed, long tick)
    {
        var next = new DopplerClock(speed) { Since = tick };
        next.origin = origin + (step - next.step) * tick;
        return next;
    }
}
