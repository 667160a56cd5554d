using System.Diagnostics;
using GhcLink.Feedback;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>
/// Turns a stream of samples back into the bytes of a <see cref="ModemTransmitter"/>, with a
/// <see cref="FrameSynchroniser"/>, the link's own stages and a <see cref="Reassembler"/>. One thread writes to it, and
/// is the one that is called back; any thread may read <see cref="Status"/>.
/// </summary>
public sealed class ModemReceiver
{
    private static readonly string[] StageNames = ["synchroniser", "receiver", "decoder", "selector", "output"];

    private readonly FrameShape shape;
    private readonly FrameSynchroniser synchroniser;
    private readonly OfdmReceiver receiver = new();
    private readonly Reassembler reassembler;
    private readonly Dictionary<(string Name, int Antennas), Codebook?> codebooks = [];
    private readonly long[] busyTicks = new long[StageNames.Length];
    private readonly Lock gate = new();
    private BlockDecoder decoder = new(ModemFormat.Seed);
    private (FrameSource Source, SelectorStage? Selector, int Delay)? chain;
    private Frame? frame;
    private ReceiverStatus counts;
    private ReceiverStatus published;
    private long lapStart;

    /// <param name="format">That of the transmitter.</param>
    /// <param name="antennas">Receive antennas, 1 to 4.</param>
    /// <param name="deliver">Given the bytes in order. They last only for the call.</param>
    /// <param name="lose">Told of each gap in them.</param>
    public ModemReceiver(ModemFormat format, int antennas, Action<ReadOnlySpan<byte>> deliver, Action<PayloadGap> lose)
    {
        shape = FrameShape.Slot(format.Slot, antennas);
        synchroniser = new FrameSynchroniser(format, antennas);
        reassembler = new Reassembler(
            bytes =>
            {
                if (!IsPastTheOnlyOne)
                {
                    counts = counts with { Bytes = counts.Bytes + bytes.Length };
                    deliver(bytes);
                }
            },
            gap =>
            {
                if (!IsPastTheOnlyOne)
                {
                    counts = counts with
                    {
                        LostBytes = counts.LostBytes + (gap.Bytes ?? reassembler!.GivenUpBytes),
                        GapFrames = counts.GapFrames + (gap.LastFrame - gap.FirstFrame + 1 ?? 0),
                    };
                    lose(gap);
                }
            }
        );
    }

    /// <summary>Sees each frame that is found, once it has been decoded. The frame is used again afterwards.</summary>
    public Action<ReceivedFrame, Frame>? Observer { get; set; }

    /// <summary>Closes the loop: it is given the messages for <see cref="ModemTransmitter.Report"/>.</summary>
    public Action<FeedbackReport?>? Feedback { get; init; }

    /// <summary>With <see cref="Feedback"/>, what the reports do about their delay.</summary>
    public PredictorKind Predictor { get; init; }

    /// <summary>The decoder's limit, from 1 to 200.</summary>
    public int Iterations
    {
        get;
        init => field = (int)Require.Within(value, 1, BlockDecoder.MostIterations, nameof(Iterations));
    } = Coding.TransportDecoder.DefaultIterations;

    /// <summary>Whether to take no more frames once the first transmission has ended, or a second begins.</summary>
    public bool StopsAtEnd { get; init; }

    /// <summary>A snapshot, as of the last write.</summary>
    public ReceiverStatus Status
    {
        get
        {
            lock (gate)
            {
                return published;
            }
        }
    }

    internal bool HasStopped => IsPastTheOnlyOne || (StopsAtEnd && reassembler.HasEnded);

    private bool IsPastTheOnlyOne => StopsAtEnd && reassembler.Transmissions > 1;

    /// <summary>
    /// Takes the first <paramref name="count"/> samples of each antenna, and decodes what they complete.
    /// </summary>
    public void Write(IqBuffer samples, int count)
    {
        lapStart = Stopwatch.GetTimestamp();
        if (!HasStopped)
        {
            synchroniser.Write(samples, count);
            counts = counts with { Samples = counts.Samples + count };
            Drain();
        }

        Publish();
    }

    /// <summary>Ends the stream: decodes its last frame, delivers what waits, and reports what is missing.</summary>
    public void Complete()
    {
        lapStart = Stopwatch.GetTimestamp();
        synchroniser.Complete();
        Drain();
        reassembler.Flush();
        Publish();
    }

    internal StageLoad[] Loads() =>
        [.. StageNames.Select((name, i) => new StageLoad(name, (double)busyTicks[i] / Stopwatch.Frequency, 0))];

    private void Drain()
    {
        while (!HasStopped && synchroniser.Next() is var result and not SyncResult.NeedsSamples)
        {
            counts = counts with { FramePeriods = counts.FramePeriods + 1, UnheardPeriods = counts.UnheardPeriods + 1 };
            if (result == SyncResult.Frame && CodebookOf(synchroniser.Found.Header) is Codebook codebook)
            {
                Decode(synchroniser.Found, codebook);
                continue;
            }

            counts = counts with { HasRefusedHeader = counts.HasRefusedHeader || result == SyncResult.Frame };
            Feedback?.Invoke(null);
        }

        Lap(0);
    }

