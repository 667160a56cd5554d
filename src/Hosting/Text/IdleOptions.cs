using GhcLink.Analysis;
using GhcLink.Coding;

namespace GhcLink.Hosting;

/// <summary>Finds the options that were given and can do nothing under the other settings.</summary>
internal static class IdleOptions
{
    private const string NoChoice = "no precoder is better than another on any channel";
    private const string OnlyDraws = "; it only gives other draws of the noise";

    /// <summary>For each setting, why it is without effect on a link; null if it has one.</summary>
    private static readonly Dictionary<string, Func<LinkSettings, string?>> OnLink = new()
    {
        ["codebook"] = link =>
            link.CustomCodebook is not null ? null
            : link.Antennas == 1 ? "one antenna has no precoder"
            : link is { Power: PowerMode.Equal, HasPrecodedPilots: false } && !Differ(link) ? NoChoice
            : null,
        ["power"] = link => IsAtUnitPower(link) ? "the precoders have unit power as they stand" : null,
        ["subband"] = link =>
            !Differ(link) ? NoChoice
            : link is { Selector: SelectorKind.Best, HasMultipath: false, Csi: CsiMode.Perfect, FeedbackBer: 0 }
                ? "without multipath every subband chooses the same precoder"
            : null,
        ["index-bits"] = link =>
            !link.HasIndexBits ? "only dft and grassmann have a size to choose"
            : Differ(link) ? null
            : NoChoice,
        ["layers"] = link =>
            link.Layers == LinkSettings.AutoLayers && Math.Min(link.Antennas, link.ReceiveAntennas) == 1
                ? "with one antenna at an end, auto can choose only rank 1"
                : null,
        ["selector"] = link => Differ(link) ? null : NoChoice,
        ["report-period"] = link =>
            Chooses(link) || Adapts(link) ? null : $"{NoReport(link)}, and the MCS does not adapt",
        ["ack-delay"] = link => link.Harq > 1 || Adapts(link) ? null : "it needs --harq or --mcs auto",
        ["delay"] = NothingFedBack,
        ["feedback-ber"] = NothingFedBack,
        ["feedback-trust"] = link => IsWeighted(link) ? null : "only ghc-weighted splits its power by it",
        ["predictor"] = link =>
            link.Delay == 0 ? "with a delay of 0 there is nothing to predict"
            : link is { BuiltInFading: FadingKind.None, Csi: CsiMode.Perfect } && !Adapts(link)
                ? "the channel is known, and does not fade"
            : Chooses(link) || Adapts(link) || link.Smooths ? null
            : $"{NoReport(link)}, and the MCS does not adapt",
        ["doppler"] = StillChannel,
        ["doppler-hz"] = StillChannel,
        ["speed"] = StillChannel,
        ["heading"] = NeedsClusters,
        ["ray-rate"] = NeedsRays,
        ["carrier-frequency"] = NeedsSpeed,
        ["mimo-correlation"] = OnePair,
        ["pilots"] = link => link.PilotsPerAntenna > 0 ? null : "it needs --csi pilots",
        ["scs"] = NeedsOfdm,
        ["resource-blocks"] = NeedsOfdm,
        ["mcs-table"] = NeedsCode,
        ["iterations"] = NeedsCode,
        ["target-bler"] = link => Adapts(link) ? null : "it needs --mcs auto",
    };

    /// <summary>Values that turn a thing off, and so are right to do nothing.</summary>
    private static readonly string[] Off = ["0", "false", "none", "all", "auto", "low", "equal", "best", "same"];

    /// <summary>Warnings for a run. An option that works after some planned change is not idle.</summary>
    public static IEnumerable<string> OfRun(SettingValues given, RunConfig config, Link link) =>
        Find(given.Concat(config.Changes.SelectMany(change => change.Values)), link.Planned, OnLink)
            .Concat(ShortFrames(link.Planned))
            .Concat(SingularEntries(link.Planned))
            .Concat(RayShortfalls(link.Planned));

