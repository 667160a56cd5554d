using System.Runtime.CompilerServices;
using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>Sums what the antennas send through their gains: the hᵀX of eq. (1).</summary>
public sealed class AntennaMixer : IStatelessStage<Frame>
{
    /// <summary>
    /// Mixes <see cref="Frame.Transmitted"/> through <see cref="Frame.Channel"/> into <see cref="Frame.AllReceived"/>.
    /// If a stage may have changed the samples, it measures <see cref="Frame.TransmitPower"/> again.
    /// </summary>
    /// <exception cref="InvalidOperationException">No stage has given the frame a channel.</exception>
    public void Process(Frame item)
    {
        item.CheckWaveform(ofdm: false, "use a MultipathMixer");
        Require.State(
            item.Has(FrameParts.Channel),
            "Frame.Channel is not set: put a FadingStage before the AntennaMixer."
        );
        Require.State(
            item.Source is null || item.NoiseSeeds.Count == 0 || item.Has(FrameParts.Mixed),
            "Put the NoiseSource after the AntennaMixer, which overwrites Frame.Received."
        );
        item.CheckOrder(item.Has(FrameParts.Transmitted), "Put an AlamoutiTransmitter before the AntennaMixer.");
        BeginMixing(item);
        (IqBuffer sent, IqBuffer received) = (item.Buffers.Transmitted, item.Buffers.Received);
        for (int antenna = 0; antenna < received.Streams; antenna++)
        {
            Mix(sent, item.Buffers.Channel.Slice(antenna * sent.Streams, sent.Streams), received[antenna]);
        }
    }

    /// <summary>Fills <paramref name="received"/> from as many samples at the start of each antenna's stream.</summary>
    public static void Mix(IqBuffer antennas, ReadOnlySpan<Complex> channel, IqSpan received) =>
        Mix(antennas, 0, channel, accumulate: false, received);

    /// <summary>Brings the transmit power up to date, and notes that the received samples have no noise yet.</summary>
    internal static void BeginMixing(Frame frame)
    {
        frame.TransmitPower = frame.Has(FrameParts.CurrentPower) ? frame.TransmitPower : RadiatedPower.Of(frame);
        frame.Mark(FrameParts.Mixed | FrameParts.Received).NoiseSeeds.Clear();
    }

    /// <summary>Mixes from sample <paramref name="start"/> of each stream, and can add to the output.</summary>
    internal static void Mix(
        IqBuffer antennas,
        int start,
        ReadOnlySpan<Complex> channel,
        bool accumulate,
        IqSpan received
    )
    {
        Require.Length(channel.Length, Require.Ports(antennas.Streams));

        // Two antennas to a pass keep their gains in registers at every width.
        for (int first = 0; first < channel.Length; first += 2)
        {
            int second = Math.Min(first + 1, channel.Length - 1);
            Complex secondGain = second > first ? channel[second] : Complex.Zero;
            IqSpan a = antennas[first].Slice(start, received.Length),
                b = antennas[second].Slice(start, received.Length);
            var kernel = new Kernel(a, channel[first], b, secondGain, accumulate || first > 0, received);
            Simd.Run(ref kernel, received.Length);
        }
    }

    private readonly ref struct Kernel(
        ReadOnlyIqSpan a,
        Complex ha,
        ReadOnlyIqSpan b,
        Complex hb,
        bool accumulate,
        IqSpan sum
    ) : IKernel
    {
        private readonly ReadOnlyIqSpan a = a;
        private readonly ReadOnlyIqSpan b = b;
        private readonly IqSpan sum = sum;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            ReadOnlySpan<float> aI = a.I,
                aQ = a.Q,
                bI = b.I,
                bQ = b.Q;
            Span<float> sumI = sum.I,
                sumQ = sum.Q;
            TV haRe = TV.Of((float)ha.Real),
                haIm = TV.Of((float)ha.Imaginary),
                haMinusIm = TV.Of(-(float)ha.Imaginary);
            TV hbRe = TV.Of((float)hb.Real),
                hbIm = TV.Of((float)hb.Imaginary),
                hbMinusIm = TV.Of(-(float)hb.Imaginary);
            bool add = accumulate;
            for (int i = from; i < to; i += Simd.Row)
            {
                TV re = default,
                    im = default;
                if (add)
                {
                    re = TV.Load(sumI, i);
                    im = TV.Load(sumQ, i);
                }

                TV aRe = TV.Load(aI, i),
                    aIm = TV.Load(aQ, i),
                    bRe = TV.Load(bI, i),
                    bIm = TV.Load(bQ, i);
                TV.Store(
                    TV.Fma(hbMinusIm, bIm, TV.Fma(hbRe, bRe, TV.Fma(haMinusIm, aIm, TV.Fma(haRe, aRe, re)))),
                    sumI,
                    i
                );
                TV.Store(TV.Fma(hbRe, bIm, TV.Fma(hbIm, bRe, TV.Fma(haRe, aIm, TV.Fma(haIm, aRe, im)))), sumQ, i);
            }
        }
    }
}
