using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink;

/// <summary>
/// The unbiased LMMSE detector, with a resource element in each lane. With A = GᴴG + N0 I, layer l has the error
/// e = N0 (A⁻¹)ll, the SINR (1 − e) / e, and the estimate (A⁻¹ Gᴴ y)l / (1 − e).
/// </summary>
/// <remarks>
/// Each output holds <paramref name="count"/> values for one layer after another. Without room for the estimates it
/// gives only the SINRs.
/// </remarks>
internal readonly ref struct Lmmse(
    BeamSignal signal,
    int start,
    int count,
    Span<float> re,
    Span<float> im,
    Span<float> snrs
) : IKernel
{
    /// <summary>A row of A, and then an entry of Gᴴy.</summary>
    private const int Width = SpatialScheme.MaxBeams + 1;

    /// <summary>A float's rounding. It keeps a singular channel without noise from dividing by zero.</summary>
    private const float Rounding = 6e-8f;

    private readonly Span<float> re = re;
    private readonly Span<float> im = im;
    private readonly Span<float> snrs = snrs;

    [MethodImpl(Simd.Loop)]
    public void Run<TV>(int from, int to)
        where TV : struct, ILanes<TV>
    {
        ReadOnlySpan<float> planes = signal.Rows.Planes;
        int plane = signal.Rows.PlaneStride,
            layers = signal.Beams,
            columns = re.IsEmpty ? layers : layers + 1,
            perAntenna = 2 * plane * (1 + layers),
            end = perAntenna * signal.ReceiveAntennas;
        TV noise = TV.Of((float)signal.FlooredNoise),
            negate = TV.Of(-0f);
        Matrix<TV> aRe = default,
            aIm = default;
        InlineArray4<TV> floors = default;
        for (int i = from; i < to; i += Simd.Row)
        {
            for (int row = 0; row < layers; row++)
            {
                for (int column = row; column < columns; column++)
                {
                    int left = start + i + 2 * plane * (1 + row),
                        right = start + i + (column < layers ? 2 * plane * (1 + column) : 0);
                    TV sumRe = column == row ? noise : default,
                        sumIm = default;
                    for (int at = 0; at < end; at += perAntenna)
                    {
                        TV gRe = TV.Load(planes, left + at),
                            gIm = TV.Load(planes, left + at + plane),
                            xRe = TV.Load(planes, right + at),
                            xIm = TV.Load(planes, right + at + plane);
                        sumRe = TV.Fma(gIm, xIm, TV.Fma(gRe, xRe, sumRe));
                        sumIm += gRe * xIm - gIm * xRe;
                    }

                    aRe[row * Width + column] = sumRe;
                    aIm[row * Width + column] = sumIm;
                    if (column < layers)
                    {
                        aRe[column * Width + row] = sumRe;
                        aIm[column * Width + row] = sumIm ^ negate;
                    }
                }

                floors[row] = aRe[row * Width + row] * TV.Of(Rounding);
            }

            Invert(ref aRe, ref aIm, floors, layers, columns);
            for (int layer = 0; layer < layers; layer++)
            {
                TV error = noise * Simd.Abs(aRe[layer * Width + layer]),
                    bias = Simd.Abs(TV.Of(1) - error) + TV.Of(Rounding);
                TV.Store(bias / (error + TV.Of(1e-20f)), snrs.Slice(layer * count, count), i);
                if (columns > layers)
                {
                    TV unbias = TV.Of(1) / bias;
                    TV.Store(aRe[layer * Width + layers] * unbias, re.Slice(layer * count, count), i);
                    TV.Store(aIm[layer * Width + layers] * unbias, im.Slice(layer * count, count), i);
                }
            }
        }
    }

    /// <summary>Gauss-Jordan elimination in place. A is positive definite, so it needs no pivoting.</summary>
    [MethodImpl(Simd.Loop)]
    private static void Invert<TV>(
        ref Matrix<TV> aRe,
        ref Matrix<TV> aIm,
        in InlineArray4<TV> floors,
        int layers,
        int columns
    )
        where TV : struct, ILanes<TV>
    {
        for (int pivot = 0; pivot < layers; pivot++)
        {
            int own = pivot * Width;
            TV scale = TV.Of(1) / (Simd.Abs(aRe[own + pivot]) + floors[pivot]);
            aRe[own + pivot] = TV.Of(1);
            aIm[own + pivot] = default;
            for (int column = 0; column < columns; column++)
            {
                aRe[own + column] *= scale;
                aIm[own + column] *= scale;
            }

            for (int other = 0; other < layers * Width; other += Width)
            {
                if (other == own)
                {
                    continue;
                }

                TV minusRe = aRe[other + pivot] ^ TV.Of(-0f),
                    plusIm = aIm[other + pivot],
                    minusIm = plusIm ^ TV.Of(-0f);
                aRe[other + pivot] = aIm[other + pivot] = default;
                for (int column = 0; column < columns; column++)
                {
                    TV xRe = aRe[own + column],
                        xIm = aIm[own + column];
                    aRe[other + column] = TV.Fma(plusIm, xIm, TV.Fma(minusRe, xRe, aRe[other + column]));
                    aIm[other + column] = TV.Fma(minusIm, xRe, TV.Fma(minusRe, xIm, aIm[other + column]));
                }
            }
        }
    }

    [InlineArray(SpatialScheme.MaxBeams * Width)]
    private struct Matrix<TV>
    {
        private TV first;
    }
}
