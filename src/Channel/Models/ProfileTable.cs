namespace GhcLink.Channel;

/// <summary>A profile as it is printed.</summary>
/// <param name="Name">What messages call it.</param>
/// <param name="Paths">Its rows.</param>
/// <param name="IsScaled">
/// Whether the delays are in units of a delay spread that the user picks, not in seconds.
/// </param>
internal sealed record ProfileTable(string Name, IReadOnlyList<ChannelPath> Paths, bool IsScaled)
{
    /// <summary>Null if the table can be used with this spread, or with none.</summary>
    public string? SpreadProblem(double? spread) =>
        (IsScaled, spread) switch
        {
            (true, null) => $"is needed, such as 300ns, since the delays of {Name} are in units of it",
            (false, not null) => $"does not apply to {Name}, whose delays are fixed",
            (true, double seconds) => BadInput.RangeProblem(
                seconds,
                0,
                Math.Floor(DelayProfile.MaxDelaySeconds / Math.Max(1, Paths.Max(path => path.DelaySeconds))),
                " s; a time without a unit, such as ns, is in seconds"
            ),
            _ => null,
        };

    public DelayProfile Scale(double? spread) =>
        new(Name, Paths.Select(path => path with { DelaySeconds = path.DelaySeconds * (spread ?? 1) }));
}
