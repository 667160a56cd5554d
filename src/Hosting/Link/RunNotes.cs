namespace GhcLink.Hosting;

/// <summary>The notes and warnings at the start and at the end of a run.</summary>
internal static class RunNotes
{
    public static void AtStart(Link link, Messages messages)
    {
        if (Describe.ExtraPower(link.Codebook) is string extraPower)
        {
            messages.Note(extraPower);
        }

        if (link.Planned.Select(Describe.NothingToTrack).OfType<string>().FirstOrDefault() is string futile)
        {
            messages.Warn(futile);
        }
    }

    public static void AtEnd(LinkStatus status, RunFiles files, Messages messages)
    {
        if (status.State == LinkState.ChannelEnded)
        {
            messages.Note($"the channel trace has ended, and so has the run, after {status.Frames:N0} frames");
        }

        if (files.Payload is not null && status.State != LinkState.InputEnded)
        {
            messages.Note($"the run ended after {status.PayloadBytes:N0} bytes; any more of the input was not sent");
        }

        RunConfig config = files.Config;
        int unreached = config.Changes.Count(change => change.Frame >= config.Run.StartFrame + status.Frames);
        if (unreached > 0)
        {
            messages.Note($"the run ended before {unreached} of its {config.Changes.Count} changes");
        }

        if (Describe.Lateness(status) is string lateness)
        {
            messages.Warn(lateness);
        }
    }
}
