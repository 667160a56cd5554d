namespace GhcLink.Feedback;

/// <summary>One frame's pilots measure the noise only to about half a decibel, so a report goes by several.</summary>
internal sealed class NoiseAverage
{
    public const int Memory = 16;

    private readonly double[] noise = new double[Memory];
    private long nextReport = -1;

    /// <summary>Takes the measure of a frame that has a report, and returns the mean of the latest.</summary>
    public double Add(Frame frame)
    {
        long report = frame.Reporting.NumberOf(frame.Index);
        if (report != nextReport || !frame.Shape.EstimatesChannel)
        {
            Array.Fill(noise, frame.NoiseEstimate);
        }

        noise[report % Memory] = frame.NoiseEstimate;
        nextReport = report + 1;
        return noise.Sum() / Memory;
    }
}
