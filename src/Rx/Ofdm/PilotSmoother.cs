using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Turns two pilot symbols into a channel. It measures the span of the delays and filters over frequency to suit, then
/// measures the change between the two symbols and designs a filter over time to suit. Where antennas or subcarriers
/// differ in their noise, it also gives the weights that make that noise white.
/// </summary>
/// <param name="format">The slots.</param>
/// <param name="antennas">The ports that take the pilots in turn: transmit antennas, or beams.</param>
/// <param name="receiveAntennas">1 to 4.</param>
/// <param name="run">A port's pilots that share a precoder, if the filter must stop at a subband's edge.</param>
internal sealed class PilotSmoother(OfdmFormat format, int antennas, int receiveAntennas, int? run = null)
{
    /// <summary>The noise is measured against the fit, and the fit trusts the pilots by their noise, in turn.</summary>
    private const int Refits = 3;

    /// <summary>Antennas whose levels lie very far apart take more.</summary>
    private const int MostRefits = 8;

    /// <summary>An antenna is given less weight once its estimate is under this share as sure as the best.</summary>
    private const double WeakAntenna = 0.6;

    /// <summary>The span of delays that is tried for subbands, over the cyclic prefix.</summary>
    private const double WidestSpan = 1.3;

    private readonly ShortRunEstimator? shortRuns = run is int pilots
        ? new(pilots, WidestSpan * antennas * format.ShortPrefix / format.FftSize)
        : null;
    private readonly NoiseMap noise = new(format.Subcarriers, antennas, receiveAntennas);

    /// <summary><see cref="Raw"/> as it goes into the filter, which overwrites it.</summary>
    private readonly IqBuffer trusted = new(format.Subcarriers / antennas, 2 * receiveAntennas * antennas);
    private readonly IqBuffer weights = new(format.Subcarriers, receiveAntennas);
    private readonly double[] whitening = new double[receiveAntennas];
    private readonly double[] sureness = new double[receiveAntennas];

    /// <summary>Whether to allow for uneven noise at all.</summary>
    public bool WeighsNoise { get; init; } = true;

    public DelayEstimator Delays { get; } = new(format, antennas);

    /// <summary>What each pilot shows: by pilot symbol, then receive antenna, then transmit antenna.</summary>
    public IqBuffer Raw { get; } = new(format.Subcarriers / antennas, 2 * receiveAntennas * antennas);

    /// <summary>In the same order, on every subcarrier.</summary>
    public IqBuffer Smooth { get; } = new(format.Subcarriers, 2 * receiveAntennas * antennas);

    /// <summary>Whether the last run found weights other than 1.</summary>
    public bool HasWeights { get; private set; }

    /// <inheritdoc cref="NoiseMap.HasPeaks"/>
    public bool HasNoisePeaks => noise.HasPeaks;

    /// <inheritdoc cref="NoiseMap.HasNarrowbandNoise"/>
    public bool HasNarrowbandNoise => noise.HasNarrowbandNoise;

    /// <summary>The statistics are those of the samples after <see cref="Weigh"/>.</summary>
    public (PilotStatistics Statistics, TimeFilter Time) Run()
    {
        Array.Fill(whitening, 1);
        Raw.CopyTo(0, trusted, 0, Raw.Length);
        (PilotStatistics statistics, double error) = Fit();
        bool isUneven = false;
        for (int round = 0; WeighsNoise && round < MostRefits && noise.Measure(Raw, Smooth, statistics.Power); round++)
        {
            isUneven = true;
            bool hasSettled = Least(noise.AntennaTrust) >= Least(whitening) / 2;
            TrustByNoise();
            (statistics, error) = Fit();
            if (hasSettled && round + 1 >= Refits)
            {
                break;
            }
        }

        TimeFilter time = MeasureChange(error);
        HasWeights = WeighsNoise && (FindWeakAntennas(error) || isUneven);
        for (int antenna = 0; HasWeights && antenna < receiveAntennas; antenna++)
        {
            ReadOnlySpan<float> trust = noise.TrustIn(antenna);
            for (int k = 0; k < trust.Length; k++)
            {
                weights[antenna].I[k] = MathF.Sqrt((float)WeightOf(antenna) * trust[k]);
            }
        }

        // An antenna that gives only zeros has lowered the mean noise.
        int live = Math.Max(1, receiveAntennas - whitening.AsSpan().Count(0));
        return (statistics with { Noise = statistics.Noise * ((double)receiveAntennas / live) }, time);
    }

    /// <summary>How much a receive antenna counts in a sum of powers, or of products with its channel.</summary>
    public double WeightOf(int receiveAntenna) => HasWeights ? whitening[receiveAntenna] * sureness[receiveAntenna] : 1;

    /// <summary>The part of that weight that only makes its noise equal to the others'.</summary>
    public double WhiteningOf(int receiveAntenna) => whitening[receiveAntenna];

