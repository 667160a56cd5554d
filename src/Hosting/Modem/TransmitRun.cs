using GhcLink.Feedback;
using GhcLink.Vectors;

namespace GhcLink.Hosting;

/// <summary>
/// Sends an input through a modem's transmitter, a frame to each block. Unpaced, it waits for full frames of bytes and
/// for each report, so the samples depend only on the bytes and the reports. Paced, it waits for neither, since a
/// radio cannot. A stop cuts the transmission off, with no end sent.
/// </summary>
internal sealed class TransmitRun(Stream input, ModemTransmitter transmitter, Action<string> warn) : SampleRun
{
    private const int PollsBeforeWarning = 50;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    private readonly ReadAheadBuffer waiting = new(input, transmitter.MostBytes);
    private bool hasWarned;

    public ModemTransmitter Transmitter => transmitter;

    /// <summary>Null in an open loop.</summary>
    public ReportListener? Reports { get; init; }

    public double LevelDb { get; init; }

    protected override int BlockSamples => transmitter.Samples.Length;

    protected override (string, Action<SampleBlock>)[] Steps => [("modulate", Modulate), ("write", WriteOutputs)];

    protected override SampleBlock CreateBlock() => new([], [transmitter.Samples]) { OutputCount = BlockSamples };

    protected override int Read(SampleBlock block, CancellationToken stop)
    {
        if (transmitter.Status.Frames == 0)
        {
            Reports?.WaitForReceiverAsync(warn, stop).GetAwaiter().GetResult();
        }

        TakeReports(stop);
        if (transmitter.IsFinished)
        {
            return 0;
        }

        waiting.Fill(waits: Rate is null, stop);
        return stop.IsCancellationRequested ? 0 : BlockSamples;
    }

    private void Modulate(SampleBlock block)
    {
        IqBuffer samples = block.Outputs[0];
        waiting.Take(transmitter.Send(waiting.Bytes, waiting.IsAll));
        for (int antenna = 0; LevelDb != 0 && antenna < samples.Streams; antenna++)
        {
            IqMath.Scale(Math.Sqrt(Decibels.ToPower(LevelDb)), samples[antenna], samples[antenna]);
        }
    }

    private void TakeReports(CancellationToken stop)
    {
        while (Rate is not null && Reports?.TryRead(TimeSpan.Zero, out FeedbackReport? early) is true)
        {
            transmitter.Report(early);
        }

        for (int polls = 0; transmitter is { AwaitsReport: true, IsFinished: false };)
        {
            stop.ThrowIfCancellationRequested();
            if (Reports!.IsClosed)
            {
                throw new IOException(
                    $"{FeedbackWire.Option}: the receiver went away, when {transmitter.Status.Bytes:N0} bytes had been sent"
                );
            }

            if (Rate is not null)
            {
                return;
            }

            if (Reports.TryRead(Poll, out FeedbackReport? report))
            {
                transmitter.Report(report);
            }
            else if (++polls == PollsBeforeWarning && !hasWarned)
            {
                hasWarned = true;
                warn(
                    "still waiting for a report; if the way to the receiver holds back more frames than --delay, "
                        + "raise that, or add --rate real"
                );
            }
        }
    }
}
