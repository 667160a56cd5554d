namespace GhcLink.Channel;

/// <summary>A fixed gain or loss.</summary>
/// <param name="gainDb">The gain, within <see cref="MaxDb"/> either way.</param>
public sealed class PathGain(double gainDb) : IStatelessStage<Frame>, IStatelessStage<Complex[]>
{
    /// <summary>The largest gain, and the largest loss.</summary>
    public const double MaxDb = 150;

    private readonly double amplitude = AmplitudeOf(gainDb);

    /// <summary>Scales the samples in place.</summary>
    public void Apply(IqSpan samples) => new AffineMap(amplitude, new Complex(0, amplitude)).Apply(samples);

    /// <summary>Scales <see cref="Frame.Received"/>, and <see cref="Frame.Channel"/> with it.</summary>
    public void Process(Frame item)
    {
        StageSamples.ForEach(item, this, static (stage, samples) => stage.Apply(samples));
        StageSamples.ScaleChannel(item, amplitude);
    }

    /// <summary>Scales a block in place.</summary>
    public void Process(Complex[] item) => StageSamples.InPieces(item, 0, (samples, _) => Apply(samples));

    internal static double AmplitudeOf(double gainDb) => Math.Pow(10, Require.Within(gainDb, -MaxDb, MaxDb) / 20);
}