    private void Decode(in FoundFrame found, Codebook codebook)
    {
        FrameHeader header = found.Header;
        long missed = header.Frame - counts.LastFrame?.Found.Header.Frame - 1 ?? 0;
        if (missed < 0)
        {
            // The soft bits that are kept belong to another transmission.
            decoder = new BlockDecoder(ModemFormat.Seed);
        }

        Frame slot = Begin(found, codebook);
        synchroniser.CopySlot(slot.Mark(FrameParts.Received).Buffers.Received);
        Lap(0);
        receiver.Process(slot);
        Lap(1);
        decoder.Process(slot, Iterations);
        Lap(2);
        chain!.Value.Selector?.Process(slot);
        Lap(3);
        reassembler.Add(header, slot.Block!);
        if (!IsPastTheOnlyOne)
        {
            Count(found, slot, Math.Max(0, missed));
        }

        Lap(4);
    }

    private Frame Begin(in FoundFrame found, Codebook codebook)
    {
        FrameHeader header = found.Header;
        if ((chain?.Source.Codebook, chain?.Delay) != (codebook, header.Delay))
        {
            var source = new FrameSource(codebook, Constellation.Qam(4), snrDb: 0, shape) { ChecksOrder = false };
            chain = (source, CreateSelector(header), header.Delay);
            frame = null;
        }

        chain!.Value.Source.NextIndex = header.Frame;
        frame = chain.Value.Source.Next(frame);
        frame.Schedule(found.Plan, Constellation.Qam(1 << Coding.Mcs.Table(header.McsTable)[header.Mcs].BitsPerSymbol));
        frame.PrecoderIndex = header.Precoder;
        frame.FeedbackDelay = header.Delay;
        frame.PayloadLength = header.Length;
        return frame;
    }

    private SelectorStage? CreateSelector(in FrameHeader header) =>
        Feedback is null
            ? null
            : new SelectorStage(report => Feedback(report))
            {
                Predictor = LinkParts.Predictor(Predictor, header.Antennas, header.Delay, shape),
            };

    /// <summary>Null if there is no such codebook for so many antennas, or no such entry in it.</summary>
    private Codebook? CodebookOf(in FrameHeader header)
    {
        if (!codebooks.TryGetValue((header.Codebook, header.Antennas), out Codebook? codebook))
        {
            codebook = codebooks[(header.Codebook, header.Antennas)] =
                header.Antennas == 1 ? Codebooks.OneAntenna
                : Codebooks.AntennasOf(header.Codebook).Contains(header.Antennas)
                    ? Codebooks.Create(header.Codebook, header.Antennas).AtUnitPower()
                : null;
        }

        return header.Precoder < codebook?.Count ? codebook : null;
    }

    private void Count(in FoundFrame found, Frame slot, long missed)
    {
        ErrorCount errors = ErrorCounter.Count(
            slot.Buffers.DecidedBits,
            slot.Buffers.DecidedBits,
            slot.Equalized,
            slot.Constellation
        );
        var result = new ReceivedFrame
        {
            Found = found,
            MissedBefore = missed,
            SnrDb = Decibels.FromPower(
                slot.Precoder.Gain(slot.Buffers.ChannelEstimate) / shape.Points / slot.NoiseEstimate
            ),
            EvmPercent = 100 * Math.Sqrt(errors.MeanSquareError),
            BlockOk = slot.Block!.Ok,
            Iterations = slot.Block.Iterations,
        };
        bool isFirst = found.Header is { Length: > 0, Transmission: 1 };
        counts = counts with
        {
            Frames = counts.Frames + 1,
            MissedFrames = counts.MissedFrames + missed,
            Blocks = counts.Blocks + (isFirst ? 1 : 0),
            BlockErrors = counts.BlockErrors + (isFirst && !result.BlockOk ? 1 : 0),
            LastFrame = result,
            UnheardPeriods = 0,
        };
        Observer?.Invoke(result, slot);
    }

    private void Lap(int stage)
    {
        long now = Stopwatch.GetTimestamp();
        busyTicks[stage] += now - lapStart;
        lapStart = now;
    }

    private void Publish()
    {
        lock (gate)
        {
            published = counts with
            {
                LostBytes = counts.LostBytes + (IsPastTheOnlyOne ? 0 : reassembler.GivenUpBytes),
                Locks = synchroniser.Locks,
                IsLocked = synchroniser.IsLocked,
                Transmissions = IsPastTheOnlyOne ? 1 : reassembler.Transmissions,
                HasEnded = reassembler.HasEnded && !IsPastTheOnlyOne,
                HasRefusedHeader = counts.HasRefusedHeader || synchroniser.HasRefusedHeader,
            };
        }
    }
}
