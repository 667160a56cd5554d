using GhcLink.Tx;

namespace GhcLink.Pipeline;

/// <summary>Applies each setting's own rule, and refuses the combinations that make no sense.</summary>
internal static class SettingRules
{
    public static void Check(RunOptions options) =>
        CheckEach(new Setup { Run = options.IsReplay ? options with { StartFrame = 0 } : options });

    public static void Check(LinkSettings settings)
    {
        WaveformSettings.CheckFormat(settings);

        // Early, since a wrong bandwidth also spoils an SNR that was given as Eb/N0.
        ImpairmentSettings.CheckAgainstRate(settings.Impairments);
        CodingSettings.CheckMcs(settings);
        CheckEach(new Setup { Link = settings });
        WaveformSettings.Check(settings);
        CodingSettings.Check(settings);
        string? spreadProblem = settings.ProfileChoice.SpreadProblem;
        Refuse(spreadProblem is not null, nameof(ProfileChoice.DelaySpread), spreadProblem!);
        settings.Signal?.Check(settings);
        Refuse(
            settings is { Csi: CsiMode.Pilots, Delay: 0 },
            nameof(settings.Delay),
            "0 is impossible with pilots, since a frame's pilots arrive only after it is sent; use 1 or more"
        );
        Refuse(
            settings is { Predicts: true, BuiltInFading: FadingKind.Block },
            nameof(settings.Predictor),
            "prediction needs a channel with a history, and block fading has none; use jakes fading or a channel trace"
        );
        Refuse(
            settings is { BuiltInFading: null or FadingKind.None } and not { KFactor: 0, Correlation: 0 },
            settings.KFactor > 0 ? nameof(settings.KFactor) : nameof(settings.Correlation),
            "applies only to jakes or block fading"
        );

        if (settings.CustomCodebook is Codebook custom)
        {
            Refuse(
                custom.Antennas != settings.Antennas,
                nameof(settings.Antennas),
                $"the link has {settings.Antennas} but codebook {custom.Name} is for {custom.Antennas}"
            );
            return;
        }

        IReadOnlyList<int> sizes = Codebooks.AntennasOf(settings.Codebook);
        Refuse(
            sizes.Count == 0,
            nameof(settings.Codebook),
            $"{Wording.Quote(settings.Codebook ?? "")} is unknown; use {string.Join(", ", Codebooks.Names)}"
        );
        Refuse(
            settings.Antennas > 1 && !sizes.Contains(settings.Antennas),
            nameof(settings.Antennas),
            $"{settings.Codebook} is not defined for {settings.Antennas}; use {string.Join(", ", sizes)}"
        );
    }

    public static void Refuse(bool wrong, string member, string problem)
    {
        if (wrong)
        {
            throw Array.Find(SettingTable.All, setting => setting.Member == member)?.Error(problem)
                ?? new InvalidInputException(member, problem);
        }
    }

    private static void CheckEach(Setup setup) => Array.ForEach(SettingTable.All, setting => setting.Check(setup));
}
