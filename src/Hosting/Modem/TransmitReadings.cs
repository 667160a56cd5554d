using static GhcLink.Hosting.Describe;

namespace GhcLink.Hosting;

/// <summary>What <c>tx</c> reports.</summary>
internal sealed class TransmitReadings : SampleReadings
{
    private readonly TransmitRun run;
    private readonly ModemFormat format;
    private readonly TransmitterSettings settings;
    private readonly Losses losses;

    public TransmitReadings(
        TransmitRun run,
        ModemFormat format,
        TransmitterSettings settings,
        Losses losses,
        string? name
    )
        : base("tx", name, format.Slot.SampleRate)
    {
        this.run = run;
        this.format = format;
        this.settings = settings;
        this.losses = losses;
        Count("payload_bytes", "By", "Bytes sent, each counted once", () => Sent.Bytes, metric: "payload");
        Count("frames", "{frame}", "Frames sent, with or without data", () => Sent.Frames);
        Count("blocks", "{block}", "Blocks with data", () => Sent.Blocks);
        if (settings.ClosedLoop)
        {
            Count("retransmissions", "{frame}", "Frames that carried a block again", () => Sent.Retransmissions);
            Count("unacknowledged_blocks", "{block}", "Blocks whose last transmission was not acknowledged", () =>
                Sent.UnacknowledgedBlocks
            );
            Count("late_reports", "{report}", "Reports that had not come when they were due", () => Sent.LateReports);
        }

        Count("samples", Sample, "Samples made for each output", () => Samples);
        AddFlow(run, losses);
        AddClipping(run);
        Field("frame_samples", () => format.FrameSamples);
        Field("level_db", () => run.LevelDb);
        Field("cut_short", () => !run.Transmitter.IsFinished, Outlets.Summary);
        Field("ended", () => run.Transmitter.IsFinished, Outlets.Summary);
    }

    private TransmitterStatus Sent => run.Transmitter.Status;

    private long Samples => Sent.Frames * format.FrameSamples;

    private double Seconds => Samples / format.Slot.SampleRate;

    public override StageLoad[] Loads() => run.Loads();

    public override void Serve(Dashboard page)
    {
        var probe = new SignalProbe(settings.Antennas);
        run.Watcher += block => probe.Observe(block.Outputs[0], block.OutputCount);
        probe.ShowPower(this, page, "output");
        Field("title", () => $"Transmitter, {DescribeWaveform.Modem(format)}", Outlets.Page);
        Field("outputs", () => settings.Antennas, Outlets.Page);
        Field(
            "spectrum",
            () => probe.SpectraJson() is JsonArray levels ? new JsonObject { ["output"] = levels } : null,
            Outlets.Page
        );
        var rate = new PayloadRate(format);
        page.Series.Add(("sent_mbps", () => Sent is var sent ? rate.Next(sent.Frames, sent.Bytes) : null));
        ShowFlow(page, run, losses);
        page.Banner(() =>
            run.Reports is not null && Sent.Frames == 0 ? $"Waiting for rx on {run.Reports.Address}" : null
        );
        page.Banner(LateReports, () => Sent.LateReports);
    }

    public override string? Summarise(Messages messages)
    {
        // Rounding 10 dB under the noise that an MCS can bear costs it 0.4 dB.
        int mcs = settings.Mcs == LinkSettings.AutoMcs ? Coding.Mcs.Table(settings.McsTable).Count - 1 : settings.Mcs;
        double neededDb = Math.Max(20, NeededSnrDb(settings.McsTable, mcs) + 10);
        foreach ((string target, IqWriter writer) in run.Outputs)
        {
            double noise = writer.RoundedPower / GhcLink.Decibels.ToPower(neededDb);
            WarnOfRange(
                target,
                writer,
                noise,
                $"where MCS {mcs} should be sent with {neededDb:0} dB or more",
                messages
            );
        }

        WarnOfFlow(run, losses, messages);
        messages.Say(
            $"Sent {Sent.Bytes:N0} bytes in {Some(Sent.Frames, "frame")}, {Seconds:0.000} s of signal"
                + (settings.Harq > 1 ? $", with {Some(Sent.Retransmissions, "retransmission")}." : ".")
        );
        if (!run.Transmitter.IsFinished)
        {
            messages.Note("stopped before the end; any more of the input was not sent");
        }

        if (Sent.UnacknowledgedBlocks > 0)
        {
            messages.Warn($"{Sent.UnacknowledgedBlocks:N0} of {Some(Sent.Blocks, "block")} went unacknowledged");
        }

        if (Sent.LateReports > 0)
        {
            messages.Warn(LateReports());
        }

        return null;
    }

    private string LateReports() =>
        $"{Some(Sent.LateReports, "report")} came late, and counted as failed; raise --delay";
}
