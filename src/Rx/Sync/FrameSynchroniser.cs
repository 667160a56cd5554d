using GhcLink.Coding;

namespace GhcLink.Rx;

/// <summary>
/// Finds a modem's frames in a stream of samples, reads their headers, and undoes the level, the timing and the offsets
/// of carrier and clock. It takes out impulses, tones and neighbours. Once locked it looks where the next frame is due,
/// and searches only when none is there. What it finds does not depend on how the stream is cut up. An instance is for
/// one thread.
/// </summary>
public sealed class FrameSynchroniser
{
    /// <summary>A weak frame that the search missed can be read once a later one has shown where it is.</summary>
    private const int FramesBack = 4;

    /// <summary>After so many frames without a header, the timing is no longer worth trying.</summary>
    private const int MaxMisses = 64;

    /// <summary>The carrier can be measured well only once the clock is near, and so on in turn.</summary>
    private const int SettlingRounds = 3;

    private readonly ModemFormat format;
    private readonly SampleHistory history;
    private readonly ChirpSearch search;
    private readonly FrameCutter cutter;
    private readonly PreambleReader reader;
    private readonly Acquisition acquisition;
    private readonly OffsetTracker tracker;

    // Places in the stream: of the next frame, of what is yet to be searched, and of the end of the last frame's first
    // chirp.
    private double due;
    private (long From, double Until) unsearched;
    private double lastChirp = double.NegativeInfinity;

    /// <summary>A result has been returned for every frame period before this place.</summary>
    private double accounted;
    private long? peak;
    private long end = long.MaxValue;
    private int misses = MaxMisses;
    private int slotStart;

    /// <summary>A synchroniser for 1 to 4 receive antennas, which share one clock and one carrier.</summary>
    public FrameSynchroniser(ModemFormat format, int antennas = 1)
    {
        Require.Within(antennas, 1, FrameShape.MaxReceiveAntennas);
        this.format = format;
        history = new SampleHistory(antennas, silence: (FramesBack + 2) * format.FrameSamples);
        search = new(format);
        cutter = new(format, antennas);
        reader = new(format, antennas);
        tracker = new(format, reader.WeightOf);
        acquisition = new Acquisition(format, history, cutter, reader);
        unsearched.From = -format.Slot.ShortPrefix;
    }

    /// <summary>The frame of the last <see cref="SyncResult.Frame"/>.</summary>
    public FoundFrame Found { get; private set; }

    /// <summary>Whether it knows where the next frame is due.</summary>
    public bool IsLocked => misses < MaxMisses;

    /// <summary>How often it has found a frame by searching.</summary>
    public long Locks { get; private set; }

    /// <summary>Whether a header has passed its CRC that this version of the format does not allow.</summary>
    public bool HasRefusedHeader => reader.HasRefused;

    private double FrameLength => format.FrameSamples * (1 + tracker.Offsets.Clock);

    /// <summary>Appends the first <paramref name="count"/> samples of each antenna's stream.</summary>
    /// <exception cref="InvalidOperationException">The stream has been completed.</exception>
    public void Write(IqBuffer samples, int count)
    {
        Require.Length(samples.Streams, history.Antennas);
        Require.Within(count, 0, samples.Length);
        Append(end == long.MaxValue ? samples : throw new InvalidOperationException("The stream has ended."), count);
    }

    /// <summary>Ends the stream, so that its last frame need not wait for more.</summary>
    public void Complete()
    {
        end = Math.Min(end, history.End);
        Append(null, 2 * format.FrameSamples);
    }

    /// <summary>Goes on to the next result. After each write, call it until it needs samples.</summary>
    public SyncResult Next()
    {
        while (true)
        {
            SyncResult? result =
                peak is long place ? Acquire(place)
                : IsLocked && unsearched.From >= unsearched.Until ? Track()
                : Search();
            if (result is not null)
            {
                return result.Value;
            }
        }
    }

    /// <summary>
    /// Writes the slot of <see cref="Found"/>, a stream for each antenna. Call it before the next step.
    /// </summary>
    public void CopySlot(IqBuffer slot)
    {
        Require.Length(slot.Streams, history.Antennas);
        for (int antenna = 0; antenna < slot.Streams; antenna++)
        {
            slot[antenna].CopyFrom(cutter.Samples[antenna].Slice(slotStart, format.Slot.SlotSamples));
        }
    }

    /// <summary>A block comes again exactly one delay later, so that is also how many processes there are.</summary>
    internal static BlockPlan PlanOf(in FrameHeader header, ModemFormat format)
    {
        Mcs mcs = Mcs.Table(header.McsTable)[header.Mcs];
        int bits = TransportFormat.StandardBlockBits(format.Slot.DataSymbols, mcs.CodeRate, mcs.BitsPerSymbol);
        bool isLast = header.Transmission == header.MaxTransmissions;
        return new(
            header.Mcs,
            header.McsTable,
            bits,
            header.FirstFrame,
            (int)(header.Frame % header.Delay),
            header.Transmission,
            isLast
        );
    }

