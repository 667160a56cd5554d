namespace GhcLink.Channel;

/// <summary>
/// A tapped delay line, whose paths have fixed delays and no angles. Their powers count only against each other: the
/// mean total is always 1.
/// </summary>
public sealed class DelayProfile : ChannelModel
{
    internal const double MaxDelaySeconds = 1000;
    internal const double MaxPowerDb = 300;

    /// <summary>A profile of 1 to 1024 paths, in any order.</summary>
    public DelayProfile(string name, IEnumerable<ChannelPath> paths)
    {
        Name = name;
        Paths = [.. paths];
        Require.Within(Paths.Count, 1, MaxPaths, nameof(paths));
        foreach (ChannelPath path in Paths)
        {
            Require.Within(path.DelaySeconds, 0, MaxDelaySeconds, nameof(path.DelaySeconds));
            Require.Within(path.PowerDb, -MaxPowerDb, MaxPowerDb, nameof(path.PowerDb));
            Require.Within(path.RayDoppler ?? 0, -1, 1, nameof(path.RayDoppler));
        }

        LongestDelay = Paths.Max(path => path.DelaySeconds);
        double total = Paths.Sum(path => Decibels.ToPower(path.PowerDb));
        Powers = [.. Paths.Select(path => Decibels.ToPower(path.PowerDb) / total)];
    }

    /// <summary>One fading path with no delay.</summary>
    public static DelayProfile Flat { get; } = new("flat", [new ChannelPath(0, 0)]);

    /// <summary>The names that <see cref="Standard"/> knows.</summary>
    public static IReadOnlyList<string> StandardNames { get; } = [.. StandardProfiles.All.Select(table => table.Name)];

    /// <inheritdoc/>
    public override string Name { get; }

    /// <inheritdoc/>
    public override int PathCount => Paths.Count;

    /// <inheritdoc/>
    public override double LongestDelay { get; }

    /// <summary>The paths, as given.</summary>
    public IReadOnlyList<ChannelPath> Paths { get; }

    /// <summary>Each path's share of the mean power.</summary>
    public IReadOnlyList<double> Powers { get; }

    /// <summary>The RMS delay spread.</summary>
    public double RmsDelaySeconds
    {
        get
        {
            double Mean(Func<double, double> of) => Paths.Select((path, i) => Powers[i] * of(path.DelaySeconds)).Sum();
            double centre = Mean(delay => delay);
            return Math.Sqrt(Mean(delay => (delay - centre) * (delay - centre)));
        }
    }

    internal override DelayProfile MeanProfile => this;

    /// <summary>One of 3GPP's profiles. Case and dashes in the name do not matter.</summary>
    /// <param name="name">One of <see cref="StandardNames"/>.</param>
    /// <param name="delaySpreadSeconds">What TDL-A to TDL-E are scaled by. The others have fixed delays.</param>
    /// <exception cref="ArgumentException">The name is unknown, or the spread is missing or does not apply.</exception>
    public static DelayProfile Standard(string name, double? delaySpreadSeconds = null)
    {
        ProfileTable table =
            StandardProfiles.Find(name)
            ?? throw new ArgumentException($"{name} is unknown; use {string.Join(", ", StandardNames)}.", nameof(name));
        return table.SpreadProblem(delaySpreadSeconds) is string problem
            ? throw new ArgumentException($"The delay spread {problem}.", nameof(delaySpreadSeconds))
            : table.Scale(delaySpreadSeconds);
    }

    /// <inheritdoc/>
    public override IPathSource Open(ChannelEnds ends) => new TapFading(this, ends.Settings);

    internal double[] DelaySamples(double sampleRate) => [.. Paths.Select(path => path.DelaySeconds * sampleRate)];
}
