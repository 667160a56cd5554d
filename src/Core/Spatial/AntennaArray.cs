using System.Globalization;

namespace GhcLink;

/// <summary>
/// A panel of antennas half a wavelength apart. Its ports run through the first polarisation and then the second, and
/// within each, column by column, with the row changing fastest.
/// </summary>
public sealed record AntennaArray
{
    /// <summary>The most ports.</summary>
    public const int MaxPorts = 32;

    /// <param name="rows">N2 of a Type I codebook.</param>
    /// <param name="columns">N1 of a Type I codebook.</param>
    /// <param name="polarisations">1 or 2.</param>
    public AntennaArray(int rows, int columns, int polarisations)
    {
        Rows = (int)Require.Within(rows, 1, MaxPorts);
        Columns = (int)Require.Within(columns, 1, MaxPorts);
        Polarisations = (int)Require.Within(polarisations, 1, 2);
        Require.Within(Ports, 1, MaxPorts);
    }

    /// <summary>The antennas above one another.</summary>
    public int Rows { get; }

    /// <summary>The antennas side by side.</summary>
    public int Columns { get; }

    /// <summary>The ports at each place.</summary>
    public int Polarisations { get; }

    /// <summary>What a link counts as its antennas.</summary>
    public int Ports => Rows * Columns * Polarisations;

    /// <summary>One row, with two polarisations if the ports are an even number.</summary>
    public static AntennaArray Row(int ports) => ports % 2 == 0 ? new(1, ports / 2, 2) : new(1, ports, 1);

    /// <summary>Rows, columns and polarisations, such as 2x4x2.</summary>
    public override string ToString() =>
        string.Create(CultureInfo.InvariantCulture, $"{Rows}x{Columns}x{Polarisations}");
}