    private void Append(IqBuffer? samples, int count) =>
        history.Append(samples, count, (peak ?? unsearched.From) - (FramesBack + 1L) * format.FrameSamples);

    private bool Lacks(double position) => position + cutter.Reach(format.FrameSamples) > history.End;

    private SyncResult? Search()
    {
        if (!IsLocked && unsearched.From - format.SymbolSamples > accounted + format.FrameSamples)
        {
            accounted += format.FrameSamples;
            return SyncResult.Nothing;
        }

        if (unsearched.From >= end || unsearched.From + search.Reach > history.End)
        {
            return SyncResult.NeedsSamples;
        }

        peak = search.Find(history, unsearched.From);
        unsearched.From += search.Step;
        return null;
    }

    private SyncResult? Acquire(long place)
    {
        if (Lacks(place + format.SymbolSamples))
        {
            return SyncResult.NeedsSamples;
        }

        peak = null;
        if (acquisition.Try(place) is not (double position, double carrier, FrameHeader header))
        {
            return null;
        }

        // Offsets averaged over many frames beat those of one frame, unless the carrier has really moved.
        if (!IsLocked || Math.Abs(carrier - tracker.Offsets.Carrier) * format.Slot.FftSize > 0.04)
        {
            Settle(position, carrier);
        }

        double since = Math.Max(lastChirp, -format.SymbolSamples);
        due =
            position
            - FrameLength
                * Math.Clamp(Math.Floor((position - since) / FrameLength), 0, Math.Min(FramesBack, header.Frame));
        unsearched = (place + format.SymbolSamples, 0);
        misses = 0;
        Locks++;
        return null;
    }

    private void Settle(double position, double carrier)
    {
        tracker.Offsets = new Offsets(carrier);
        for (int round = 0; round < SettlingRounds; round++)
        {
            tracker.Reset();
            tracker.Update(cutter.Samples, cutter.Start + format.PreambleSamples, CutFrame(position));
        }
    }

    /// <summary>Cuts a frame out, and returns its channel's turn between the chirps.</summary>
    private Complex CutFrame(double position)
    {
        cutter.Cut(history, position, format.FrameSamples, tracker.Offsets);
        return reader.EstimateChannel(cutter);
    }

    private SyncResult? Track()
    {
        if (due + format.SymbolSamples > end || Lacks(due))
        {
            return SyncResult.NeedsSamples;
        }

        Complex turn = CutFrame(due);
        tracker.Advance(format.FrameSamples);
        if (reader.Decode(cutter.Samples, cutter.Start) is not FrameHeader header)
        {
            return Miss();
        }

        // Small moves would only make the channel seem to jump from frame to frame.
        int late = reader.Late is var best && Math.Abs(best) > format.Slot.ShortPrefix / 16 ? best : 0;
        slotStart = cutter.Start + late + format.PreambleSamples;
        if (tracker.Update(cutter.Samples, slotStart, turn))
        {
            CutFrame(due);
        }

        due += late;
        cutter.UpdateDc();

        // Subtracting a tone or a neighbour leaves a little of it, which is no further kind.
        bool isNarrowband = reader.HasNarrowbandNoise && cutter.Removed <= InterferenceKinds.Impulses;
        Found = new FoundFrame
        {
            Header = header,
            Plan = PlanOf(header, format),
            Sample = due,
            CarrierOffsetHz = tracker.Offsets.Carrier * format.Slot.SampleRate,
            ClockOffsetPpm = tracker.Offsets.Clock * 1e6,
            LevelDb = Decibels.FromPower(cutter.Power),
            Interference = cutter.Removed | (isNarrowband ? InterferenceKinds.Narrowband : InterferenceKinds.None),
        };
        lastChirp = due + format.SymbolSamples;
        misses = 0;
        unsearched = (Math.Max(unsearched.From, (long)lastChirp), 0);
        accounted = Math.Max(accounted, due += FrameLength);
        return SyncResult.Frame;
    }

    /// <summary>
    /// The search starts back at the last header, since after a gap the next frame may begin inside the last one.
    /// </summary>
    private SyncResult? Miss()
    {
        unsearched.Until = due + FrameLength / 2;
        due += FrameLength;
        misses++;
        bool isUnreported = unsearched.Until > accounted;
        accounted = Math.Max(accounted, due);
        return isUnreported ? SyncResult.Nothing : null;
    }
}
