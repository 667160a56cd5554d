using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Estimates the channel and the noise from one slot's two pilot symbols alone. Pilots from the antennas give their
/// channels, which it precodes. Precoded ones give each beam's at once.
/// </summary>
internal sealed class SlotEstimator : ISlotChannel
{
    private const double SlotMiddle = (OfdmFormat.Symbols - 1) / 2.0;

    /// <summary>Under this weight an antenna shows less gain, so its noise cannot choose the precoder.</summary>
    private const double LeastWeightShown = 0.25;

    /// <summary>With fewer pilots, a transform's window hides the noise at the SNRs that layers need.</summary>
    private const int ShortRun = 64;

    private readonly int ports;
    private readonly int beams;
    private readonly int receiveAntennas;
    private readonly IqBuffer undoPilots;
    private readonly PilotSmoother smoother;

    /// <summary>Null if the pilots are precoded.</summary>
    private readonly SubcarrierWeights? weights;

    /// <summary>By pilot symbol, then receive antenna, then beam.</summary>
    private readonly IqBuffer precoded;
    private readonly (double First, double Second, double Error)[] bySymbol = new (double, double, double)[
        OfdmFormat.Symbols
    ];

    public SlotEstimator(FrameShape shape, int antennas, int beams, bool weighsNoise)
    {
        OfdmFormat format = shape.Ofdm!;
        this.beams = beams;
        ports = shape.HasPrecodedPilots ? beams : antennas;
        receiveAntennas = shape.ReceiveAntennas;
        int run = shape.PointsInSubband * OfdmFormat.BlockSubcarriers / ports;
        bool hasShortRuns = shape.HasPrecodedPilots && (shape.Subbands > 1 || run < ShortRun);
        undoPilots = SlotPilots.Create(format, conjugate: true);
        smoother = new(format, ports, receiveAntennas, hasShortRuns ? run : null) { WeighsNoise = weighsNoise };
        weights = shape.HasPrecodedPilots ? null : new(format, antennas);
        precoded = new(format.Subcarriers, 2 * receiveAntennas * beams);
    }

    /// <inheritdoc cref="NoiseMap.HasPeaks"/>
    public bool HasNoisePeaks => smoother.HasNoisePeaks;

    /// <summary>That of every antenna, once it has been scaled by the root of its <see cref="WhiteningOf"/>.</summary>
    public double Noise { get; private set; }

    public double WhiteningOf(int receiveAntenna) => smoother.WhiteningOf(receiveAntenna);

    public void BeginSlot(Frame frame, IqBuffer pilots)
    {
        Separate(pilots);
        (PilotStatistics statistics, TimeFilter time) = smoother.Run();
        for (int symbol = 0; symbol < bySymbol.Length; symbol++)
        {
            bySymbol[symbol] = time.At(symbol);
        }

        weights?.Fill(frame);
        for (int row = 0; row < precoded.Streams; row++)
        {
            WriteBeam(row);
            Weigh(row / beams % receiveAntennas, precoded[row]);
        }

        frame.NoiseEstimate = Noise = statistics.Noise;
        if (weights is not null)
        {
            (double first, double second, frame.SlotEstimateVariance) = time.At(SlotMiddle);
            WriteBlocks(first, second, frame.Buffers.ChannelEstimate);
            frame.NoiseEstimate = smoother.HasWeights ? Noise * ShownOverWeighted() : Noise;
        }
    }

    public void Write(int symbol, int receiveAntenna, BeamSignal signal)
    {
        for (int beam = 0; beam < beams; beam++)
        {
            IqSpan channel = signal.Channel(receiveAntenna, beam);
            int row = receiveAntenna * beams + beam;
            IqMath.Scale(bySymbol[symbol].First, precoded[row], channel);
            IqMath.Scale(bySymbol[symbol].Second, precoded[precoded.Streams / 2 + row], channel, add: true);
        }
    }

    public void Weigh(int receiveAntenna, IqSpan subcarriers) => smoother.Weigh(receiveAntenna, subcarriers);

    public double NoiseOf(int symbol) => Noise + bySymbol[symbol].Error;

    private void WriteBeam(int row)
    {
        if (weights is null)
        {
            // A pilot has its subcarrier to itself, and so all the power.
            IqMath.Scale(Math.Sqrt(1.0 / beams), smoother.Smooth[row], precoded[row]);
            return;
        }

        for (int antenna = 0; antenna < ports; antenna++)
        {
            IqSpan channel = smoother.Smooth[row / beams * ports + antenna];
            IqMath.Multiply(weights[antenna, row % beams], channel, precoded[row], add: antenna > 0);
        }
    }

    /// <summary>Takes the pilots' values off, and deals the subcarriers out to the ports.</summary>
    private void Separate(IqBuffer pilots)
    {
        for (int row = 0; row < pilots.Streams; row++)
        {
            IqSpan all = pilots[row];
            IqMath.Multiply(undoPilots[row / receiveAntennas], all, all);
            for (int port = 0; port < ports; port++)
            {
                IqSpan own = smoother.Raw[row * ports + port];
                for (int i = 0, k = port; i < own.Length; i++, k += ports)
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
            int antenna = row / ports % receiveAntennas;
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
            double shown = Math.Sqrt(ShownShare(link / ports));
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
