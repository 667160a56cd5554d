namespace GhcLink.Pipeline;

/// <summary>Applies each setting's own rule, and refuses the combinations that make no sense.</summary>
internal static class SettingRules
{
    public static void Check(RunOptions options)
    {
        var setup = new Setup { Run = options.IsReplay ? options with { StartFrame = 0 } : options };
        Array.ForEach(SettingTable.All, setting => setting.Check(setup));
    }

    public static void Check(LinkSettings link)
    {
        // These come first, since other values follow from them: a slot's sizes, and an SNR that was given as Eb/N0.
        CheckEach(WaveformSettings.Numerology, link);
        ImpairmentSettings.CheckAgainstRate(link.Impairments);
        CodingSettings.CheckMcs(link);

        link.ChannelGroup.CheckArraysForLink();
        CheckEach(SettingTable.All, link);
        link.ChannelGroup.CheckForLink();
        link.WaveformRecipe.Check(link);
        link.CodingRecipe.Check(link);
        link.ChannelGroup.Check();
        FeedbackSettings.Check(link);
        link.SpatialRecipe.Check(link);
    }

    public static void CheckEach(IEnumerable<Setting> settings, LinkSettings link)
    {
        var setup = new Setup { Link = link };
        foreach (Setting setting in settings)
        {
            setting.Check(setup);
        }
    }

    /// <summary>Refuses the first of some settings that is not at its default.</summary>
    public static void RefuseIfSet(LinkSettings link, string problem, params string[] members)
    {
        Setup given = new() { Link = link }, standard = new();
        foreach (Setting setting in members.Select(SettingTable.Of))
        {
            Refuse(!Equals(setting.ValueIn(given), setting.ValueIn(standard)), setting.Member, problem);
        }
    }

    /// <summary>Refuses a setting if there is a problem with it.</summary>
    public static void Refuse(string member, string? problem) => Refuse(problem is not null, member, problem!);

    public static void Refuse(bool wrong, string member, string problem)
    {
        if (wrong)
        {
            throw Array.Find(SettingTable.All, setting => setting.Member == member)?.Error(problem)
                ?? new InvalidInputException(member, problem);
        }
    }
}
