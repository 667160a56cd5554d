namespace GhcLink.Hosting;

/// <summary>Publishes a modem's receiver on the <see cref="Link.MeterName"/> meter.</summary>
internal static class ReceiverTelemetry
{
    public static PolledMeter Start(ModemReceiver receiver, Losses losses, string? label)
    {
        var meter = new PolledMeter("rx", label);
        void Count(string name, string unit, string description, Func<ReceiverStatus, long> read) =>
            meter.Count(name, unit, description, () => read(receiver.Status));
        void Gauge(string name, string unit, string description, Func<ReceivedFrame, double> read) =>
            meter.Gauge(name, unit, description, () => receiver.Status.LastFrame is { } last ? read(last) : null);

        Count("samples", "{sample}", "Samples read from each input", status => status.Samples);
        Count("lost_samples", "{sample}", "Samples known to be lost on sockets", _ => losses.Samples);
        Count("frames", "{frame}", "Frames whose header was read", status => status.Frames);
        Count("missed_frames", "{frame}", "Frames between those whose header was not", status => status.MissedFrames);
        Count("blocks", "{block}", "First transmissions of blocks with data", status => status.Blocks);
        Count("block_errors", "{block}", "Those that failed", status => status.BlockErrors);
        Count("payload", "By", "Bytes delivered", status => status.Bytes);
        Count("lost_payload", "By", "Bytes known to be lost", status => status.LostBytes);
        Count("locks", "{lock}", "Frames found by searching", status => status.Locks);
        meter.Gauge("locked", "1", "1 while it knows where the next frame is due", () =>
            receiver.Status.IsLocked ? 1 : 0
        );
        Gauge("snr", "dB", "The last frame's SNR after combining", frame => frame.SnrDb);
        Gauge("level", "dBFS", "The last frame's power", frame => frame.Found.LevelDb);
        Gauge("carrier_offset", "Hz", "The carrier offset that is undone", frame => frame.Found.CarrierOffsetHz);
        Gauge("clock_offset", "{ppm}", "The clock offset that is undone", frame => frame.Found.ClockOffsetPpm);
        Gauge("mcs", "1", "The last frame's MCS", frame => frame.Found.Header.Mcs);
        meter.BusyTimes(receiver.Loads);
        return meter;
    }
}
