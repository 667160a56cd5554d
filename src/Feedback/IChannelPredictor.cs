namespace GhcLink.Feedback;

/// <summary>Says what the channel will be when a report takes effect, from the estimates so far.</summary>
public interface IChannelPredictor
{
    /// <summary>How many frames ahead it predicts.</summary>
    int Horizon { get; }

    /// <summary>The normalised Doppler that it last measured, if it measures one.</summary>
    double? DopplerEstimate => null;

    /// <summary>Takes a frame's estimate and writes the prediction.</summary>
    /// <param name="frame">The frame's number.</param>
    /// <param name="estimate">The channel as measured in that frame.</param>
    /// <param name="errorVariance">The variance of each measured gain; 0 if it is exact.</param>
    /// <param name="prediction">The channel expected <see cref="Horizon"/> frames later.</param>
    void Predict(long frame, ReadOnlySpan<Complex> estimate, double errorVariance, Span<Complex> prediction);
}
