using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Turns a slot's sounding into the channel of every antenna at the middle of each resource block.</summary>
internal sealed class SoundingEstimator(OfdmFormat format, int antennas, int receiveAntennas)
{
    private readonly IqBuffer undoPilots = SlotPilots.Create(format, conjugate: true);
    private readonly ShortRunEstimator delays = new(format.ResourceBlocks, widest: 1);

    /// <summary>By receive antenna, then transmit antenna.</summary>
    private readonly IqBuffer raw = new(format.ResourceBlocks, receiveAntennas * antennas);
    private readonly IqBuffer smooth = new(format.ResourceBlocks);

    /// <summary>Takes what a receive antenna has of a symbol with sounding, and scales it.</summary>
    public void Add(SlotSounding sounding, int symbol, int receiveAntenna, ReadOnlyIqSpan subcarriers, double scale)
    {
        IqSpan undo = undoPilots[0];
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            IqSpan own = raw[receiveAntenna * antennas + antenna];
            for (int block = 0; sounding.SymbolOf(antenna) == symbol && block < own.Length; block++)
            {
                int k = block * OfdmFormat.BlockSubcarriers + SlotSounding.SubcarrierOf(antenna);
                own[block] = scale * subcarriers[k] * undo[k];
            }
        }
    }

    /// <summary>Fills the frame's estimate, once the other pilots have shown the noise.</summary>
    public void Finish(Frame frame, double noise)
    {
        PilotStatistics statistics = delays.Measure(raw, noise);
        Span<Complex> channel = frame.Buffers.ChannelEstimate;

        // The filter is for delays around zero, so the channel's are moved there and back.
        uint step = (uint)(long)(statistics.Centre / OfdmFormat.BlockSubcarriers * (1L << 32)),
            perBlock = step * OfdmFormat.BlockSubcarriers;
        for (int link = 0; link < raw.Streams; link++)
        {
            int toMiddle = OfdmFormat.BlockSubcarriers / 2 - SlotSounding.SubcarrierOf(link % antennas);
            var filter = FrequencyFilter.OverAll(raw.Length, spacing: 1, statistics, toMiddle);
            Rotation.ByRamp(0, perBlock, raw[link]);
            filter.Apply(raw[link], 0, smooth[0]);
            Rotation.ByRamp(0 - step * (uint)toMiddle, 0 - perBlock, smooth[0]);
            for (int block = 0; block < raw.Length; block++)
            {
                channel[block * raw.Streams + link] = smooth[0][block];
            }

            frame.SlotEstimateVariance = noise * filter.NoiseGain;
        }
    }
}
