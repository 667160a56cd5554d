using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

internal static class RadiatedPower
{
    /// <summary>The mean power of a frame's data samples, or of a whole OFDM slot, summed over the antennas.</summary>
    public static double Of(Frame frame)
    {
        var kernel = new Kernel(frame.Buffers.Transmitted, frame.PilotCount);
        int samples = frame.SampleCount - frame.PilotCount;
        Simd.Run(ref kernel, samples);
        return (double)kernel.Energy.Total() / samples;
    }

    /// <summary>
    /// It sums in the transmitter's order, so samples that were left alone give the very same figure.
    /// </summary>
    private struct Kernel(IqBuffer antennas, int start) : IKernel
    {
        public ColumnSums Energy;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            TV energyRe = default,
                energyIm = default;
            for (int antenna = 0; antenna < antennas.Streams; antenna++)
            {
                IqSpan samples = antennas[antenna][start..];
                for (int i = from; i < to; i += Simd.Row)
                {
                    TV re = TV.Load(samples.I, i),
                        im = TV.Load(samples.Q, i);
                    (energyRe, energyIm) = (TV.Fma(re, re, energyRe), TV.Fma(im, im, energyIm));
                }
            }

            Energy.Add(energyRe + energyIm, from);
        }
    }
}
