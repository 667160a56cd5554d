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

    public static LinkSettings Apply(LinkSettings before, Func<LinkSettings, LinkSettings> change) =>
        Apply(before, change, SettingRules.Check);

    public static LinkSettings Apply(
        LinkSettings before,
        Func<LinkSettings, LinkSettings> change,
        Action<LinkSettings> rules
    )
    {
        LinkSettings after = change(before)
            ?? throw new ArgumentException("A change must return settings.", nameof(change));

        // Naming a codebook means that one. A custom codebook left standing would win, with only its label changed.
        // The name may equal the old one, since a custom codebook's link often still has the default.
        bool named =
            after.Codebook != before.Codebook
            || (
                !ReferenceEquals(after.FeedbackGroup.Codebook, before.FeedbackGroup.Codebook)
                && Codebooks.AntennasOf(after.Codebook).Count > 0
            );
        if (named && ReferenceEquals(after.FeedbackGroup.CustomCodebook, before.FeedbackGroup.CustomCodebook))
        {
            after = after with { CustomCodebook = null };
        }

        SettingRules.Refuse(
            after.Layers is null != before.Layers is null,
            nameof(after.Layers),
            "a run cannot change between layers and the Alamouti code; give --layers from the start, or never"
        );
        SettingRules.Refuse(after.IsCoded != before.IsCoded, nameof(after.Mcs), CodingIsFixed);
        SettingRules.Refuse(
            after.IsCoded && after.Qam != before.Qam,
            nameof(after.Qam),
            "is set by the MCS in a coded link"
        );
        rules(after);

        // A running link cannot resize its frames or start another random process.
        var changed = new Setup { Link = after };
        FeedbackSettings feedback = before.FeedbackGroup with
        {
            CustomCodebook = after.FeedbackGroup.CustomCodebook,
            CodebookIsFromFile = after.FeedbackGroup.CodebookIsFromFile,
        };
        var start = new Setup { Link = before with { FeedbackGroup = feedback } };
        Setup allowed = Live.Aggregate(start, (setup, setting) => setting.Copy(changed, setup));

        // The impairments' own sample rate is no setting, and may change with them. So may the Doppler's unit.
        LinkSettings Comparable(LinkSettings link) =>
            link with
            {
                Impairments = after.Impairments,
                Doppler = link.Doppler,
            };
        return Comparable(allowed.Link) == Comparable(after)
            ? after
            : throw new InvalidInputException(
                "change",
                $"only {string.Join(", ", Live.Select(setting => setting.Member))} and CustomCodebook can change in a run"
            );
    }
}