    /// <summary>Warnings for a sweep. An option that works at some point is not idle.</summary>
    public static IEnumerable<string> OfSweep(SettingValues given, IReadOnlyList<LinkSettings> points)
    {
        // A config's rate may be there for its runs.
        bool rateMayMatter =
            points.Any(link => link.ChannelGroup.Typed is not null)
            || given.GetValueOrDefault("sample-rate")?.Folder != null;
        var rules = new Dictionary<string, Func<LinkSettings, string?>>(OnLink)
        {
            // A point with a fixed MCS ends by the target too.
            ["target-bler"] = NeedsCode,
            ["sample-rate"] = link =>
                link.IsCoded || link.IsOfdm || link.Impairments.UsesRate() || rateMayMatter
                    ? null
                    : "the link is uncoded, and no option is in hertz",
        };
        return Find(given, points, rules)
            .Concat(ShortFrames(points))
            .Concat(SingularEntries(points))
            .Concat(RayShortfalls(points));
    }

    /// <summary>Warnings for a channel on someone else's signal, which has no feedback for a Doppler to age.</summary>
    public static IEnumerable<string> OfChannel(SettingValues given, RunConfig config)
    {
        static string? NeedsJakes(LinkSettings link) =>
            link.BuiltInFading == FadingKind.Jakes ? OwnDoppler(link) : "it needs jakes fading";
        bool inHertz = config.Link.ChannelGroup.Typed is not null;
        var rules = new Dictionary<string, Func<LinkSettings, string?>>
        {
            ["doppler"] = NeedsJakes,
            ["doppler-hz"] = NeedsJakes,
            ["speed"] = NeedsJakes,
            ["hold"] = NeedsJakes,
            ["heading"] = NeedsClusters,
            ["ray-rate"] = NeedsRays,
            ["carrier-frequency"] = link =>
                config.Changes.Any(change => change.Values.ContainsKey("speed")) ? null : NeedsSpeed(link),
            ["tx-array"] = NeedsAngles,
            ["rx-array"] = NeedsAngles,
            ["mimo-correlation"] = OnePair,
            ["correlation"] = link => link.Antennas == 1 ? "there is only one input" : null,

            // A change comes at the start of a frame.
            ["frame-symbols"] = link =>
                config.Changes.Count > 0 ? null
                : link.BuiltInFading == FadingKind.None ? "the channel does not fade" + OnlyDraws
                : inHertz && !StreamRules.Holds(link.ChannelGroup)
                    ? "with a Doppler in hertz it needs --hold" + OnlyDraws
                : null,
        };

        return Find(given.Concat(config.Changes.SelectMany(change => change.Values)), [config.Link], rules)
            .Concat(RayShortfalls([config.Link]));
    }

    public static string Warning(string place, string reason) => $"{place}: has no effect: {reason}";

    private static IEnumerable<string> Find(
        IEnumerable<KeyValuePair<string, SettingValue>> given,
        IReadOnlyList<LinkSettings> links,
        Dictionary<string, Func<LinkSettings, string?>> rules
    ) =>
        from option in given.Where(each => rules.ContainsKey(each.Key) && IsAskedFor(each.Key, each.Value))
            .DistinctBy(each => each.Key)
        let rule = rules[option.Key]
        where links.All(link => rule(link) is not null)
        select Warning(option.Value.Place, rule(links[0])!);

    /// <summary>A stored config lists every default, and a preset's values are not the user's to take back.</summary>
    private static bool IsAskedFor(string name, SettingValue value)
    {
        string text = value.Text.Trim();
        if (Presets.Gave(value) || (name != "layers" && Off.Contains(text, StringComparer.OrdinalIgnoreCase)))
        {
            return false;
        }

        object? standard = SettingTable.All.First(setting => setting.Name == name).ValueIn(new Setup());
        return value.Folder is null || text != FormattableString.Invariant($"{standard}");
    }

    private static IEnumerable<string> SingularEntries(IEnumerable<LinkSettings> links) =>
        from codebook in links.Where(link => link.Layers is not null).Select(link => link.CustomCodebook).Distinct()
        where codebook is not null
        from entry in codebook.Index().Where(each => each.Item.ToMatrix().ConditionNumber().Real > 1e4).Take(1)
        select $"--codebook: the columns of entry {entry.Index} of {codebook.Name} are not independent, so no receiver "
            + "can tell its layers apart";

    private static IEnumerable<string> ShortFrames(IEnumerable<LinkSettings> links) =>
        links
            .Where(link => link.FixedMcs is not null && link.FewestQamSymbols < BlockFit.AmpleSymbols)
            .DistinctBy(link => (link.McsTable, link.Mcs, link.FewestQamSymbols))
            .Select(ShortFrame)
            .OfType<string>();

