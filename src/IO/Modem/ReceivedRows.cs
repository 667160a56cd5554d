using System.Text;
using GhcLink.Pipeline;

namespace GhcLink.IO;

/// <summary>Writes a row for every frame that a modem's receiver finds. It owns its stream.</summary>
internal sealed class ReceivedRows : IDisposable
{
    private readonly AutoFlushBuffer output;
    private readonly RowStyle style;
    private readonly Field[] fields;
    private readonly byte[] buffer;

    public ReceivedRows(Stream stream, MetricsFormat format, ModemFormat modem)
    {
        output = new AutoFlushBuffer(stream);
        style = format == MetricsFormat.Csv ? RowStyle.Csv : RowStyle.Json;
        fields =
        [
            new("frame", f => f.Found.Header.Frame),
            new("missed_before", f => f.MissedBefore),
            new("sample", f => f.Found.Sample, 2),
            new("time_s", f => f.Found.Sample / modem.Slot.SampleRate, 9),
            new("level_db", f => f.Found.LevelDb, 2),
            new("snr_db", f => f.SnrDb, 2),
            new("evm_percent", f => f.EvmPercent, 3),
            new("carrier_offset_hz", f => f.Found.CarrierOffsetHz, 1),
            new("clock_offset_ppm", f => f.Found.ClockOffsetPpm, 2),
            new("antennas", f => f.Found.Header.Antennas),
            new("precoder", f => f.Found.Header.Precoder),
            new("mcs_table", f => f.Found.Header.McsTable),
            new("mcs", f => f.Found.Header.Mcs),
            new("block_bits", f => f.Found.Plan.Bits),
            new("payload_bytes", f => f.Found.Header.Length),
            new("first_frame", f => f.Found.Header.FirstFrame),
            new("transmission", f => f.Found.Header.Transmission),
            new("block_ok", f => f.BlockOk ? 1 : 0, IsBoolean: true),
            new("iterations", f => f.Iterations),
            new("end", f => f.Found.Header.IsEnd ? 1 : 0, IsBoolean: true),
        ];
        buffer = new byte[64 * fields.Length];
        if (style == RowStyle.Csv)
        {
            Write(default, RowStyle.CsvHeader);
        }
    }

    public void Write(in ReceivedFrame frame) => Write(frame, style);

    public void Dispose() => output.Dispose();

    private void Write(in ReceivedFrame frame, RowStyle kind)
    {
        var row = new RowBuilder(buffer, kind);
        foreach (Field field in fields)
        {
            row.Add(field.Utf8Name, field.Read(frame), field.Decimals, field.IsBoolean);
        }

        output.Write(row.End());
    }

    private sealed record Field(string Name, Func<ReceivedFrame, double> Read, int Decimals = 0, bool IsBoolean = false)
    {
        public byte[] Utf8Name { get; } = Encoding.UTF8.GetBytes(Name);
    }
}
