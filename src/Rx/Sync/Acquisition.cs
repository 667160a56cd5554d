namespace GhcLink.Rx;

/// <summary>Works out a frame's timing and carrier from nothing but the place of its rising chirp's peak.</summary>
internal sealed class Acquisition(ModemFormat format, SampleHistory history, FrameCutter cutter, PreambleReader reader)
{
    /// <summary>
    /// How far from the truth, in subcarriers, the distance between the chirps' peaks may put the carrier.
    /// </summary>
    private const double MaxCarrierError = 0.3;

    private readonly ChirpPair pair = new(format, history.Antennas);

    /// <summary>Null unless a header can be read there, which is the only proof of a frame.</summary>
    public (double Position, double Carrier, FrameHeader Header)? Try(long peak)
    {
        int prefix = format.Slot.ShortPrefix;
        cutter.Cut(history, peak - prefix, format.PreambleSamples, default);
        cutter.Filter();
        if (pair.Measure(cutter.Samples, cutter.Start) is not (double late, double rough))
        {
            return null;
        }

        // The peak is the strongest path's, and others may come before it.
        double position = peak - prefix + late - prefix / 4;
        double nearest = rough + OffsetTracker.Unwrap(EstimateChannel(position, rough), format.ChirpsApart, 0);

        // The turn between the chirps is exact, but the same for offsets that differ by whole turns.
        int most = (int)Math.Ceiling(MaxCarrierError * format.ChirpsApart / format.Slot.FftSize);
        for (int turns = 0; Math.Abs(turns) <= most; turns = turns < 0 ? -turns : -turns - 1)
        {
            double carrier = nearest + (double)turns / format.ChirpsApart;
            EstimateChannel(position, carrier);
            if (reader.Decode(cutter.Samples, cutter.Start) is FrameHeader header)
            {
                return (position + reader.Late, carrier, header);
            }
        }

        return null;
    }

    private Complex EstimateChannel(double position, double carrier)
    {
        cutter.Cut(history, position, format.PreambleSamples, new Offsets(carrier));
        return reader.EstimateChannel(cutter);
    }
}
