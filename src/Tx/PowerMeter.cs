using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>Measures the radiated power again, after a stage such as an amplifier has changed the samples.</summary>
public sealed class PowerMeter : IStatelessStage<Frame>
{
    /// <summary>Sets <see cref="Frame.TransmitPower"/> from <see cref="Frame.Transmitted"/>.</summary>
    public void Process(Frame item)
    {
        var kernel = new Kernel(item.Transmitted, item.PilotCount);
        Simd.Run(ref kernel, item.SymbolCount);
        item.TransmitPower = (double)kernel.Energy.Total() / item.SymbolCount;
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
