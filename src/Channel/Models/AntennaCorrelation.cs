using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Channel;

/// <summary>
/// 3GPP's Kronecker model (TS 38.101-4, B.2.3). Among N antennas at one end, i and k correlate by that end's number to
/// the power ((i - k) / (N - 1))².
/// </summary>
/// <param name="Transmit">The correlation of the outermost transmit antennas, 0 to 1.</param>
/// <param name="Receive">The correlation of the outermost receive antennas, 0 to 1.</param>
public sealed record AntennaCorrelation(double Transmit, double Receive)
{
    /// <summary>Independent antennas.</summary>
    public static AntennaCorrelation Low { get; } = new(0, 0);

    /// <summary>0.3 at the transmitter and 0.9 at the receiver, which holds for the uplink too.</summary>
    public static AntennaCorrelation Medium { get; } = new(0.3, 0.9);

    /// <summary>The downlink's "medium A": 0.3 at the transmitter and 0.3874 at the receiver.</summary>
    public static AntennaCorrelation MediumA { get; } = new(0.3, 0.3874);

    /// <summary>0.9 at both ends.</summary>
    public static AntennaCorrelation High { get; } = new(0.9, 0.9);

    /// <summary>
    /// The square root of one end's matrix, by eigenvalues, since high ones are too near singular for Cholesky.
    /// </summary>
    internal static double[,] Root(double outermost, int antennas)
    {
        var evd = Matrix<double>
            .Build.Dense(
                antennas,
                antennas,
                (i, k) => i == k ? 1 : Math.Pow(outermost, Math.Pow((i - k) / (antennas - 1.0), 2))
            )
            .Evd(Symmetricity.Symmetric);
        return (evd.EigenVectors * evd.D.PointwiseMaximum(0).PointwiseSqrt() * evd.EigenVectors.Transpose()).ToArray();
    }
}
