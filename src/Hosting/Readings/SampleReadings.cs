namespace GhcLink.Hosting;

/// <summary>What the commands that stream samples all report.</summary>
internal abstract class SampleReadings : RunReadings
{
    protected const string Sample = "{sample}";

    protected SampleReadings(string area, string? name, double? sampleRate)
        : base(area, name)
    {
        Field("sample_rate", () => sampleRate);
        Field("stages", () => DashboardJson.Stages(Loads()), Outlets.Page);
        Field("cpu_seconds", () => Environment.CpuUsage.TotalTime.TotalSeconds, Outlets.Summary);
    }

    public abstract StageLoad[] Loads();

    /// <summary>Adds what the samples suffered outside the signal chain.</summary>
    protected static void AddLosses(ReadingTable table, params Losses[] losses)
    {
        table.Count("lost_samples", Sample, "Samples known to be lost on sockets", () =>
            losses.Sum(each => each.Samples)
        );
        table.Field("uncounted_losses",
            () => losses.Any(each => each.Uncounted), help: "Whether a socket may have lost more than it could count");
    }

    /// <summary>Adds what was wrong with an input.</summary>
    protected static void AddZeroed(ReadingTable table, Losses losses)
    {
        table.Count("zeroed_samples", Sample, "Samples that were no usable number, and became zeros",
            () => losses.NotFinite);
        table.Field("damaged_input", () => losses.HasDamage, Outlets.Summary);
    }

    protected static void ShowLosses(Dashboard page, Losses losses, string prefix = "") =>
        page.Banner(() => prefix + Describe.Losses(losses), () => losses.Samples + (losses.Uncounted ? 1 : 0));

    /// <summary>Adds how the samples of a single stream flow.</summary>
    protected void AddFlow(SampleRun run, Losses losses)
    {
        AddLosses(this, losses);
        Count("late_samples", Sample, "Samples released late", () => run.LateSamples);
        Gauge("transit_s", "s", "The latest block's time from read to written", () => run.TransitSeconds, Outlets.Page);
    }

    protected void AddClipping(SampleRun run) =>
        Field("clipped_samples", () => run.Outputs.Sum(output => output.Writer.ClippedSamples), Outlets.Summary);

    protected static void ShowFlow(Dashboard page, SampleRun run, Losses losses)
    {
        ShowLosses(page, losses);
        page.Banner(
            () => $"{run.LateSamples:N0} samples were late for --rate; none was dropped",
            () => run.LateSamples
        );
    }

    protected static void WarnOfFlow(SampleRun run, Losses losses, Messages messages)
    {
        string late =
            $"{run.LateSamples:N0} samples left more than {Pacer.LateSeconds * 1000} ms late; none was dropped";
        string zeroed = $"{losses.NotFinite:N0} samples were not finite, and became zeros";
        messages.WarnOf(
            run.LateSamples > 0 ? late : null,
            losses.NotFinite > 0 ? zeroed : null,
            Describe.Losses(losses)
        );
    }
}
