using GhcLink.Vectors;

namespace GhcLink.Tx;

/// <summary>
/// Measures the radiated power. <c>AntennaMixer</c> does so itself; this is for a channel of your own.
/// </summary>
public sealed class PowerMeter : IStatelessStage<Frame>
{
    /// <summary>Sets <see cref="Frame.TransmitPower"/> from <see cref="Frame.Transmitted"/>.</summary>
    public void Process(Frame item) => item.TransmitPower = RadiatedPower.Of(item);
}
