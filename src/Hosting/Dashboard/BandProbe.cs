namespace GhcLink.Hosting;

/// <summary>
/// What recent slots held across the band. The maps run by slot, and within one from the lowest frequency up.
/// </summary>
/// <param name="Gains">Each resource block's gain between the first antennas, in half decibels.</param>
/// <param name="Precoders">Each subband's codebook entry.</param>
/// <param name="BeamGains">Each subband's tracked beam against the ideal one, in half decibels.</param>
internal sealed record BandMaps(sbyte[] Gains, int[] Precoders, sbyte[] BeamGains);

/// <summary>
/// The part of a <see cref="LinkProbe"/> for OFDM, used under its lock. Recording fills buffers that are made once.
/// </summary>
internal sealed class BandProbe(FrameShape shape)
{
    /// <summary>Stands for the beam of a slot that tracked none.</summary>
    private const sbyte NoBeam = sbyte.MinValue;

    private const int MostSpectrumSamples = 16384;

    private readonly sbyte[] gains = new sbyte[LinkProbe.TraceLength * shape.Points];
    private readonly int[] precoders = new int[LinkProbe.TraceLength * shape.Subbands];
    private readonly sbyte[] beamGains = new sbyte[LinkProbe.TraceLength * shape.Subbands];

    /// <summary>One stream for the link to fill, and one for the reader to transform outside the lock.</summary>
    private readonly IqBuffer samples = new(Math.Min(MostSpectrumSamples, shape.Ofdm!.SlotSamples), 2);
    private bool hasSamples;

    /// <summary>
    /// The received samples as of the last <see cref="HandOverSamples"/>; empty before the first slot.
    /// </summary>
    public ReadOnlyIqSpan Samples => hasSamples ? samples[1] : default;

    public void Record(int row, Frame frame)
    {
        ReadOnlySpan<Complex> channel = frame.Buffers.Channel;
        for (int block = 0, pairs = channel.Length / shape.Points; block < shape.Points; block++)
        {
            gains[row * shape.Points + block] = HalfDecibels(channel[block * pairs].Power());
        }

        frame.SubbandIndices.CopyTo(precoders.AsSpan(row * shape.Subbands));
        for (int subband = 0; subband < shape.Subbands; subband++)
        {
            ReadOnlySpan<Complex> part = shape.InSubband(channel, subband);
            beamGains[row * shape.Subbands + subband] = frame.Precoders.IsTracking
                ? HalfDecibels(frame.Precoders.Weights(subband).Gain(part) / part.Energy())
                : NoBeam;
        }
    }

    public void RecordSamples(Frame frame) => samples[0].CopyFrom(frame.Buffers.Received[0][..samples.Length]);

    public void HandOverSamples()
    {
        samples[1].CopyFrom(samples[0]);
        hasSamples = true;
    }

    public BandMaps Maps(long recorded) =>
        new(
            LinkProbe.InOrder(gains, recorded),
            LinkProbe.InOrder(precoders, recorded),
            LinkProbe.InOrder(beamGains, recorded)
        );

    private static sbyte HalfDecibels(double power) =>
        (sbyte)Math.Clamp(Math.Round(2 * Decibels.FromPower(power)), NoBeam + 1, sbyte.MaxValue);
}
