using System.Runtime.CompilerServices;

namespace GhcLink.Vectors;

/// <summary>A QAM order known at compile time, so that loops over a label's bits unroll.</summary>
internal interface IQamOrder
{
    static abstract int Bits { get; }
}

/// <summary>An <see cref="IKernel"/> that is compiled once for each QAM order.</summary>
internal interface IQamKernel
{
    void Run<TV, TOrder>(int from, int to)
        where TV : struct, ILanes<TV>
        where TOrder : struct, IQamOrder;
}

/// <summary>Runs a kernel in the form compiled for its constellation.</summary>
internal static class Qam
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void Run<TKernel>(ref TKernel kernel, Constellation constellation, int length)
        where TKernel : struct, IQamKernel, allows ref struct
    {
        var ordered = new Ordered<TKernel> { Kernel = kernel, Bits = constellation.BitsPerSymbol };
        Simd.Run(ref ordered, length);
        kernel = ordered.Kernel;
    }

    private ref struct Ordered<TKernel> : IKernel
        where TKernel : struct, IQamKernel, allows ref struct
    {
        public TKernel Kernel;
        public int Bits;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            switch (Bits)
            {
                case 2:
                    Kernel.Run<TV, Qpsk>(from, to);
                    break;
                case 4:
                    Kernel.Run<TV, Qam16>(from, to);
                    break;
                case 6:
                    Kernel.Run<TV, Qam64>(from, to);
                    break;
                default:
                    Kernel.Run<TV, Qam256>(from, to);
                    break;
            }
        }
    }

    private readonly struct Qpsk : IQamOrder
    {
        public static int Bits => 2;
    }

    private readonly struct Qam16 : IQamOrder
    {
        public static int Bits => 4;
    }

    private readonly struct Qam64 : IQamOrder
    {
        public static int Bits => 6;
    }

    private readonly struct Qam256 : IQamOrder
    {
        public static int Bits => 8;
    }
}
