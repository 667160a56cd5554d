using System.Numerics;

namespace GhcLink;

/// <summary>
/// The pilots that both ends know: every antenna repeats its own row of the Sylvester Hadamard matrix, unprecoded,
/// and together they radiate unit power.
/// </summary>
internal static class PilotPattern
{
    /// <summary>The rows that precoded pilots take. Three beams leave the fourth unused.</summary>
    public static int RowsFor(int beams) => beams == 3 ? 4 : beams;

    public static double Amplitude(int antennas) => 1 / Math.Sqrt(antennas);

    /// <summary>The rows are orthogonal only over whole periods, and the noise shows only between repeats.</summary>
    public static void Check(int antennas, int samples)
    {
        if (!BitOperations.IsPow2(Require.Ports(antennas)) || samples % antennas != 0 || samples < 2 * antennas)
        {
            throw new ArgumentException(
                "Pilots need 1, 2, 4, 8, 16 or 32 antennas and a whole number, 2 or more, for each."
            );
        }
    }
}
