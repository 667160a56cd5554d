using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>What the summaries of <c>tx</c> and <c>rx</c> share.</summary>
internal static class ModemSummary
{
    public static string Some(long count, string thing) => $"{count:N0} {thing}{(count == 1 ? "" : "s")}";

    public static void Print(JsonObject summary, Losses losses, bool wanted)
    {
        summary["lost_samples"] = losses.Samples;
        summary["uncounted_losses"] = losses.Uncounted;
        summary["cpu_seconds"] = Environment.CpuUsage.TotalTime.TotalSeconds;
        summary["version"] = ProductVersion.Text;
        if (wanted)
        {
            Terminal.Print(summary.ToJsonString() + "\n");
        }
    }
}
