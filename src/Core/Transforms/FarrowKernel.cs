using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Transforms;

/// <summary>
/// Interpolates a signal that has two samples for each output, held as two planes that take turns. Output n comes from
/// early[n], late[n], ..., early[n + 3], late[n + 3], and lies a fraction of the way from the fourth to the fifth.
/// That fraction is (fraction + n · drift) / 2^32, and must not wrap round.
/// </summary>
internal readonly ref struct FarrowKernel(
    ReadOnlySpan<float> early,
    ReadOnlySpan<float> late,
    uint fraction,
    uint drift,
    Span<float> output
) : IKernel
{
    private const int Pairs = 4;
    private const int Terms = 3;

    private static readonly float[] Even = InterpolationFilters.Farrow(Pairs, Terms, Resampler.Band / 2, odd: false);
    private static readonly float[] Odd = InterpolationFilters.Farrow(Pairs, Terms, Resampler.Band / 2, odd: true);

    private readonly ReadOnlySpan<float> evenWeights = Even;
    private readonly ReadOnlySpan<float> oddWeights = Odd;
    private readonly ReadOnlySpan<float> early = early[..(output.Length + Pairs - 1)];
    private readonly ReadOnlySpan<float> late = late[..(output.Length + Pairs - 1)];
    private readonly Span<float> output = output;

    [MethodImpl(Simd.Loop)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<float> a = early,
            b = late;

        // Flipping the top bit takes away a half.
        TV centred = TV.AddInt(
                TV.MultiplyInt(TV.Indices, TV.OfBits(drift)),
                TV.OfBits((fraction + (uint)from * drift) ^ Simd.SignBit)
            ),
            rowDrift = TV.OfBits(drift * Simd.Row);
        for (int n = from; n < to; n += Simd.Row, centred = TV.AddInt(centred, rowDrift))
        {
            TV u = TV.IntToFloat(centred) * TV.Of(1f / (1L << 32)),
                u2 = u * u;
            TV inner =
                Pair(0, TV.Load(b, n + 1), TV.Load(a, n + 2), u, u2)
                + Pair(1, TV.Load(a, n + 1), TV.Load(b, n + 2), u, u2);
            TV outer =
                Pair(2, TV.Load(b, n), TV.Load(a, n + 3), u, u2) + Pair(3, TV.Load(a, n), TV.Load(b, n + 3), u, u2);
            TV.Store(inner + outer, output, n);
        }
    }

    [MethodImpl(Simd.Inline)]
    private static TV Quadratic<TV>(ReadOnlySpan<float> weights, int first, TV x)
        where TV : struct, ILanes<TV> =>
        TV.Fma(x, TV.Fma(x, TV.Of(weights[first + 2]), TV.Of(weights[first + 1])), TV.Of(weights[first]));

    [MethodImpl(Simd.Inline)]
    private TV Pair<TV>(int pair, TV before, TV after, TV u, TV u2)
        where TV : struct, ILanes<TV> =>
        TV.Fma(
            Quadratic(evenWeights, pair * Terms, u2),
            after + before,
            Quadratic(oddWeights, pair * Terms, u2) * u * (after - before)
        );
}
