using static System.FormattableString;

namespace GhcLink.Pipeline;

/// <summary>A speed in the unit that it was typed in.</summary>
internal sealed record Speed(double Value, string Unit)
{
    public const double Light = 299_792_458;

    /// <summary>Each in metres per second.</summary>
    public static readonly Dictionary<string, double> Units = new()
    {
        ["km/h"] = 1 / 3.6,
        ["m/s"] = 1,
        ["mph"] = 0.44704,
    };

    /// <summary>To a tenth of a km/h.</summary>
    public static Speed Of(double dopplerHz, double carrierHz) =>
        new(Math.Round(dopplerHz / carrierHz * Light / Units["km/h"], 1), "km/h");

    public double DopplerHz(double carrierHz) => Value * Units[Unit] / Light * carrierHz;

    public override string ToString() => Invariant($"{Value} {Unit}");
}

/// <summary>A Doppler that was typed in hertz, or as a speed if it has one.</summary>
internal sealed record TypedDoppler(double Hertz, Speed? Speed);
