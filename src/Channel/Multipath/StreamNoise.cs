using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>
/// Independent noise for several streams, drawn by frames so that it depends on the sample count alone.
/// </summary>
internal sealed class StreamNoise(int streams, int frameSamples, ulong seed)
{
    private readonly IqBuffer drawn = new(frameSamples, streams);
    private (long Frame, double Variance)? holding;

    /// <summary>Overwrites part of every stream with the noise from <paramref name="position"/> on.</summary>
    public void Fill(IqBuffer output, int start, int count, long position, double variance)
    {
        for (int done = 0, length; done < count; done += length)
        {
            (long frame, long offset) = Math.DivRem(position + done, frameSamples);
            length = Math.Min(count - done, frameSamples - (int)offset);
            for (int stream = 0; stream < streams; stream++)
            {
                if (holding != (frame, variance))
                {
                    drawn[stream].Clear();
                    Gaussian.Add(new RandomKey(seed, Draw.Noise, frame, stream), variance, drawn[stream]);
                }

                output[stream].Slice(start + done, length).CopyFrom(drawn[stream].Slice((int)offset, length));
            }

            holding = (frame, variance);
        }
    }
}
