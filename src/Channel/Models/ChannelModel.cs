namespace GhcLink.Channel;

/// <summary>
/// The paths from a transmitter to a receiver: each has a delay, and a gain for each pair of antennas, over time. A
/// model never changes, so links and threads may share it. All its times are in seconds.
/// </summary>
public abstract class ChannelModel
{
    /// <summary>The most paths.</summary>
    public const int MaxPaths = 1024;

    /// <summary>What messages call it.</summary>
    public abstract string Name { get; }

    /// <summary>How many paths it has. One that is absent for a while has gains of 0.</summary>
    public abstract int PathCount { get; }

    /// <summary>No path is ever earlier. An OFDM link takes this much out of every delay.</summary>
    public virtual double ShortestDelay => 0;

    /// <summary>No path is ever later.</summary>
    public abstract double LongestDelay { get; }

    /// <summary>How long it lasts. A run ends with it.</summary>
    public virtual double Duration => double.PositiveInfinity;

    /// <summary>
    /// How fast its gains change, if that is its own affair. Null if they follow the Doppler of the settings, through
    /// <see cref="ChannelTime.Wavelengths"/>.
    /// </summary>
    public virtual double? OwnDopplerHz => null;

    /// <summary>Null if the delays are fixed.</summary>
    public virtual DelayMotion? Motion => null;

    /// <summary>
    /// Whether one seed shows all of the model's statistics in time. If not, a sweep opens it with many seeds.
    /// </summary>
    public virtual bool IsErgodic => true;

    /// <summary>The paths' fixed delays and mean powers, where it has such.</summary>
    internal virtual DelayProfile? MeanProfile => null;

    /// <summary>Why it cannot be used between these arrays; null if it can.</summary>
    public virtual string? Problem(AntennaArray transmit, AntennaArray receive) => null;

    /// <summary>The directions in which power leaves the transmitter at some time; none if it has no angles.</summary>
    public virtual IReadOnlyList<Departure> Departures(double seconds) => [];

    /// <summary>
    /// Makes the paths for one thread. Equal <paramref name="ends"/> must give equal paths. For an SNR to mean what it
    /// says, the paths' mean powers add up to 1 for a pair of antennas.
    /// </summary>
    public abstract IPathSource Open(ChannelEnds ends);

    /// <summary>Throws unless it can run between the settings' arrays.</summary>
    internal void Check(WidebandSettings settings)
    {
        Require.Within(PathCount, 1, MaxPaths);
        Require.Within(ShortestDelay, 0, LongestDelay);
        Require.Argument(Duration > 0, "A channel model's Duration must be above 0.");
        if (Problem(settings.TransmitPanel, settings.ReceivePanel) is string problem)
        {
            throw new ArgumentException($"{Name} {problem}.");
        }
    }

    internal double CheckDelay(double delay) =>
        delay >= ShortestDelay && delay <= LongestDelay
            ? delay
            : throw new InvalidOperationException(
                $"{Name} gave a delay of {delay} s, which is not between its ShortestDelay and its LongestDelay."
            );
}

/// <summary>The paths of an opened <see cref="ChannelModel"/>. It may keep a cache.</summary>
public interface IPathSource
{
    /// <summary>Writes the paths. The same time must always give the same values, in any order of calls.</summary>
    /// <param name="time">The moment at the receiver. It may lie a little outside the model's duration.</param>
    /// <param name="delays">One for each path, in seconds.</param>
    /// <param name="gains">By path, then receive antenna, then transmit antenna.</param>
    void Sample(ChannelTime time, Span<double> delays, Span<Complex> gains);
}

/// <summary>How far and how fast the delays of a model move.</summary>
/// <param name="CarrierHz">
/// A path with the delay τ is turned by −2π τ times this, which gives its Doppler. The model's gains leave that out.
/// </param>
/// <param name="Rate">The fastest change of any delay, in seconds per second.</param>
/// <param name="RelativeRate">The same against the earliest path.</param>
/// <param name="Spread">The most that any path comes after the earliest, in seconds.</param>
public sealed record DelayMotion(double CarrierHz, double Rate, double RelativeRate, double Spread)
{
    internal double DopplerHz => CarrierHz * Rate;

    /// <summary>The carrier's phase after a delay, from −0.5 to 0.5.</summary>
    internal double Turns(double delay) => Math.Round(CarrierHz * delay) - CarrierHz * delay;

    internal Complex Turn(double delay) => Phasor.Of(Turns(delay));
}

/// <summary>Power that leaves a transmitter in one direction. A zenith of 90 degrees is the horizon.</summary>
public readonly record struct Departure(double AzimuthDegrees, double ZenithDegrees, double Power);
