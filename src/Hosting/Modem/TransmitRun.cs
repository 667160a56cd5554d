using GhcLink.Feedback;
using GhcLink.Vectors;

namespace GhcLink.Hosting;

/// <summary>
/// Sends an input through a transmitter. Unpaced, it waits for full blocks and for each report, so the samples depend
/// only on the bytes and the reports. Paced, it waits for neither, since a radio cannot.
/// </summary>
/// <param name="transmitter">A new one.</param>
/// <param name="writers">One for all antennas, or one for each.</param>
/// <param name="pacer">Paces the output.</param>
/// <param name="context">Its stop cuts the transmission off, with no end sent.</param>
internal sealed class TransmitRun(
    ModemTransmitter transmitter,
    IReadOnlyList<IqWriter> writers,
    SamplePacer pacer,
    IqContext context
)
{
    private const int PollsBeforeWarning = 50;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    private bool hasWarned;

    public ReportListener? Reports { get; init; }

    public double LevelDb { get; init; }

    public async Task RunAsync(Stream input)
    {
        try
        {
            await (Reports?.WaitForReceiverAsync(context.Warn, context.Stop) ?? Task.CompletedTask).ConfigureAwait(
                false
            );
            Send(new WaitingBytes(input, transmitter.MostBytes));
        }
        catch (OperationCanceledException) when (context.Stop.IsCancellationRequested) { }
    }

    private void Send(WaitingBytes waiting)
    {
        IqBuffer samples = transmitter.Samples;
        for (TakeReports(); !transmitter.IsFinished; TakeReports())
        {
            waiting.Fill(waits: !pacer.IsPaced, context.Stop);
            context.Stop.ThrowIfCancellationRequested();
            waiting.Take(transmitter.Send(waiting.Bytes, waiting.IsAll));
            for (int antenna = 0; LevelDb != 0 && antenna < samples.Streams; antenna++)
            {
                IqMath.Scale(Math.Sqrt(Decibels.ToPower(LevelDb)), samples[antenna], samples[antenna]);
            }

            for (int i = 0; i < writers.Count; i++)
            {
                writers[i].Write(samples, i, samples.Length);
            }

            pacer.Start();
            pacer.WaitUntilDue(samples.Length, context.Stop);
        }
    }

    private void TakeReports()
    {
        while (pacer.IsPaced && Reports?.TryRead(TimeSpan.Zero, out FeedbackReport? early) is true)
        {
            transmitter.Report(early);
        }

        for (int polls = 0; transmitter is { AwaitsReport: true, IsFinished: false };)
        {
            context.Stop.ThrowIfCancellationRequested();
            if (Reports!.IsClosed)
            {
                throw new IOException(
                    $"{FeedbackWire.Option}: the receiver went away, when {transmitter.Status.Bytes:N0} bytes had been sent"
                );
            }

            if (pacer.IsPaced)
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
                context.Warn(
                    "still waiting for a report; if the way to the receiver holds back more frames than --delay, "
                        + "raise that, or add --rate real"
                );
            }
        }
    }
}
