using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Turns two pilot symbols into a channel. It measures the span of the delays and filters over frequency to suit, then
/// measures the change between the two symbols and designs a filter over time to suit.
/// </summary>
internal sealed class PilotSmoother(OfdmFormat format, int antennas, int receiveAntennas)
{
    public DelayEstimator Delays { get; } = new(format, antennas);

    /// <summary>
    /// What each pilot shows: by pilot symbol, then receive antenna, then transmit antenna. A run overwrites it.
    /// </summary>
    public IqBuffer Raw { get; } = new(format.Subcarriers / antennas, 2 * receiveAntennas * antennas);

    /// <summary>In the same order, on every subcarrier.</summary>
    public IqBuffer Smooth { get; } = new(format.Subcarriers, 2 * receiveAntennas * antennas);

    public (PilotStatistics Statistics, TimeFilter Time) Run()
    {
        PilotStatistics statistics = Delays.Measure(Raw);
        var filter = FrequencyFilter.For(Raw.Length, antennas, statistics);
        Apply(filter, statistics.Centre);
        return (statistics, MeasureChange(statistics.Noise * filter.NoiseGain));
    }

    /// <summary>The filter is for delays around zero, so the channel's are moved there and back.</summary>
    private void Apply(FrequencyFilter filter, double centre)
    {
        uint step = (uint)(long)(centre / antennas * (1L << 32));
        for (int row = 0; row < Raw.Streams; row++)
        {
            int antenna = row % antennas;
            Rotation.ByRamp(step * (uint)antenna, step * (uint)antennas, Raw[row]);
            filter.Apply(Raw[row], antenna, Smooth[row]);
            Rotation.ByRamp(0, 0 - step, Smooth[row]);
        }
    }

    private TimeFilter MeasureChange(double noiseVariance)
    {
        int links = Smooth.Streams / 2;
        double match = 0;
        double energy = 0;
        for (int link = 0; link < links; link++)
        {
            match += IqMath.RealDot(Smooth[link], Smooth[links + link]);
            energy += IqMath.Energy(Smooth[link]) + IqMath.Energy(Smooth[links + link]);
        }

        return new TimeFilter(match / (links * Smooth.Length), energy / (2 * links * Smooth.Length), noiseVariance);
    }
}
