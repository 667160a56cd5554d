namespace GhcLink.Hosting;

/// <summary>What <c>run</c> reports. The link publishes its own telemetry, as it does in any program.</summary>
internal sealed class LinkReadings : RunReadings
{
    private readonly Link link;
    private readonly RunFiles files;
    private LinkStatus status;

    public LinkReadings(Link link, RunFiles files)
        : base("link", link.Options.Name)
    {
        this.link = link;
        this.files = files;
        status = link.Status;
        Refresh = () => status = link.Status;
        Field("frames", () => status.Frames, Outlets.Summary);
        Field("samples", () => status.Samples, Outlets.Summary);
        Fields(json => LinkJson.AddBlocks(LinkJson.AddBer(json, status.Ber), status.Blocks), Outlets.Summary);
        Field("tx_power_db", () => status.TxPowerDb, Outlets.Summary);
        Field("seconds", () => status.Seconds, Outlets.Summary);
        Field("msps", () => status.Msps, Outlets.Summary);
        Field("late_frames", () => status.LateFrames, Outlets.Summary);
        Field("pilot_overhead_db", () => status.PilotOverheadDb, Outlets.Summary);
        Field("feedback_bits", () => FeedbackBits, Outlets.Summary);
        Field("feedback_kbps", () => FeedbackKbps, Outlets.Summary);
        Fields(AddOptional, Outlets.Summary);

        // However the run ended, its config gives the same frames again.
        Field(
            "config",
            () =>
                ConfigFile.ToJson(
                    status.Frames == 0
                        ? Config
                        : Config with
                        {
                            Run = Config.Run with { Frames = status.Frames, Duration = null },
                        }
                ),
            Outlets.Summary
        );
    }

    public override LinkState State => link.Status.State;

    private RunConfig Config => files.Config;

    private double FeedbackBits => status.Frames > 0 ? status.FeedbackBits : Config.Link.CountFeedbackBits();

    private double FeedbackKbps => FeedbackBits / Config.FrameSeconds / 1000;

    /// <summary>A coded payload's block may take several frames, so there it is the share of the blocks.</summary>
    private double? FrameErrorRate =>
        (Config.Link.IsCoded ? files.Payload!.Deliveries : status.Frames) is > 0 and long pieces
            ? (double)status.DamagedFrames / pieces
            : null;

    /// <summary>Notes the changes that a link has not reached.</summary>
    public static void NoteUnreached(RunConfig config, LinkStatus status, Messages messages)
    {
        if (config.Changes.Count(change => change.Frame >= config.Run.StartFrame + status.Frames) is > 0 and int left)
        {
            messages.Note($"the run ended before {left} of its {config.Changes.Count} changes");
        }
    }

    public override void Serve(Dashboard page)
    {
        new LinkPanel(link, Config, files.Record).Show(this, page);
        page.Banner(() => Describe.Lateness(link.Status), () => link.Status.LateFrames);
    }

    public void Announce(Messages messages)
    {
        messages.Note(Describe.ExtraPower(link.Codebook));
        DescribeChannel.AnnounceRays([link.Settings], messages);
        messages.WarnOf(link.Planned.Select(Describe.NothingToTrack).OfType<string>().FirstOrDefault());
    }

    public override string Summarise(Messages messages)
    {
        status = link.Status;
        if (status.State == LinkState.ChannelEnded)
        {
            messages.Note(
                $"the {DescribeChannel.Recording(Config.Link.ChannelGroup)} has ended, and so has the run, "
                    + $"after {status.Frames:N0} frames"
            );
        }

        if (files.Payload is not null && status.State != LinkState.InputEnded)
        {
            messages.Note($"the run ended after {status.PayloadBytes:N0} bytes; any more of the input was not sent");
        }

        NoteUnreached(Config, status, messages);
        messages.WarnOf(Describe.Lateness(status));
        return Messages.Table(Rows(Config.Link).Concat(Describe.Segments(status.Segments)));
    }

    private IEnumerable<(string, string)> Rows(LinkSettings settings)
    {
        yield return ("Link", Describe.Link(settings));
        yield return (
            "Frames",
            $"{status.Frames:N0} in {status.Seconds:0.00} s, {status.Msps:0.000} Msamples/s, {status.LateFrames:N0} late"
        );
        yield return ("Bits", $"{status.Ber.Bits:N0}, of which {status.Ber.Errors:N0} wrong");
        yield return Describe.BerRow(status.Ber, settings.IsCoded);
        foreach ((string, string) row in DescribeBlocks.Rows(status.Blocks))
        {
            yield return row;
        }

        if (status.MeanLayers is double layers)
        {
            yield return ("Layers", $"{layers:0.##} on average");
        }

        yield return ("Tx power", Describe.Decibels(status.TxPowerDb));
        yield return (
            "Feedback",
            FeedbackBits == 0
                ? "none"
                : $"{FeedbackBits:0.##} {(FeedbackBits == 1 ? "bit" : "bits")} for each frame, "
                    + $"{FeedbackKbps:#,0.###} kbit/s"
        );
        if (settings.WaveformRecipe.HasPilots(settings))
        {
            yield return ("Pilots", $"{status.PilotOverheadDb:0.00} dB of overhead, not counted in the SNR");
        }

        if (files.Payload is not null)
        {
            string damaged = settings.IsCoded ? "blocks damaged, a share of" : "frames damaged, frame error rate";
            string rate = Describe.Rate(FrameErrorRate ?? 0);
            yield return ("Payload", $"{status.PayloadBytes:N0} bytes, {status.DamagedFrames:N0} {damaged} {rate}");
        }
    }

    private void AddOptional(JsonObject json)
    {
        LinkJson.AddLayers(json, status.MeanLayers);
        if (files.Payload is not null)
        {
            json["payload_bytes"] = status.PayloadBytes;
            json["damaged_frames"] = status.DamagedFrames;
            json["frame_error_rate"] = FrameErrorRate;
            json["damaged_input"] = files.Payload.IsDamaged;
            json["cut_short"] = status.State != LinkState.InputEnded;
        }

        if (Config.Link.ChannelModel is RayFile rays)
        {
            json["ray_scale_db"] = rays.ScaleDb;
        }

        if (files.ClippedSamples is long clipped)
        {
            json["clipped_samples"] = clipped;
        }

        if (files.Losses is Losses losses)
        {
            json["lost_samples"] = losses.Samples;
            json["uncounted_losses"] = losses.Uncounted;
        }

        if (Config.Changes.Count > 0)
        {
            json["segments"] = LinkJson.Segments(status.Segments);
        }
    }
}
