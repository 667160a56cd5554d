using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>Takes the sample (i, q) to i · <paramref name="FromI"/> + q · <paramref name="FromQ"/> + shift.</summary>
internal readonly record struct AffineMap(Complex FromI, Complex FromQ, Complex Shift = default)
{
    public void Apply(IqSpan samples)
    {
        var kernel = new Kernel(this, samples);
        Simd.Run(ref kernel, samples.Length);
    }

    private readonly ref struct Kernel(AffineMap map, IqSpan samples) : IKernel
    {
        private readonly IqSpan samples = samples;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            Span<float> re = samples.I,
                im = samples.Q;
            TV iToI = TV.Of((float)map.FromI.Real),
                iToQ = TV.Of((float)map.FromI.Imaginary),
                qToI = TV.Of((float)map.FromQ.Real),
                qToQ = TV.Of((float)map.FromQ.Imaginary),
                shiftI = TV.Of((float)map.Shift.Real),
                shiftQ = TV.Of((float)map.Shift.Imaginary);
            for (int n = from; n < to; n += Simd.Row)
            {
                TV i = TV.Load(re, n),
                    q = TV.Load(im, n);
                TV.Store(TV.Fma(i, iToI, TV.Fma(q, qToI, shiftI)), re, n);
                TV.Store(TV.Fma(i, iToQ, TV.Fma(q, qToQ, shiftQ)), im, n);
            }
        }
    }
}
