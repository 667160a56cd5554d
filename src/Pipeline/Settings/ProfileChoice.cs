using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>A profile's table as it was read: what is wrong with a delay spread, and the paths at one.</summary>
internal sealed record UnscaledProfile(Func<double?, string?> SpreadProblem, Func<double?, DelayProfile> Scale);

/// <summary>A profile as the tool was given it, so that a stored run can name it again.</summary>
/// <param name="Source">A standard name or a full path; null for a flat channel.</param>
/// <param name="Table">Its paths, before scaling.</param>
/// <param name="DelaySpread">The seconds that the table's delays are in units of.</param>
internal readonly record struct ProfileChoice(string? Source, UnscaledProfile? Table, double? DelaySpread)
{
    /// <summary>What is wrong with the delay spread, or with its absence.</summary>
    public string? SpreadProblem =>
        Source is null && DelaySpread is not null
            ? "needs a profile to scale, such as TDL-C"
            : Table?.SpreadProblem(DelaySpread);

    /// <summary>A spread that does not fit may yet be replaced, so it is left for the rules to refuse.</summary>
    public LinkSettings ApplyTo(LinkSettings link) =>
        link with
        {
            ChannelGroup = link.ChannelGroup with { ProfileChoice = this },
            Profile = SpreadProblem is null ? Table?.Scale(DelaySpread) : null,
        };
}
