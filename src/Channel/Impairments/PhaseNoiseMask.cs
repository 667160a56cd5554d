using static System.FormattableString;

namespace GhcLink.Channel;

/// <summary>
/// Single-sideband phase noise L(f), as a data sheet gives it. It runs straight between the points on a logarithmic
/// frequency axis, and is flat below the first and above the last.
/// </summary>
public sealed class PhaseNoiseMask : IEquatable<PhaseNoiseMask>
{
    private const int MaxPoints = 32;

    /// <summary>In dB per decade. The generator's filters cannot follow a sharper edge.</summary>
    private const double MaxSlope = 60;

    private readonly (double OffsetHz, double DbcPerHz)[] points;

    /// <summary>
    /// Takes 1 to 32 points in any order, with offsets from 0.01 Hz to 1 THz, levels from -200 to 0 dBc/Hz, and slopes
    /// of at most 60 dB a decade between them.
    /// </summary>
    /// <exception cref="InvalidInputException">The points break one of those limits.</exception>
    public PhaseNoiseMask(params IEnumerable<(double OffsetHz, double DbcPerHz)> points)
    {
        const string Place = nameof(points);
        this.points = [.. points.OrderBy(point => point.OffsetHz)];
        int count = this.points.Length;
        BadInput.ThrowIf(count is 0 or > MaxPoints, Place, $"has {count} points; use 1 to {MaxPoints}");
        foreach ((double offset, double level) in this.points)
        {
            BadInput.ThrowIfOutside(Place, offset, 0.01, 1e12, " Hz");
            BadInput.ThrowIfOutside(Place, level, -200, 0, " dBc/Hz");
        }

        foreach (var (low, high) in this.points.Zip(this.points.Skip(1)))
        {
            BadInput.ThrowIf(low.OffsetHz == high.OffsetHz, Place, Invariant($"gives {low.OffsetHz} Hz twice"));
            double slope = Math.Abs(high.DbcPerHz - low.DbcPerHz) / Math.Log10(high.OffsetHz / low.OffsetHz);
            BadInput.ThrowIf(
                slope > MaxSlope + 1e-9,
                Place,
                Invariant($"changes by {slope:G4} dB a decade above {low.OffsetHz} Hz; the limit is {MaxSlope}")
            );
        }
    }

    /// <summary>Below this the mask is flat.</summary>
    internal double LowestOffsetHz => points[0].OffsetHz;

    /// <summary>The level in dBc/Hz at an offset from the carrier, on either side.</summary>
    public double LevelAt(double offsetHz)
    {
        double offset = Math.Abs(offsetHz);
        int above = Array.FindIndex(points, point => point.OffsetHz > offset);
        if (above <= 0)
        {
            return points[above == 0 ? 0 : ^1].DbcPerHz;
        }

        var (low, high) = (points[above - 1], points[above]);
        double share = Math.Log(offset / low.OffsetHz) / Math.Log(high.OffsetHz / low.OffsetHz);
        return double.Lerp(low.DbcPerHz, high.DbcPerHz, share);
    }

    /// <summary>Whether both have the same points.</summary>
    public bool Equals(PhaseNoiseMask? other) => other is not null && points.AsSpan().SequenceEqual(other.points);

    /// <inheritdoc/>
    public override bool Equals(object? obj) => Equals(obj as PhaseNoiseMask);

    /// <inheritdoc/>
    public override int GetHashCode() => points.Aggregate(0, HashCode.Combine);

    /// <summary>As the tool takes it, such as <c>-80@1000 -100@100000</c>.</summary>
    public override string ToString() =>
        string.Join(' ', points.Select(point => Invariant($"{point.DbcPerHz}@{point.OffsetHz}")));
}
