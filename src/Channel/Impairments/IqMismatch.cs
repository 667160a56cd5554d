namespace GhcLink.Channel;

/// <summary>How a receiver's I and Q branches differ.</summary>
/// <param name="GainDb">The gain of I over that of Q, within <see cref="MaxGainDb"/> either way.</param>
/// <param name="PhaseDegrees">
/// By how much the branches are less than 90 degrees apart, within <see cref="MaxPhaseDegrees"/> either way.
/// </param>
public readonly record struct IqMismatch(double GainDb, double PhaseDegrees)
{
    /// <summary>The largest difference in gain.</summary>
    public const double MaxGainDb = 20;

    /// <summary>The largest error in phase.</summary>
    public const double MaxPhaseDegrees = 45;

    /// <summary>As the tool takes it, such as <c>0.5dB 2deg</c>.</summary>
    public override string ToString() => FormattableString.Invariant($"{GainDb}dB {PhaseDegrees}deg");
}
