namespace GhcLink.Channel;

/// <summary>
/// Fading and noise on a continuous signal, in blocks of any size. The gains hold for one frame of samples at a time,
/// as in the link, and the output does not depend on how the input is cut up.
/// </summary>
public sealed class ChannelEmulator : IStage<Complex[]>
{
    private readonly IFadingModel fading;
    private readonly NoiseSource noiseSource;
    private readonly double noiseVariance;
    private readonly Complex[] gains;
    private readonly IqBuffer noise;
    private IqBuffer? scratch;

    /// <summary>A channel from 1 to 8 antennas to one.</summary>
    /// <param name="fading">The gains, for as many antennas.</param>
    /// <param name="noiseVariance">The noise power in each output sample: the signal's power over the SNR.</param>
    /// <param name="antennas">The number of input streams.</param>
    /// <param name="frameSamples">Samples for each draw of the fading.</param>
    /// <param name="seed">The seed of the noise.</param>
    public ChannelEmulator(
        IFadingModel fading,
        double noiseVariance,
        int antennas = 1,
        int frameSamples = 1024,
        ulong seed = 1
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(frameSamples);
        this.fading = fading;
        this.noiseVariance = Require.Within(noiseVariance, 0, float.MaxValue);
        gains = new Complex[Require.Antennas(antennas)];
        noise = new IqBuffer(frameSamples);
        noiseSource = new NoiseSource(seed);
    }

    /// <summary>Samples put out so far.</summary>
    public long Position { get; private set; }

    /// <summary>
    /// Fills <paramref name="received"/> from as many samples at the start of each antenna's stream, which it must not
    /// overlap.
    /// </summary>
    public void Process(IqBuffer antennas, IqSpan received)
    {
        Require.Length(antennas.Streams, gains.Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(received.Length, antennas.Length);
        for (int done = 0, count; done < received.Length; done += count, Position += count)
        {
            (long frame, long offset) = Math.DivRem(Position, noise.Length);
            if (offset == 0)
            {
                fading.Sample(frame, gains);
                noise[0].Clear();
                noiseSource.Add(frame, noiseVariance, noise[0]);
            }

            count = Math.Min(received.Length - done, noise.Length - (int)offset);
            received.Slice(done, count).CopyFrom(noise[0].Slice((int)offset, count));
            AntennaMixer.Mix(antennas, done, gains, accumulate: true, received.Slice(done, count));
        }
    }

    /// <summary>Passes a block of a single antenna's signal through the channel, in place.</summary>
    public void Process(Complex[] item)
    {
        const int Piece = 4096;
        Require.Length(gains.Length, 1);
        scratch ??= new IqBuffer(Piece);
        Span<float> output = stackalloc float[2 * Piece];
        for (int start = 0; start < item.Length; start += Piece)
        {
            Span<Complex> block = item.AsSpan(start, Math.Min(Piece, item.Length - start));
            var received = new IqSpan(output[..block.Length], output.Slice(Piece, block.Length));
            scratch[0][..block.Length].CopyFrom(block);
            Process(scratch, received);
            received.CopyTo(block);
        }
    }
}
