using GhcLink.Channel;
using GhcLink.Feedback;
using GhcLink.Pipeline;
using GhcLink.Rx;

namespace GhcLink.Tests;

/// <summary>A transmitter, a wideband channel and a receiver in one loop. The benchmarks use it too.</summary>
internal sealed record ModemRig(ModemFormat Format, TransmitterSettings Transmitter)
{
    public static ModemRig Of(int blocks, int mcs, int spacing = 15_000) =>
        new(new ModemFormat(new OfdmFormat(spacing, blocks)), new TransmitterSettings { Mcs = mcs });

    /// <summary>That of a used subcarrier, as the link states it.</summary>
    public double SnrDb { get; init; } = 40;

    /// <summary>Null for one path that does not fade.</summary>
    public string? Profile { get; init; }

    public double DopplerHz { get; init; }

    public int ReceiveAntennas { get; init; } = 1;

    public Impairments Impairments { get; init; } = Impairments.None;

    public PredictorKind Predictor { get; init; }

    public ulong Seed { get; init; } = 1;

    /// <summary>Makes what acts on the samples after the channel, afresh for each transmission.</summary>
    public Func<Interferer>? Interference { get; init; }

    public static byte[] RandomBytes(int count)
    {
        byte[] bytes = new byte[count];
        new Random(count).NextBytes(bytes);
        return bytes;
    }

    /// <summary>The payload of so many full blocks at the fixed MCS.</summary>
    public byte[] Blocks(int count)
    {
        var transmitter = new ModemTransmitter(Format, Transmitter);
        return RandomBytes(count * transmitter.Send(new byte[transmitter.MostBytes], isAll: false));
    }

    public ModemOutcome Carry(byte[] payload)
    {
        Queue<FeedbackReport?> messages = [];
        var outcome = new ModemOutcome(
            Format,
            ReceiveAntennas,
            Transmitter.ClosedLoop ? messages.Enqueue : null,
            Predictor
        );
        var transmitter = new ModemTransmitter(Format, Transmitter);
        WidebandChannel channel = CreateChannel();
        var received = new IqBuffer(channel.MostOutput(Format.FrameSamples), ReceiveAntennas);
        Interferer? interferer = Interference?.Invoke();
        void Pass(int sent)
        {
            int count = channel.Process(transmitter.Samples, sent, received);
            interferer?.Invoke(received, count);
            outcome.Receiver.Write(received, count);
        }

        // The stream starts with noise alone, for a time that is no whole number of anything.
        Pass(1234);
        for (int sent = 0; !transmitter.IsFinished;)
        {
            while (transmitter.AwaitsReport && messages.TryDequeue(out FeedbackReport? message))
            {
                transmitter.Report(message);
            }

            sent += transmitter.Send(payload.AsSpan(sent), isAll: true);
            Pass(Format.FrameSamples);
        }

        outcome.Receiver.Complete();
        outcome.Sent = transmitter.Status;
        return outcome;
    }

    /// <summary>
    /// The link that is told the timing and the header, on the same kind of channel without its offsets.
    /// </summary>
    public async Task<double> ToldBlerAsync(int frames)
    {
        var settings = new LinkSettings
        {
            Waveform = Waveform.Ofdm,
            SubcarrierSpacingHz = Format.Slot.SubcarrierSpacingHz,
            ResourceBlocks = Format.Slot.ResourceBlocks,
            Antennas = Transmitter.Antennas,
            Codebook = Transmitter.ClosedLoop ? Transmitter.Codebook : "none",
            Delay = Transmitter.Delay,
            ReceiveAntennas = ReceiveAntennas,
            Csi = CsiMode.Pilots,
            Mcs = Transmitter.Mcs,
            McsTable = Transmitter.McsTable,
            SnrDb = SnrDb,
            Fading = Profile is null ? FadingKind.None : FadingKind.Jakes,
            Profile = Profile is null ? null : DelayProfile.Standard(Profile),
            Doppler = DopplerHz * Format.Slot.SlotSamples / Format.Slot.SampleRate,
            Seed = Seed,
        };
        return (await new Link(settings, new RunOptions { Frames = frames, Threads = 1 }).RunAsync()).Blocks!.Bler;
    }

    /// <summary>The share of blocks that are not delivered, whether the header or the data failed.</summary>
    public double Bler(int frames)
    {
        byte[] payload = Blocks(frames);
        return 1 - (double)Carry(payload).Bytes.Length / payload.Length;
    }

    public WidebandChannel CreateChannel() =>
        new(
            new WidebandSettings
            {
                SampleRate = Format.Slot.SampleRate,
                Inputs = Transmitter.Antennas,
                Outputs = ReceiveAntennas,
                Profile = Profile is null ? DelayProfile.Flat : DelayProfile.Standard(Profile),
                Fades = Profile is not null,
                DopplerHz = DopplerHz,
                NoiseVariance =
                    Math.Pow(10, (Impairments.GainDb - SnrDb) / 10) * Format.Slot.FftSize / Format.Slot.Subcarriers,
                Impairments = Impairments,
                Seed = Seed,
            }
        );
}

/// <summary>A receiver, and all that has come out of it.</summary>
internal sealed class ModemOutcome
{
    private readonly List<byte> bytes = [];

    public ModemOutcome(
        ModemFormat format,
        int antennas = 1,
        Action<FeedbackReport?>? feedback = null,
        PredictorKind predictor = PredictorKind.None
    ) =>
        Receiver = new ModemReceiver(format, antennas, data => bytes.AddRange(data), Gaps.Add)
        {
            Observer = (frame, _) => Frames.Add(frame),
            Feedback = feedback,
            Predictor = predictor,
        };

    public ModemReceiver Receiver { get; }

    public byte[] Bytes => [.. bytes];

    public List<PayloadGap> Gaps { get; } = [];

    public List<ReceivedFrame> Frames { get; } = [];

    public TransmitterStatus Sent { get; set; }
}