    private static string? ShortFrame(LinkSettings link)
    {
        (Mcs mcs, int symbols) = (link.FixedMcs!.Value, link.FewestQamSymbols);
        if (BlockFit.Decodes(mcs, symbols))
        {
            return null;
        }

        int lower = Mcs.Table(link.McsTable).Take(mcs.Index).Last(each => BlockFit.Decodes(each, symbols)).Index;
        return $"--mcs: {mcs.Index} of table {link.McsTable} leaves too little parity in a frame of {symbols} symbols, "
            + $"so a first transmission fails even without noise; use MCS {lower}, or more "
            + (link.IsOfdm ? "--resource-blocks" : "--frame-symbols");
    }

    private static bool Adapts(LinkSettings link) => link.Mcs == LinkSettings.AutoMcs;

    private static string NoReport(LinkSettings link) =>
        link.Selector == SelectorKind.Random ? "the precoders are random" : NoChoice;

    private static bool Chooses(LinkSettings link) => link.Selector == SelectorKind.Best && Differ(link);

    /// <summary>
    /// The Alamouti code's gain follows from W W^H. With two antennas that is often the same for all.
    /// </summary>
    private static bool Differ(LinkSettings link)
    {
        Codebook codebook = LinkParts.Codebook(link);
        IEnumerable<int> antennas = Enumerable.Range(0, codebook.Antennas);
        return codebook.IsTracking
            || (link.Layers is not null && codebook.Count > 1)
            || codebook.Any(entry =>
                antennas.Any(row =>
                    antennas.Any(other =>
                        (entry.RowProduct(row, other) - codebook[0].RowProduct(row, other)).Magnitude > 1e-6
                    )
                )
            );
    }

    private static bool IsWeighted(LinkSettings link) =>
        link is { CustomCodebook: null, Antennas: > 1 }
        && link.Codebook.Equals("ghc-weighted", StringComparison.OrdinalIgnoreCase);

    private static bool IsAtUnitPower(LinkSettings link) =>
        LinkParts.Codebook(link with { Power = PowerMode.Paper }).All(entry => Math.Abs(entry.Power - 1) < 1e-6);

    private static string? NothingFedBack(LinkSettings link) =>
        Chooses(link) || Adapts(link) || link.Harq > 1
            ? null
            : $"{NoReport(link)}, and there is no HARQ or --mcs auto";

    private static string? StillChannel(LinkSettings link) =>
        link.BuiltInFading switch
        {
            FadingKind.None => "the channel does not fade",
            FadingKind.Block when link.Delay == 0 || !(Chooses(link) || Adapts(link)) =>
                "on block fading it only ages the reports of a precoder or CQI, and there are none with a delay",
            _ => OwnDoppler(link),
        };

    private static string? OwnDoppler(LinkSettings link) =>
        link.ChannelModel is { OwnDopplerHz: not null } model
            ? $"{DescribeChannel.Name(model)} has its own Doppler"
            : null;

    private static string? NeedsClusters(LinkSettings link) =>
        link.ChannelModel is Channel.ClusteredDelayLine ? null : "it needs a CDL profile";

    private static string? NeedsRays(LinkSettings link) => link.ChannelModel is RayFile ? null : "it needs --rays";

    private static string? NeedsSpeed(LinkSettings link) =>
        link.ChannelGroup.Typed?.Speed is not null || link.ChannelModel?.Motion is not null
            ? null
            : "it needs --speed, or rays in a CSV file";

    private static string? NeedsAngles(LinkSettings link) =>
        link.ChannelModel?.Departures(0) is [_, ..]
            ? null
            : "this channel has no angles, so only the number of ports counts";

    private static IEnumerable<string> RayShortfalls(IEnumerable<LinkSettings> links) =>
        links.Select(link => DescribeChannel.Shortfall(link.ChannelGroup)).OfType<string>().Distinct();

    private static string? OnePair(LinkSettings link) =>
        link is { Antennas: 1, ReceiveAntennas: 1 } ? "there is only one antenna at each end" : null;

    private static string? NeedsOfdm(LinkSettings link) => link.IsOfdm ? null : "it needs --waveform ofdm";

    private static string? NeedsCode(LinkSettings link) => link.IsCoded ? null : "it needs --mcs";
}
