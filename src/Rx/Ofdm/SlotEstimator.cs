using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Estimates the channel and the noise from one slot's pilots alone.</summary>
internal sealed class SlotEstimator(OfdmFormat format, int antennas, int receiveAntennas, bool weighsNoise)
    : ISlotChannel
{
    private const double SlotMiddle = (OfdmFormat.Symbols - 1) / 2.0;

    /// <summary>Under this weight an antenna shows less gain, so its noise cannot choose the precoder.</summary>
    private const double LeastWeightShown = 0.25;

    private readonly IqBuffer undoPilots = SlotPilots.Create(format, conjugate: true);
    private readonly PilotSmoother smoother = new(format, antennas, receiveAntennas) { WeighsNoise = weighsNoise };

    /// <summary>By pilot symbol, then receive antenna, then Alamouti stream.</summary>
    private readonly IqBuffer precoded = new(format.Subcarriers, 4 * receiveAntennas);
    private readonly (double First, double Second, double Error)[] bySymbol = new (double, double, double)[
        OfdmFormat.Symbols
    ];
    private double noise;

    /// <inheritdoc cref="NoiseMap.HasPeaks"/>
    public bool HasNoisePeaks => smoother.HasNoisePeaks;

    public void BeginSlot(Frame frame, IqBuffer pilots, SubcarrierWeights weights)
    {
        Separate(pilots);
        (PilotStatistics statistics, TimeFilter time) = smoother.Run();
        for (int symbol = 0; symbol < bySymbol.Length; symbol++)
        {
            bySymbol[symbol] = time.At(symbol);
        }

        for (int row = 0; row < precoded.Streams; row++)
        {
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                IqMath.Multiply(
                    weights[antenna, row % 2],
                    smoother.Smooth[row / 2 * antennas + antenna],
                    precoded[row],
                    add: antenna > 0
                );
            }

            Weigh(row / 2 % receiveAntennas, precoded[row]);
        }

        (double first, double second, frame.SlotEstimateVariance) = time.At(SlotMiddle);
        WriteBlocks(first, second, frame.Buffers.ChannelEstimate);
        noise = statistics.Noise;
        frame.NoiseEstimate = smoother.HasWeights ? noise * ShownOverWeighted() : noise;
    }

    public void Write(int symbol, int receiveAntenna, IqSpan first, IqSpan second)
    {
        for (int stream = 0; stream < 2; stream++)
        {
            IqSpan channel = stream == 0 ? first : second;
            IqMath.Scale(bySymbol[symbol].First, precoded[2 * receiveAntenna + stream], channel);
            IqMath.Scale(
                bySymbol[symbol].Second,
                precoded[2 * (receiveAntennas + receiveAntenna) + stream],
                channel,
                add: true
            );
        }
    }

    public void Weigh(int receiveAntenna, IqSpan subcarriers) => smoother.Weigh(receiveAntenna, subcarriers);

    public double NoiseOf(int symbol) => noise + bySymbol[symbol].Error;

    /// <summary>Takes the pilots' values off, and deals the subcarriers out to the transmit antennas.</summary>
    private void Separate(IqBuffer pilots)
    {
        for (int row = 0; row < pilots.Streams; row++)
        {
            IqSpan all = pilots[row];
            IqMath.Multiply(undoPilots[row / receiveAntennas], all, all);
            for (int antenna = 0; antenna < antennas; antenna++)
            {
                IqSpan own = smoother.Raw[row * antennas + antenna];
                for (int i = 0, k = antenna; i < own.Length; i++, k += antennas)
                {
                    (own.I[i], own.Q[i]) = (all.I[k], all.Q[k]);
                }
            }
        }
    }

    private double ShownShare(int receiveAntenna) => Math.Min(1, smoother.WeightOf(receiveAntenna) / LeastWeightShown);

    /// <summary>
    /// Scales the noise, so that the frame's estimate over it is the SNR after weighted combining. It is the last to
    /// read the smoother's rows, and overwrites them.
    /// </summary>
    private double ShownOverWeighted()
    {
        (double shown, double weighted) = (double.Epsilon, double.Epsilon);
        for (int row = 0; row < smoother.Smooth.Streams; row++)
        {
            int antenna = row / antennas % receiveAntennas;
            shown += ShownShare(antenna) * IqMath.Energy(smoother.Smooth[row]);
            Weigh(antenna, smoother.Smooth[row]);
            weighted += IqMath.Energy(smoother.Smooth[row]);
        }

        return shown / weighted;
    }

    private void WriteBlocks(double first, double second, Span<Complex> channel)
    {
        int links = smoother.Smooth.Streams / 2;
        for (int link = 0; link < links; link++)
        {
            double shown = Math.Sqrt(ShownShare(link / antennas));
            IqSpan early = smoother.Smooth[link],
                late = smoother.Smooth[links + link];
            for (
                int at = link, k = OfdmFormat.BlockSubcarriers / 2;
                at < channel.Length;
                at += links, k += OfdmFormat.BlockSubcarriers
            )
            {
                channel[at] = shown * (first * early[k] + second * late[k]);
            }
        }
    }
}
