using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Estimates the channel and the noise from one slot's pilots alone. It measures the span of the delays and filters
/// over frequency to suit, then measures the change between the two pilot symbols and filters over time to suit.
/// </summary>
internal sealed class SlotEstimator(OfdmFormat format, int antennas, int receiveAntennas) : ISlotChannel
{
    private const double SlotMiddle = (OfdmFormat.Symbols - 1) / 2.0;

    private readonly IqBuffer undoPilots = SlotPilots.Create(format, conjugate: true);
    private readonly DelaySounder sounder = new(format, antennas);

    /// <summary>By pilot symbol, then receive antenna, then transmit antenna.</summary>
    private readonly IqBuffer raw = new(format.Subcarriers / antennas, 2 * receiveAntennas * antennas);

    /// <summary>In the same order, on every subcarrier.</summary>
    private readonly IqBuffer smooth = new(format.Subcarriers, 2 * receiveAntennas * antennas);

    /// <summary>By pilot symbol, then receive antenna, then Alamouti stream.</summary>
    private readonly IqBuffer precoded = new(format.Subcarriers, 4 * receiveAntennas);
    private readonly (double First, double Second, double Error)[] bySymbol = new (double, double, double)[
        OfdmFormat.Symbols
    ];
    private double noise;

    public void Learn(Frame frame, IqBuffer pilots, SubcarrierWeights weights)
    {
        Separate(pilots);
        Sounding sounding = sounder.Measure(raw);
        var filter = FrequencyFilter.For(raw.Length, antennas, sounding);
        Smooth(filter, sounding.Centre);
        TimeFilter time = MeasureChange(sounding.Noise * filter.NoiseGain);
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
                    smooth[row / 2 * antennas + antenna],
                    precoded[row],
                    add: antenna > 0
                );
            }
        }

        (double first, double second, frame.SlotEstimateVariance) = time.At(SlotMiddle);
        WriteBlocks(first, second, frame.ChannelEstimate);
        frame.NoiseEstimate = noise = sounding.Noise;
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
                IqSpan own = raw[row * antennas + antenna];
                for (int i = 0, k = antenna; i < own.Length; i++, k += antennas)
                {
                    (own.I[i], own.Q[i]) = (all.I[k], all.Q[k]);
                }
            }
        }
    }

    /// <summary>The filter is for delays around zero, so the channel's are moved there and back.</summary>
    private void Smooth(FrequencyFilter filter, double centre)
    {
        uint step = (uint)(long)(centre / antennas * (1L << 32));
        for (int row = 0; row < raw.Streams; row++)
        {
            int antenna = row % antennas;
            Rotation.ByRamp(step * (uint)antenna, step * (uint)antennas, raw[row]);
            filter.Apply(raw[row], antenna, smooth[row]);
            Rotation.ByRamp(0, 0 - step, smooth[row]);
        }
    }

    private TimeFilter MeasureChange(double noiseVariance)
    {
        int links = smooth.Streams / 2;
        (double match, double energy) = (0, 0);
        for (int link = 0; link < links; link++)
        {
            match += IqMath.RealDot(smooth[link], smooth[links + link]);
            energy += IqMath.Energy(smooth[link]) + IqMath.Energy(smooth[links + link]);
        }

        return new TimeFilter(match / (links * smooth.Length), energy / (2 * links * smooth.Length), noiseVariance);
    }

    private void WriteBlocks(double first, double second, Span<Complex> channel)
    {
        int links = smooth.Streams / 2;
        for (int link = 0; link < links; link++)
        {
            IqSpan early = smooth[link],
                late = smooth[links + link];
            for (
                int at = link, k = OfdmFormat.BlockSubcarriers / 2;
                at < channel.Length;
                at += links, k += OfdmFormat.BlockSubcarriers
            )
            {
                channel[at] = first * early[k] + second * late[k];
            }
        }
    }
}