    /// <summary>Weighs an antenna's subcarriers. Both what was received and its channel need it.</summary>
    public void Weigh(int receiveAntenna, IqSpan subcarriers)
    {
        if (HasWeights)
        {
            IqMath.Multiply(weights[receiveAntenna], subcarriers, subcarriers);
        }
    }

    private static double Least(double[] values)
    {
        double least = 1;
        foreach (double value in values)
        {
            least = value > 0 ? Math.Min(least, value) : least;
        }

        return least;
    }

    private int ReceiveAntennaOf(int row) => row / antennas % receiveAntennas;

    /// <summary>Fills <see cref="Smooth"/>, and returns the variance of its noise too.</summary>
    private (PilotStatistics Statistics, double Error) Fit()
    {
        PilotStatistics statistics = shortRuns?.Measure(trusted) ?? Delays.Measure(trusted);
        int length = run ?? Raw.Length;
        FrequencyFilter filter = run is null
                ? FrequencyFilter.For(length, antennas, statistics)
                : FrequencyFilter.OverAll(length, antennas, statistics),
            last = Raw.Length % length is > 0 and int rest
                ? FrequencyFilter.OverAll(rest, antennas, statistics)
                : filter;

        // The filter is for delays around zero, so the channel's are moved there and back.
        uint step = (uint)(long)(statistics.Centre / antennas * (1L << 32));
        for (int row = 0; row < Raw.Streams; row++)
        {
            int antenna = row % antennas;
            Rotation.ByRamp(step * (uint)antenna, step * (uint)antennas, trusted[row]);
            for (int first = 0; first < Raw.Length; first += length)
            {
                int count = Math.Min(length, Raw.Length - first);
                IqSpan subband = Smooth[row][
                    (first * antennas)..(first + count < Raw.Length ? (first + count) * antennas : ^0)
                ];
                (count == length ? filter : last).Apply(trusted[row].Slice(first, count), antenna, subband);
            }

            Rotation.ByRamp(0, 0 - step, Smooth[row]);
            if (whitening[ReceiveAntennaOf(row)] is > 0 and < 1 and double share)
            {
                IqMath.Scale(1 / Math.Sqrt(share), Smooth[row], Smooth[row]);
            }
        }

        return (statistics, statistics.Noise * filter.NoiseGain);
    }

    /// <summary>Gives every antenna the same noise, and moves each pilot that is hit towards the last fit.</summary>
    private void TrustByNoise()
    {
        noise.AntennaTrust.CopyTo(whitening, 0);
        for (int row = 0; row < Raw.Streams; row++)
        {
            ReadOnlySpan<float> trust = noise.TrustIn(ReceiveAntennaOf(row));
            float scale = (float)Math.Sqrt(whitening[ReceiveAntennaOf(row)]);
            IqSpan pilots = Raw[row],
                fitted = Smooth[row],
                result = trusted[row];
            for (int i = 0, k = row % antennas; i < pilots.Length; i++, k += antennas)
            {
                result.I[i] = scale * (fitted.I[k] + trust[k] * (pilots.I[i] - fitted.I[k]));
                result.Q[i] = scale * (fitted.Q[k] + trust[k] * (pilots.Q[i] - fitted.Q[k]));
            }
        }
    }

    /// <summary>
    /// All antennas share one filter, so the estimate of one that hears next to nothing is mostly noise. Wiener's
    /// weight for it is the share that is not.
    /// </summary>
    private bool FindWeakAntennas(double error)
    {
        Array.Clear(sureness);
        for (int row = 0; receiveAntennas > 1 && row < Smooth.Streams; row++)
        {
            sureness[ReceiveAntennaOf(row)] += IqMath.Energy(Smooth[row]) / (2 * antennas * Smooth.Length);
        }

        double best = 0;
        for (int antenna = 0; antenna < receiveAntennas; antenna++)
        {
            double power = sureness[antenna] * whitening[antenna];
            sureness[antenna] = power > error ? 1 - error / power : 0;
            best = Math.Max(best, sureness[antenna]);
        }

        bool isAnyWeak = false;
        foreach (ref double share in sureness.AsSpan())
        {
            share = share < WeakAntenna * best ? share / best : 1;
            isAnyWeak |= share < 1;
        }

        return isAnyWeak;
    }

    private TimeFilter MeasureChange(double noiseVariance)
    {
        int links = Smooth.Streams / 2;
        double match = 0;
        double energy = 0;
        for (int link = 0; link < links; link++)
        {
            double share = whitening[ReceiveAntennaOf(link)];
            match += share * IqMath.RealDot(Smooth[link], Smooth[links + link]);
            energy += share * (IqMath.Energy(Smooth[link]) + IqMath.Energy(Smooth[links + link]));
        }

        return new TimeFilter(match / (links * Smooth.Length), energy / (2 * links * Smooth.Length), noiseVariance);
    }
}
