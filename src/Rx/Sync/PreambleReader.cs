using GhcLink.Coding;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>Reads a preamble: the channel from its two chirps, and with that the header between them.</summary>
internal sealed class PreambleReader(ModemFormat format, int antennas)
{
    private readonly SymbolDemodulator demodulator = new(format.Slot);
    private readonly IqBuffer chirps = format.CreateChirps();
    private readonly PilotSmoother smoother = new(format.Slot, antennas: 1, antennas);
    private readonly Scrambler scrambler = new(ModemFormat.Seed);
    private readonly TransportFormat headerFormat = new(
        FrameHeader.Bits,
        FrameHeader.CodeRate,
        format.HeaderCodedBits,
        2
    );
    private readonly TransportDecoder decoder = new();
    private readonly SoftBuffer soft = new();
    private readonly float[] llrs = new float[format.HeaderCodedBits];

    /// <summary>A symbol on one antenna, the conjugate of its channel, and their product over all antennas.</summary>
    private readonly IqBuffer rows = new(format.Slot.Subcarriers, 3);
    private (PilotStatistics Statistics, TimeFilter Time) channel;

    /// <summary>Whether a header has passed its CRC that this version of the format does not allow.</summary>
    public bool HasRefused { get; private set; }

    /// <summary>How many samples later than it was cut the last estimated frame should start.</summary>
    public int Late => WindowPlacement.Find(smoother.Delays, format.Slot);

    /// <inheritdoc cref="NoiseMap.HasNarrowbandNoise"/>
    public bool HasNarrowbandNoise => smoother.HasNarrowbandNoise;

    /// <inheritdoc cref="PilotSmoother.WeightOf"/>
    public double WeightOf(int antenna) => smoother.WeightOf(antenna);

    /// <summary>
    /// Estimates the channel of the last cut, and has that filtered if the chirps show interference. Returns the
    /// channel's turn from the first chirp to the second, whose length is 1 on a steady channel without noise.
    /// </summary>
    public Complex EstimateChannel(FrameCutter cutter)
    {
        if (ReadChirps(cutter.Samples, cutter.Start) && cutter.Filter())
        {
            ReadChirps(cutter.Samples, cutter.Start);
        }

        Complex turn = 0;
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            turn += WeightOf(antenna) * IqSums.Dot(smoother.Smooth[antenna], smoother.Smooth[antennas + antenna]);
        }

        return turn / ((channel.Statistics.Power + channel.Statistics.Noise) * antennas * rows.Length);
    }

    /// <summary>Decodes the header of the frame whose channel was last estimated; null if it is damaged.</summary>
    public FrameHeader? Decode(IqBuffer samples, int start)
    {
        if (!double.IsNormal(channel.Statistics.Power))
        {
            return null;
        }

        for (int symbol = 0; symbol < format.HeaderSymbols; symbol++)
        {
            Demap(samples, start, symbol);
        }

        scrambler.Apply(0, llrs);
        soft.Reset(headerFormat);
        soft.Add(llrs, redundancyVersion: 0);
        Span<byte> fields = stackalloc byte[FrameHeader.Bytes];
        if (!decoder.Decode(soft, fields).Ok)
        {
            return null;
        }

        if (FrameHeader.Unpack(fields) is FrameHeader header && Fits(header))
        {
            return header;
        }

        HasRefused = true;
        return null;
    }

    /// <summary>Returns whether they show interference.</summary>
    private bool ReadChirps(IqBuffer samples, int start)
    {
        bool hasNeighbour = false;
        for (int row = 0; row < 2 * antennas; row++)
        {
            int chirp = row / antennas;
            Demodulate(samples[row % antennas], start + chirp * format.ChirpsApart);
            hasNeighbour |= demodulator.HasPowerOutsideBand();
            IqMath.Multiply(chirps[1 - chirp], rows[0], smoother.Raw[row]);
        }

        channel = smoother.Run();
        return hasNeighbour || smoother.HasNoisePeaks;
    }

    /// <summary>Every size at the receiver follows from its own format and a row of the MCS table.</summary>
    private bool Fits(in FrameHeader header) =>
        header.Antennas <= format.Slot.ResourceBlocks
        && header.Mcs < Mcs.Table(header.McsTable).Count
        && header.Length <= FrameSynchroniser.PlanOf(header, format).Bits / 8 - ModemFormat.LabelBytes;

    private void Demodulate(ReadOnlyIqSpan samples, int symbolStart) =>
        demodulator.At(samples, symbolStart + format.Slot.ShortPrefix, rows[0]);

    private void Demap(IqBuffer samples, int start, int symbol)
    {
        const double PilotsApart = OfdmFormat.LastPilot - OfdmFormat.FirstPilot;
        (double first, double second, double error) = channel.Time.At(
            OfdmFormat.FirstPilot + PilotsApart * (symbol + 1) / (format.HeaderSymbols + 1)
        );
        for (int antenna = 0; antenna < antennas; antenna++)
        {
            // With its planes swapped, a number is i times its conjugate.
            IqSpan early = smoother.Smooth[antenna],
                late = smoother.Smooth[antennas + antenna];
            IqMath.Scale(new Complex(0, -first), new ReadOnlyIqSpan(early.Q, early.I), rows[1]);
            IqMath.Scale(new Complex(0, -second), new ReadOnlyIqSpan(late.Q, late.I), rows[1], add: true);
            Demodulate(samples[antenna], start + (symbol + 1) * format.SymbolSamples);
            smoother.Weigh(antenna, rows[0]);
            smoother.Weigh(antenna, rows[1]);
            IqMath.Multiply(rows[1], rows[0], rows[2], add: antenna > 0);
        }

        double noise = channel.Statistics.Noise + error + 1e-6 * channel.Statistics.Power;
        if (smoother.HasWeights)
        {
            // The best antenna may be far quieter than the rest, and the demapper needs symbols near unit size.
            double power = channel.Statistics.Power + noise;
            IqMath.Scale(1 / power, rows[2], rows[2]);
            noise /= power;
        }

        SoftBits.Decide(
            rows[2],
            Constellation.Qam(4),
            noise > 0 ? 1 / noise : 0,
            llrs.AsSpan(2 * symbol * rows.Length, 2 * rows.Length)
        );
    }
}
