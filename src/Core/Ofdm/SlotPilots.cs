using GhcLink.Randomness;

namespace GhcLink;

/// <summary>
/// The QPSK pilots of a slot's two pilot symbols. Subcarrier k is sent, unprecoded and at unit power, by antenna k mod
/// N alone. They are random so that a symbol has no peak, and the same in every slot.
/// </summary>
internal static class SlotPilots
{
    /// <summary>
    /// The fewest pilots of one antenna in a symbol, from which delays and noise can still be told apart.
    /// </summary>
    public const int Fewest = 12;

    /// <summary>A stream for each of the two symbols.</summary>
    public static IqBuffer Create(OfdmFormat format, bool conjugate)
    {
        var pilots = new IqBuffer(format.Subcarriers, 2);
        for (int symbol = 0; symbol < 2; symbol++)
        {
            var key = new RandomKey(0, Draw.Pilots, symbol);
            IqSpan row = pilots[symbol];
            for (int k = 0; k < row.Length; k++)
            {
                int quadrant = (int)(4 * key.Uniform(k));
                row[k] =
                    new Complex(1 - 2 * (quadrant & 1), (1 - (quadrant & 2)) * (conjugate ? -1 : 1)) * Math.Sqrt(0.5);
            }
        }

        return pilots;
    }
}
