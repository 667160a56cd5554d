namespace GhcLink.Channel;

/// <summary>A constant on every sample, such as an oscillator's leak leaves in a direct-conversion receiver.</summary>
public sealed class DcOffset : IStatelessStage<Frame>, IStatelessStage<Complex[]>
{
    private readonly AffineMap map;

    /// <summary>An offset of <paramref name="level"/> against a signal of <paramref name="referencePower"/>.</summary>
    public DcOffset(DcLevel level, double referencePower = 1)
    {
        double power =
            Require.Within(referencePower, 0, float.MaxValue)
            * Decibels.ToPower(Require.Within(level.Dbc, DcLevel.MinDbc, DcLevel.MaxDbc));
        (double sin, double cos) = double.SinCosPi(Require.Within(level.AngleDegrees, -360, 360) / 180);
        map = new AffineMap(Complex.One, Complex.ImaginaryOne, Math.Sqrt(power) * new Complex(cos, sin));
    }

    /// <summary>Adds the offset to the samples.</summary>
    public void Apply(IqSpan samples) => map.Apply(samples);

    /// <summary>Adds the offset to <see cref="Frame.Received"/>.</summary>
    public void Process(Frame item) =>
        StageSamples.ForEach(item, this, static (stage, samples) => stage.Apply(samples));

    /// <summary>Adds the offset to a block.</summary>
    public void Process(Complex[] item) => StageSamples.InPieces(item, 0, (samples, _) => Apply(samples));
}
