using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>Applies a change to the settings of a running link, or refuses it.</summary>
internal static class SettingChange
{
    public const string CodingIsFixed =
        "a run cannot change between coded and uncoded; give an MCS from the start, or none";

    private static readonly Setting[] Live =
    [
        .. SettingTable
            .For(SettingUse.Live)
            .Where(setting => setting.InPlaceOf is null || setting.Notation == Notation.Mcs),
    ];

    public static LinkSettings Apply(LinkSettings before, Func<LinkSettings, LinkSettings> change)
    {
        LinkSettings after = change(
            before.CustomCodebook is null ? before : before with { Naming = new(Watched: true) }
        ) ?? throw new ArgumentException("A change must return settings.", nameof(change));

        // Naming a codebook means that one. A custom codebook left standing would win, with only its label changed.
        bool named =
            after.Codebook != before.Codebook
            || (after.Naming.Assigned && Codebooks.AntennasOf(after.Codebook).Count > 0);
        if (named && after.CustomCodebook == before.CustomCodebook && !after.Naming.CustomAssigned)
        {
            after = after with { CustomCodebook = null };
        }

        after = after.Naming.Watched ? after with { Naming = default } : after;
        SettingRules.Refuse(
            after.IsCoded != before.IsCoded,
            nameof(after.Mcs),
            CodingIsFixed
        );
        SettingRules.Refuse(
            after.IsCoded && after.Qam != before.Qam,
            nameof(after.Qam),
            "is set by the MCS in a coded link"
        );
        SettingRules.Check(after);

        // A running link cannot resize its frames or start another random process.
        var changed = new Setup { Link = after };
        Setup allowed = Live.Aggregate(
            new Setup
            {
                Link = before with
                {
                    CustomCodebook = after.CustomCodebook,
                    CodebookIsFromFile = after.CodebookIsFromFile,
                },
            },
            (setup, setting) => setting.Copy(changed, setup)
        );

        // The impairments' own sample rate is no setting, and may change with them.
        return allowed.Link with { Impairments = after.Impairments } == after with { Impairments = after.Impairments }
            ? after
            : throw new InvalidInputException(
                "change",
                $"only {string.Join(", ", Live.Select(setting => setting.Member))} and CustomCodebook can change in a run"
            );
    }
}

/// <summary>
/// Notes which of the two codebook properties a change assigns, which their values cannot show: the name of a custom
/// codebook's link is often still the default. It never makes two settings unequal.
/// </summary>
internal readonly record struct CodebookNaming(bool Watched, bool Assigned = false, bool CustomAssigned = false)
{
    public bool Equals(CodebookNaming other) => true;

    public override int GetHashCode() => 0;
}
