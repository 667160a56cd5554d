namespace GhcLink.Channel;

/// <summary>The size and direction of a DC offset.</summary>
/// <param name="Dbc">Its power against the signal's, from <see cref="MinDbc"/> to <see cref="MaxDbc"/>.</param>
/// <param name="AngleDegrees">Its angle, from -360 to 360: 0 is all on I, and 90 all on Q.</param>
public readonly record struct DcLevel(double Dbc, double AngleDegrees = 0)
{
    /// <summary>The weakest offset.</summary>
    public const double MinDbc = -200;

    /// <summary>The strongest offset.</summary>
    public const double MaxDbc = 40;

    /// <summary>As the tool takes it, such as <c>-40dBc 45deg</c>.</summary>
    public override string ToString() =>
        FormattableString.Invariant($"{Dbc}dBc")
        + (AngleDegrees == 0 ? "" : FormattableString.Invariant($" {AngleDegrees}deg"));
}
