using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Hosting.DashboardJson;

namespace GhcLink.Cli;

/// <summary>
/// What the routes of a receiver's dashboard read and do. The receiver copies samples and symbols only when the last
/// ones have been asked for.
/// </summary>
internal sealed class RxDashboard : IDashboard
{
    private const int SymbolsShown = 2000;

    private readonly ModemReceiver receiver;
    private readonly RxSummary summary;
    private readonly Losses losses;
    private readonly Action stop;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly RecentTrouble lostSamples = new();

    /// <summary>The counts at each of the last second's points, oldest first.</summary>
    private readonly Queue<(long Samples, long Bytes, long LostBytes)> lastSecond = new([default]);
    private readonly IqBuffer samples = new(8 * Spectrum.Bins);
    private volatile int filled;
    private long framesSampled;
    private JsonObject? freshSymbols;
    private (JsonNode? Spectrum, JsonNode? Symbols) shown;

    public RxDashboard(ModemReceiver receiver, ReceiveRun run, RxSummary summary, Losses losses, Action stop)
    {
        (this.receiver, this.summary, this.losses, this.stop) = (receiver, summary, losses, stop);
        run.Watcher += KeepSamples;
        receiver.Observer += KeepSymbols;
    }

    public ReportSender? Reports { get; init; }

    /// <summary>Null while it runs.</summary>
    public string? Ending { get; set; }

    public string Page => "receiver.html";

    public IReadOnlyList<string> Actions { get; } = ["stop"];

    public bool EndWasSeen { get; private set; }

    public RunHistory History { get; } = new(["snr_db", "received_mbps", "lost_mbps"]);

    public void Sample()
    {
        ReceiverStatus status = receiver.Status;
        lostSamples.Sample(losses.Samples + (losses.Uncounted ? 1 : 0));
        var before = lastSecond.Count < RunHistory.PointsPerSecond ? lastSecond.Peek() : lastSecond.Dequeue();
        lastSecond.Enqueue((status.Samples, status.Bytes, status.LostBytes));
        double signalSeconds = (status.Samples - before.Samples) / (double)summary.Format.Slot.SampleRate;
        double? Mbps(long bytes) => signalSeconds > 0 ? 8e-6 * bytes / signalSeconds : null;
        double? snrDb = status.Frames > framesSampled ? status.LastFrame?.SnrDb : null;
        framesSampled = status.Frames;
        History.Add(
            clock.Elapsed.TotalSeconds,
            [snrDb, Mbps(status.Bytes - before.Bytes), Mbps(status.LostBytes - before.LostBytes)]
        );
    }

    public Reply Answer(string[] route, JsonElement sent)
    {
        if (route is not ["stop"])
        {
            return route is ["state"] ? Reply.Json(State()) : Reply.NotFound;
        }

        CheckStop(sent, ended: Ending is not null);
        stop();
        return Reply.Json(new { accepted = true });
    }

    private static double? Finite(double? value) => value is double number && double.IsFinite(number) ? number : null;

    private void KeepSamples(IqBuffer block, int count)
    {
        if (Math.Min(count, samples.Length - filled) is > 0 and int taken)
        {
            samples[0].Slice(filled, taken).CopyFrom(block[0][..taken]);
            filled += taken;
        }
    }

    private void KeepSymbols(ReceivedFrame result, Frame frame)
    {
        if (Volatile.Read(ref freshSymbols) is not null)
        {
            return;
        }

        int step = (frame.SymbolCount + SymbolsShown - 1) / SymbolsShown;
        JsonNode points = Hundredths(
            frame
                .Equalized.ToArray()
                .Where((_, n) => n % step == 0)
                .SelectMany(point => (double[])[point.Real, point.Imaginary])
        );
        freshSymbols = new JsonObject
        {
            ["frame"] = frame.Index,
            ["qam"] = frame.Constellation.Order,
            ["right"] = result.BlockOk ? points : new JsonArray(),
            ["wrong"] = result.BlockOk ? new JsonArray() : points,
        };
    }

    private JsonObject State()
    {
        if (filled == samples.Length)
        {
            (shown.Spectrum, filled) = (Hundredths(Spectrum.LevelsDb(samples[0])), 0);
        }

        shown.Symbols = Interlocked.Exchange(ref freshSymbols, null) ?? shown.Symbols;
        (string? ending, ReceiverStatus status) = (Ending, receiver.Status);
        ReceivedFrame? last = status.LastFrame;
        EndWasSeen = ending is not null;
        string?[] notes =
        [
            lostSamples.IsRecent ? Describe.Losses(losses) : null,
            Reports is { HasConnected: false } ? "No tx listens for reports" : null,
        ];
        return new JsonObject
        {
            ["run"] = History.Run,
            ["state"] = ending ?? "running",
            ["ended"] = EndWasSeen,
            ["waveform"] = ModemFlags.Describe(summary.Format),
            ["notes"] = JsonSerializer.SerializeToNode(notes.OfType<string>()),
            ["sample_rate"] = summary.Format.Slot.SampleRate,
            ["seconds"] = clock.Elapsed.TotalSeconds,
            ["samples"] = status.Samples,
            ["lost_samples"] = losses.Samples,
            ["uncounted_losses"] = losses.Uncounted,
            ["zeroed_samples"] = losses.NotFinite,
            ["locked"] = status.IsLocked,
            ["locks"] = status.Locks,
            ["frames"] = status.Frames,
            ["missed_frames"] = status.MissedFrames,
            ["blocks"] = status.Blocks,
            ["block_errors"] = status.BlockErrors,
            ["payload_bytes"] = status.Bytes,
            ["lost_bytes"] = status.LostBytes,
            ["last_gap"] = summary.LastGap,
            ["closed_loop"] = Reports?.IsConnected ?? false,
            ["stages"] = Stages(receiver.Loads()),
            ["spectrum"] = shown.Spectrum?.DeepClone(),
            ["symbols"] = shown.Symbols?.DeepClone(),
            ["last_frame"] = last is ReceivedFrame frame ? Json(frame) : null,
        };
    }

    private static JsonObject Json(in ReceivedFrame frame) =>
        new()
        {
            ["frame"] = frame.Found.Header.Frame,
            ["antennas"] = frame.Found.Header.Antennas,
            ["codebook"] = frame.Found.Header.Codebook,
            ["precoder"] = frame.Found.Header.Precoder,
            ["mcs"] = frame.Found.Header.Mcs,
            ["payload_bytes"] = frame.Found.Header.Length,
            ["snr_db"] = Finite(frame.SnrDb),
            ["evm_percent"] = Finite(frame.EvmPercent),
            ["level_db"] = Finite(frame.Found.LevelDb),
            ["carrier_offset_hz"] = frame.Found.CarrierOffsetHz,
            ["clock_offset_ppm"] = frame.Found.ClockOffsetPpm,
        };
}
