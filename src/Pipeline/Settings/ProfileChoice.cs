using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>
/// A model's table as it was read: what is wrong with a delay spread, and the model at one and a heading.
/// </summary>
internal sealed record UnscaledProfile(
    Func<double?, string?> SpreadProblem,
    Func<double?, double, ChannelModel> Create
);

/// <summary>A channel model as the tool was given it, so that a stored run can name it again.</summary>
/// <param name="Source">A standard name or a profile's full path; null for a flat channel or rays.</param>
/// <param name="Table">Its paths, before scaling.</param>
/// <param name="DelaySpread">The seconds that the table's delays are in units of.</param>
/// <param name="Heading">The receiver's direction of travel, in degrees.</param>
/// <param name="Rays">A ray file's full path.</param>
/// <param name="RayRate">That file's snapshots in a second.</param>
internal readonly record struct ProfileChoice(
    string? Source,
    UnscaledProfile? Table,
    double? DelaySpread,
    double? Heading,
    string? Rays,
    double? RayRate
)
{
    public const double MaxHeading = 360;

    /// <summary>What is wrong with the delay spread, or with its absence.</summary>
    public string? SpreadProblem =>
        Source is null && DelaySpread is not null
            ? Rays is not null
                ? "does not apply to rays, whose delays are in their file"
                : "needs a profile to scale, such as TDL-C"
            : Table?.SpreadProblem(DelaySpread);

    /// <summary>A value that does not fit may yet be replaced, so it is left for the rules to refuse.</summary>
    public LinkSettings ApplyTo(LinkSettings link) =>
        link with
        {
            ChannelGroup = link.ChannelGroup with { ProfileChoice = this },
            ChannelModel =
                SpreadProblem is null && Math.Abs(Heading ?? 0) <= MaxHeading
                    ? Table?.Create(DelaySpread, Heading ?? 0)
                    : null,
        };
}
