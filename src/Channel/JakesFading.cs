using System.Runtime.Intrinsics;
using GhcLink.Randomness;
using GhcLink.Vectors;
using MathNet.Numerics;
using static GhcLink.Channel.ClarkeFilter;

namespace GhcLink.Channel;

/// <summary>
/// Rayleigh fading with the autocorrelation J0(2 pi doppler k), independent between antennas. It is filtered Gaussian
/// noise and not a sum of sinusoids, so one long run has the right statistics, and any frame can be drawn alone.
/// </summary>
public sealed class JakesFading : IFadingModel
{
    /// <summary>Points are filtered this many at a time, and white noise is drawn in chunks of the same size.</summary>
    private const int BlockPoints = 256;
    private const int AntennasInStream = 8;
    private const int KeptPoints = BlockPoints + InterpolatorLength;
    private const int Chunks = (KeptPoints + ShapingLength + BlockPoints - 1) / BlockPoints;

    private readonly int antennas;
    private readonly ulong seed;

    private DopplerClock clock;

    private Cache? cache;

    /// <summary>Fading for 1 to 32 antennas at a normalised Doppler f_d T_c from 0 to 1.</summary>
    public JakesFading(int antennas, double doppler, ulong seed)
    {
        this.antennas = Require.Ports(antennas);
        this.seed = seed;
        clock = new DopplerClock(Require.Within(doppler, 0, 1));
    }

    /// <summary>The filter that gives the noise its spectrum.</summary>
    internal float[] Shaping { get; init; } = ClarkeFilter.Shaping;

    private int Width => GainRow.Width(antennas);

    /// <summary>J0(2 pi doppler lag), the correlation of gains that are so many frames apart.</summary>
    public static double Correlation(double doppler, int lag) =>
        Math.Clamp(SpecialFunctions.BesselJ(0, 2 * Math.PI * doppler * lag), -1, 1);

    /// <summary>
    /// The same fading up to <paramref name="frame"/>, going on from there at another speed without a jump.
    /// </summary>
    public JakesFading WithDoppler(double doppler, long frame) =>
        InStepWith(clock.WithSpeed(Require.Within(doppler, 0, 1), frame));

    /// <summary>Independent fading, at this one's speed and with its changes.</summary>
    public JakesFading WithSeed(ulong seed) => new(antennas, 0, seed) { clock = clock };

    /// <inheritdoc/>
    public void Sample(long frame, Span<Complex> channel) => SampleAt(clock.PointsAt(frame), channel);

    /// <summary>Writes the gains at a position in points, as 64.64 fixed point.</summary>
    internal void SampleAt(Int128 position, Span<Complex> channel)
    {
        Require.SameAntennas(channel.Length, antennas, nameof(JakesFading));
        long point = (long)(position >> 64),
            block = point >> 8;
        cache ??= new Cache(Width);
        if (cache.Block != block)
        {
            Filter(block, cache);
        }

        // The taps for this offset lie between those of the two tabulated offsets on either side.
        ulong fraction = (ulong)position;
        ReadOnlySpan<float> table = Interpolator.AsSpan(
            (int)(fraction >> 56) * InterpolatorLength,
            2 * InterpolatorLength
        );
        float blend = (int)(fraction << 8 >> 40) * (1f / (1 << 24));
        Span<float> taps = stackalloc float[InterpolatorLength],
            row = stackalloc float[Width];
        for (int k = 0; k < InterpolatorLength; k += Vector128<float>.Count)
        {
            var early = Vector128.Create(table[k..]);
            (early + (Vector128.Create(table[(InterpolatorLength + k)..]) - early) * blend).CopyTo(taps[k..]);
        }

        WeightedRows.Sum(taps, cache.Points.AsSpan((int)(point & (BlockPoints - 1)) * Width), Width, row);
        GainRow.Read(row, channel);
    }

    /// <summary>The fading of this seed, at the position and speed of a clock.</summary>
    internal JakesFading InStepWith(DopplerClock other) => new(antennas, 0, seed) { clock = other };

    private void Filter(long block, Cache cache)
    {
        Span<float> filtered = stackalloc float[KeptPoints];
        var white = new IqSpan(cache.WhiteI, cache.WhiteQ);
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            for (int chunk = 0; chunk < Chunks; chunk++)
            {
                long index = (block + chunk) * AntennasInStream + antenna % AntennasInStream;
                var key = new RandomKey(seed, Draw.JakesFading, index, antenna / AntennasInStream);
                Gaussian.Fill(key, white.Slice(chunk * BlockPoints, BlockPoints));
            }

            for (int part = 0; part < 2; part++)
            {
                WeightedRows.Sum(Shaping, part == 0 ? white.I : white.Q, 1, filtered);
                for (int point = 0; point < KeptPoints; point++)
                {
                    cache.Points[point * Width + 2 * antenna + part] = filtered[point];
                }
            }
        }

        cache.Block = block;
    }

    private sealed class Cache(int width)
    {
        public long? Block { get; set; }

        /// <summary>A row for each point: I and Q of antenna 0, I and Q of antenna 1, ...</summary>
        public float[] Points { get; } = new float[KeptPoints * width];

        public float[] WhiteI { get; } = new float[Chunks * BlockPoints];

        public float[] WhiteQ { get; } = new float[Chunks * BlockPoints];
    }
}
