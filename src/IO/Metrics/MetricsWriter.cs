using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>The text forms of per-frame metrics.</summary>
public enum MetricsFormat
{
    /// <summary>One JSON object on each line.</summary>
    JsonLines,

    /// <summary>A header line, then comma-separated values.</summary>
    Csv,
}

/// <summary>
/// Writes a row for every frame. Pass <see cref="Write"/> to <see cref="Link.Observe"/>; a slow stream slows the link.
/// </summary>
/// <param name="stream">Where the rows go. The writer disposes it.</param>
/// <param name="format">JSON Lines or CSV.</param>
public sealed class MetricsWriter(Stream stream, MetricsFormat format) : IDisposable
{
    private const int LongestRow = 640;

    private readonly TimelyBuffer output = new(stream);
    private bool needsHeader = format == MetricsFormat.Csv;

    /// <summary>Adds the true channel, <c>h</c>.</summary>
    public bool WithChannel { get; init; }

    /// <summary>Adds <c>segment</c>, for a run whose settings may change.</summary>
    public bool WithSegment { get; init; }

    /// <summary>Adds <c>doppler_estimate</c>, for a run that may predict.</summary>
    public bool WithDopplerEstimate { get; init; }

    /// <summary>Writes one frame's row. Pilots and a payload add their fields by themselves.</summary>
    public void Write(in FrameMetrics metrics, Frame frame)
    {
        Span<byte> buffer = stackalloc byte[WithChannel ? 2 * LongestRow : LongestRow];
        if (needsHeader)
        {
            needsHeader = false;
            output.Write(Row(metrics, frame, buffer, RowStyle.CsvHeader));
        }

        output.Write(Row(metrics, frame, buffer, format == MetricsFormat.Csv ? RowStyle.Csv : RowStyle.Json));
    }

    /// <summary>Flushes the rows and closes the stream.</summary>
    public void Dispose() => output.Dispose();

    internal static MetricsFormat FormatOf(string path) =>
        path.EndsWith(".csv", StringComparison.OrdinalIgnoreCase) ? MetricsFormat.Csv : MetricsFormat.JsonLines;

    private ReadOnlySpan<byte> Row(in FrameMetrics metrics, Frame frame, Span<byte> buffer, RowStyle style)
    {
        var row = new RowBuilder(buffer, style);
        row.Add("frame"u8, metrics.Frame);
        row.Add("time_s"u8, metrics.TimeSeconds, decimals: 9);
        row.Add("precoder"u8, metrics.Precoder);
        row.Add("feedback_frame"u8, metrics.FeedbackFrame);
        row.Add("best_precoder"u8, metrics.BestPrecoder);
        row.Add("tx_power_db"u8, metrics.TxPowerDb, decimals: 4);
        row.Add("snr_db"u8, metrics.SnrDb, decimals: 4);
        row.Add("selection_loss_db"u8, metrics.SelectionLossDb, decimals: 4);
        row.Add("evm_percent"u8, metrics.EvmPercent, decimals: 6);
        row.Add("bits"u8, metrics.Bits);
        row.Add("bit_errors"u8, metrics.BitErrors);
        row.Add("symbol_errors"u8, metrics.SymbolErrors);
        row.Add("latency_us"u8, metrics.LatencyUs, decimals: 3);
        if (frame.PilotCount > 0)
        {
            row.Add("estimation_error_db"u8, metrics.EstimationErrorDb, decimals: 4);
        }

        if (WithDopplerEstimate)
        {
            row.Add("doppler_estimate"u8, metrics.DopplerEstimate, decimals: 6);
        }

        if (metrics.CrcOk is bool crcOk)
        {
            row.Add("crc_ok"u8, crcOk);
        }

        if (WithSegment)
        {
            row.Add("segment"u8, metrics.Segment);
        }

        if (WithChannel)
        {
            row.AddChannel(frame.Channel);
        }

        return row.End();
    }
}
