using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>Gives a signal midway between its samples, right to -79 dB within ±0.4 of the sample rate.</summary>
internal readonly ref struct MidpointFilter(ReadOnlySpan<float> samples, Span<float> between) : IKernel
{
    public const int Length = 2 * Simd.Row;

    private const double Band = 0.42;

    /// <summary>The second half mirrors these.</summary>
    private static readonly float[] FirstHalf = PathDelay.Fit(
        [.. Enumerable.Range(0, Length).Select(k => k - (Length - 1) / 2.0)],
        Band
    )[..Simd.Row];

    private readonly ReadOnlySpan<float> weights = FirstHalf;
    private readonly ReadOnlySpan<float> samples = samples[..(between.Length + Length)];
    private readonly Span<float> between = between;

    /// <summary>
    /// Output i is the signal at i + 15.5. There must be <see cref="Length"/> more samples than outputs.
    /// </summary>
    public static void Apply(ReadOnlySpan<float> samples, Span<float> between)
    {
        var kernel = new MidpointFilter(samples, between);
        Simd.Run(ref kernel, between.Length);
    }

    /// <summary>The taps are written out, since each shift must be a constant.</summary>
    [MethodImpl(Simd.Loop)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<float> w = weights[..Simd.Row],
            x = samples;
        for (int i = from, at = i + Simd.Row; i < to; i = at, at += Simd.Row)
        {
            TV a = TV.Load(x, i),
                b = TV.Load(x, at),
                c = TV.Load(x, at + Simd.Row),
                even = default,
                odd = default;
            even = TV.Fma(TV.Of(w[0]), TV.LoadBetween(x, i, a, b, 0) + TV.LoadBetween(x, at, b, c, 15), even);
            odd = TV.Fma(TV.Of(w[1]), TV.LoadBetween(x, i, a, b, 1) + TV.LoadBetween(x, at, b, c, 14), odd);
            even = TV.Fma(TV.Of(w[2]), TV.LoadBetween(x, i, a, b, 2) + TV.LoadBetween(x, at, b, c, 13), even);
            odd = TV.Fma(TV.Of(w[3]), TV.LoadBetween(x, i, a, b, 3) + TV.LoadBetween(x, at, b, c, 12), odd);
            even = TV.Fma(TV.Of(w[4]), TV.LoadBetween(x, i, a, b, 4) + TV.LoadBetween(x, at, b, c, 11), even);
            odd = TV.Fma(TV.Of(w[5]), TV.LoadBetween(x, i, a, b, 5) + TV.LoadBetween(x, at, b, c, 10), odd);
            even = TV.Fma(TV.Of(w[6]), TV.LoadBetween(x, i, a, b, 6) + TV.LoadBetween(x, at, b, c, 9), even);
            odd = TV.Fma(TV.Of(w[7]), TV.LoadBetween(x, i, a, b, 7) + TV.LoadBetween(x, at, b, c, 8), odd);
            even = TV.Fma(TV.Of(w[8]), TV.LoadBetween(x, i, a, b, 8) + TV.LoadBetween(x, at, b, c, 7), even);
            odd = TV.Fma(TV.Of(w[9]), TV.LoadBetween(x, i, a, b, 9) + TV.LoadBetween(x, at, b, c, 6), odd);
            even = TV.Fma(TV.Of(w[10]), TV.LoadBetween(x, i, a, b, 10) + TV.LoadBetween(x, at, b, c, 5), even);
            odd = TV.Fma(TV.Of(w[11]), TV.LoadBetween(x, i, a, b, 11) + TV.LoadBetween(x, at, b, c, 4), odd);
            even = TV.Fma(TV.Of(w[12]), TV.LoadBetween(x, i, a, b, 12) + TV.LoadBetween(x, at, b, c, 3), even);
            odd = TV.Fma(TV.Of(w[13]), TV.LoadBetween(x, i, a, b, 13) + TV.LoadBetween(x, at, b, c, 2), odd);
            even = TV.Fma(TV.Of(w[14]), TV.LoadBetween(x, i, a, b, 14) + TV.LoadBetween(x, at, b, c, 1), even);
            odd = TV.Fma(TV.Of(w[15]), TV.LoadBetween(x, i, a, b, 15) + TV.LoadBetween(x, at, b, c, 0), odd);
            TV.Store(even + odd, between, i);
        }
    }
}
