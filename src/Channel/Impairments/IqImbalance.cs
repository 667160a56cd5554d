namespace GhcLink.Channel;

/// <summary>
/// A receiver whose I and Q branches differ, so that every frequency gets an image on the other side of the carrier.
/// Each branch takes half of the error, and a signal with I and Q alike and uncorrelated keeps its power.
/// </summary>
public sealed class IqImbalance : IStatelessStage<Frame>, IStatelessStage<Complex[]>
{
    private readonly AffineMap map;

    /// <summary>Branches that differ by <paramref name="mismatch"/>.</summary>
    public IqImbalance(IqMismatch mismatch)
    {
        double decibels = Require.Within(mismatch.GainDb, -IqMismatch.MaxGainDb, IqMismatch.MaxGainDb);
        double degrees = Require.Within(mismatch.PhaseDegrees, -IqMismatch.MaxPhaseDegrees, IqMismatch.MaxPhaseDegrees);
        double gainQ = Math.Sqrt(2 / (1 + Decibels.ToPower(decibels))),
            gainI = gainQ * Math.Pow(10, decibels / 20);
        (double sin, double cos) = double.SinCosPi(degrees / 360);
        map = new AffineMap(new Complex(gainI * cos, gainQ * sin), new Complex(gainI * sin, gainQ * cos));
    }

    /// <summary>Distorts the samples in place.</summary>
    public void Apply(IqSpan samples) => map.Apply(samples);

    /// <summary>Distorts <see cref="Frame.Received"/>.</summary>
    public void Process(Frame item) =>
        StageSamples.ForEach(item, this, static (stage, samples) => stage.Apply(samples));

    /// <summary>Distorts a block in place.</summary>
    public void Process(Complex[] item) => StageSamples.InPieces(item, 0, (samples, _) => Apply(samples));
}
