namespace GhcLink.Feedback;

/// <summary>The receiver's rule for choosing a precoder.</summary>
public interface IPrecoderSelector
{
    /// <summary>
    /// The index of the entry to ask for, given what the receiver knows or predicts of the channel. With several
    /// receive antennas or resource blocks, their channels come one after another.
    /// </summary>
    int Choose(ReadOnlySpan<Complex> channel, Codebook codebook);
}
