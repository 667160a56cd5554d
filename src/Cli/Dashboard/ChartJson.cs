using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Pipeline;
using static GhcLink.Cli.DashboardJson;

namespace GhcLink.Cli;

/// <summary>The data that a link's page draws.</summary>
internal static class ChartJson
{
    public static JsonObject Symbols(FrameSnapshot frame)
    {
        static JsonNode Interleaved(IEnumerable<Complex> points) =>
            Hundredths(points.SelectMany(point => (double[])[point.Real, point.Imaginary]));
        return new()
        {
            ["frame"] = frame.Metrics.Frame,
            ["qam"] = frame.Constellation.Order,
            ["right"] = Interleaved(frame.Symbols(wrong: false)),
            ["wrong"] = Interleaved(frame.Symbols(wrong: true)),
        };
    }

    public static JsonObject Trace(TracePoint[] trace, int antennas) =>
        new()
        {
            ["first_frame"] = trace.FirstOrDefault().Frame,
            ["snr"] = Hundredths(trace.Select(point => Decibels.FromPower(point.Snr))),
            ["best_snr"] = Hundredths(trace.Select(point => Decibels.FromPower(point.BestSnr))),
            ["precoder"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.Precoder)),
            ["best_precoder"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.BestPrecoder)),
            ["fading"] = new JsonArray([
                .. Enumerable
                    .Range(0, antennas)
                    .Select(antenna => Hundredths(trace.Select(point => Decibels.FromPower(point.Powers[antenna])))),
            ]),
        };

    /// <summary>Adds the MCS of each frame of a coded link's trace, and whether its block was decoded.</summary>
    public static void AddBlocks(JsonNode json, TracePoint[] trace)
    {
        json["mcs"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.Block?.Mcs));
        json["block_ok"] = JsonSerializer.SerializeToNode(Array.ConvertAll(trace, point => point.Block?.Ok));
    }
}
