using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>Turns each sample by an angle of its own, to the precision of a float.</summary>
internal static class Rotation
{
    /// <summary>Sample n turns by first + n · step, where 2^32 is a whole turn.</summary>
    public static void ByRamp(uint first, uint step, IqSpan samples)
    {
        var kernel = new RampKernel(first, step, samples);
        Simd.Run(ref kernel, samples.Length);
    }

    /// <summary>Writes exp(j 2π x) for each x from −0.5 to 0.5.</summary>
    public static void Phasors(ReadOnlySpan<float> turns, IqSpan phasors)
    {
        phasors.I.Fill(1);
        phasors.Q.Clear();
        var kernel = new TableKernel(turns, phasors);
        Simd.Run(ref kernel, phasors.Length);
    }

    /// <summary>
    /// For up to half a turn either way. The Taylor series are of half the angle, to keep them short.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    public static void Turn<TV>(TV turns, Span<float> re, Span<float> im, int index)
        where TV : struct, ILanes<TV>
    {
        TV x = turns * TV.Of(MathF.PI),
            x2 = x * x;
        TV sin = TV.Fma(x2, TV.Of(-1f / 39_916_800), TV.Of(1f / 362_880));
        sin = TV.Fma(x2, TV.Fma(x2, sin, TV.Of(-1f / 5040)), TV.Of(1f / 120));
        sin = x * TV.Fma(x2, TV.Fma(x2, sin, TV.Of(-1f / 6)), TV.Of(1));
        TV cos = TV.Fma(x2, TV.Of(-1f / 3_628_800), TV.Of(1f / 40_320));
        cos = TV.Fma(x2, TV.Fma(x2, cos, TV.Of(-1f / 720)), TV.Of(1f / 24));
        cos = TV.Fma(x2, TV.Fma(x2, cos, TV.Of(-0.5f)), TV.Of(1));

        TV twiceSin = sin + sin;
        TV wholeCos = TV.Of(1) - twiceSin * sin,
            wholeSin = twiceSin * cos;
        TV i = TV.Load(re, index),
            q = TV.Load(im, index);
        TV.Store(i * wholeCos - q * wholeSin, re, index);
        TV.Store(TV.Fma(i, wholeSin, q * wholeCos), im, index);
    }

    private readonly ref struct TableKernel(ReadOnlySpan<float> turns, IqSpan samples) : IKernel
    {
        private readonly ReadOnlySpan<float> turns = turns[..samples.Length];
        private readonly IqSpan samples = samples;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            for (int n = from; n < to; n += Simd.Row)
            {
                Turn(TV.Load(turns, n), samples.I, samples.Q, n);
            }
        }
    }

    private readonly ref struct RampKernel(uint first, uint step, IqSpan samples) : IKernel
    {
        private readonly IqSpan samples = samples;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            Span<float> re = samples.I,
                im = samples.Q;
            TV phase = TV.AddInt(TV.MultiplyInt(TV.Indices, TV.OfBits(step)), TV.OfBits(first + (uint)from * step)),
                rowStep = TV.OfBits(step * Simd.Row);
            for (int n = from; n < to; n += Simd.Row, phase = TV.AddInt(phase, rowStep))
            {
                Turn(TV.IntToFloat(phase) * TV.Of(1f / (1L << 32)), re, im, n);
            }
        }
    }
}
