using GhcLink.Tracking;

namespace GhcLink.Feedback;

/// <summary>The transmitter's end of one subband's tracked beam, from the first frame that has the codebook.</summary>
internal sealed class BeamFollower(
    BackChannel backChannel,
    IPrecoderSelector? rule,
    int subband,
    int antennas,
    long since
)
{
    private TrackedBeam beam = new(antennas, since);

    /// <summary>With no delay the reports are made here, from the true channel.</summary>
    private BeamReporter? instant;

    public long NextReport => beam.NextReport;

    /// <summary>Gives the frame the beam after the report of its <see cref="Frame.FeedbackFrame"/>.</summary>
    public void Apply(Frame frame)
    {
        if (frame.FeedbackFrame is long due)
        {
            MoveTo(due);
            Take(frame, backChannel.IndexOf(due, subband));
        }
        else
        {
            frame.Precoders.Track(subband, new TrackedBeam(antennas, 0), 0, since);
        }
    }

    public void ApplyAtOnce(Frame frame, ReadOnlySpan<Complex> channel, int flips)
    {
        MoveTo(frame.Index);
        instant ??= new BeamReporter(rule, subband);
        Take(frame, instant.Choose(beam, frame, channel) ^ flips);
        instant.MeasureAim(frame, channel, frame.Buffers.NoiseVariance);
    }

    private void Take(Frame frame, int report)
    {
        frame.Precoders.Track(subband, beam, report, since);
        beam = frame.Precoders.Tracking(subband).After(report);
    }

    /// <summary>A shorter delay brings several reports at once, and a longer one takes the beam back.</summary>
    private void MoveTo(long report)
    {
        if (beam.NextReport > report)
        {
            long epochBefore = report - report % TrackedBeam.Epoch - TrackedBeam.Epoch;
            beam = new TrackedBeam(antennas, Math.Max(since, epochBefore));
        }

        while (beam.NextReport < report)
        {
            beam.Take(backChannel.IndexOf(beam.NextReport, subband));
        }
    }
}
