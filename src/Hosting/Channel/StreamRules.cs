using GhcLink.Channel;
using static GhcLink.Pipeline.SettingRules;

namespace GhcLink.Hosting;

/// <summary>The rules for a channel on someone else's signal, which stand in place of a link's.</summary>
internal static class StreamRules
{
    /// <summary>Traces and block fading have one value for each frame, so they always hold.</summary>
    public static bool Holds(ChannelSettings channel) =>
        channel.Hold || channel.BuiltInFading is null or FadingKind.Block;

    /// <inheritdoc cref="RunConfig.MostDoppler"/>
    public static double MostDoppler(LinkSettings read) =>
        Holds(read.ChannelGroup) ? 1 : WidebandSettings.MaxDopplerShare * read.FrameSymbols;

    /// <summary>Checks the channel's group of what has been read, and the frame's length.</summary>
    public static void Check(LinkSettings read)
    {
        ChannelSettings channel = read.ChannelGroup;
        ImpairmentSettings.CheckAgainstRate(channel.Impairments);
        CheckEach(SettingTable.For(SettingUse.Channel), read);
        Refuse(
            nameof(channel.ReceiveAntennas),
            BadInput.RangeProblem(channel.ReceiveAntennas, 1, WidebandSettings.MaxOutputs)
        );
        double share = channel.Doppler / read.FrameSymbols;
        Refuse(
            nameof(channel.Doppler),
            Holds(channel) ? BadInput.RangeProblem(channel.Doppler, 0, 1, " cycles per frame while gains hold")
                : share is >= 0 and <= WidebandSettings.MaxDopplerShare ? null
                : FormattableString.Invariant(
                    $"the shift is {share:G4} times the sample rate; use 0 to half the sample rate"
                )
        );
        bool hasProfile = channel.ProfileChoice.Source is not null,
            correlates = channel.MimoCorrelation != AntennaCorrelation.Low;
        Refuse(
            hasProfile && channel.KFactor > 0,
            nameof(channel.KFactor),
            "applies to a flat channel; a profile has its own line of sight, as TDL-D does"
        );
        Refuse(
            correlates && (channel.Correlation > 0 || channel.KFactor > 0),
            nameof(channel.MimoCorrelation),
            "cannot be combined with correlation or k-factor"
        );
        Refuse(
            correlates && channel.BuiltInFading is null or FadingKind.None,
            nameof(channel.MimoCorrelation),
            "applies only to jakes or block fading"
        );
        Refuse(
            channel.BuiltInFading is null && (hasProfile || channel.ReceiveAntennas > 1),
            hasProfile ? channel.ModelMember : nameof(channel.ReceiveAntennas),
            "a channel trace has one path to one receive antenna"
        );
        Refuse(
            channel.BuiltInFading is null && channel.Impairments.ClockOffsetPpm != 0,
            nameof(Impairments.ClockOffsetPpm),
            "cannot be used with a channel trace, whose gains belong to the input's samples"
        );
        channel.Check();
    }
}
