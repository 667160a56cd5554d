using System.Text.Json.Nodes;
using GhcLink.Channel;
using static System.FormattableString;

namespace GhcLink.Hosting;

/// <summary>The channel's settings applied to someone else's signal, whose streams stand for the antennas.</summary>
internal sealed class ChannelSetup
{
    private static readonly HashSet<string> Names = [.. SettingTable.For(SettingUse.Channel).Select(each => each.Name)];

    public static readonly string[] NeedTheRate =
    [
        "time",
        "profile",
        "doppler-hz",
        "noise-bandwidth",
        "carrier-offset",
        "phase-noise",
    ];

    private readonly DelayProfile profile;
    private readonly Func<ulong, IFadingModel>? frameFading;
    private readonly Action<string> warn;
    private readonly bool awaitsClockOffset;

    public ChannelSetup(
        SettingValues values,
        int streams,
        double? recordedRate,
        Action<string> warn,
        Scenario? changes = null
    )
    {
        (Inputs, this.warn) = (streams, warn);
        values = NamedDoppler.Separate(values);
        values.CheckAlternatives();
        bool rateGiven = values.ContainsKey("sample-rate");
        if (!rateGiven && recordedRate is null)
        {
            RefuseWhatNeedsTheRate(values, changes);
        }

        // The link's own rules would refuse a trace for 1 or 3 antennas, so it is opened here.
        string? tracePath = values.Remove("channel-trace", out SettingValue? file) ? file.Path : null;
        ChannelTrace? trace = tracePath is null ? null : ChannelTrace.Open(tracePath, streams, warn);
        var start = new RunConfig
        {
            Run = new RunOptions { SampleRate = recordedRate ?? 1e6 },
            Link = new LinkSettings
            {
                Signal = new(),
                CustomFading = trace is null ? null : trace.CreateModel,
                ChannelTrace = tracePath,
            },
            Inputs = trace?.Files ?? [],
        };
        Config = values.Parse(warn)(start);
        Config = changes?.Only(Names, warn).AddTo(Config, warn) ?? Config;
        DopplerHz = values.TryGetValue("doppler-hz", out SettingValue? hertz) ? Quantity.Hertz(hertz.Text) : null;
        SampleRate = rateGiven ? Config.Run.SampleRate : recordedRate;
        if (recordedRate is not null && SampleRate != recordedRate)
        {
            warn(Invariant($"--sample-rate {SampleRate} overrides the input's {recordedRate}"));
        }

        awaitsClockOffset = Config.Changes.Any(change => change.Values.ContainsKey("clock-offset"));
        Samples = trace is null ? long.MaxValue : trace.CreateModel().Length * Settings.FrameSymbols;
        frameFading =
            trace is not null ? _ => trace.CreateModel()
            : Settings.Fading == FadingKind.Block ? seed => new BlockFading(streams, seed)
            : null;
        profile = Settings.ProfileChoice.Source is string name ? ReadProfile(name, values) : DelayProfile.Flat;
    }

    /// <summary>The settings at the start, the planned changes, and the files that they name.</summary>
    public RunConfig Config { get; }

    public LinkSettings Settings => Config.Link;

    public double? SampleRate { get; }

    /// <summary>The Doppler at the start, if it was given in hertz.</summary>
    public double? DopplerHz { get; }

    public int Inputs { get; }

    public int Outputs => Signal.RxAntennas ?? 1;

    /// <summary>
    /// Whether the output is its real part times √2, which doubles the power of DC. It must be set before a channel is
    /// made.
    /// </summary>
    public bool HasRealOutput { get; set; }

    /// <summary>How many samples the fading lasts for.</summary>
    public long Samples { get; }

    private SignalSettings Signal => Settings.Signal!;

    /// <param name="referencePower">The signal power that the SNR refers to.</param>
    /// <param name="noiseShare">This channel's part of the noise, if the outputs of several are added.</param>
    /// <param name="config">The record of another channel of this setup, whose changes this one is to repeat.</param>
    public LiveChannel CreateChannel(double referencePower, double noiseShare = 1, RunConfig? config = null) =>
        new(this, config ?? Config, referencePower, settings => Describe(settings, referencePower, noiseShare));

    /// <summary>The settings and changes, less the sample rate, which a recording states in its own way.</summary>
    public static JsonObject ToJson(RunConfig config) =>
        new(
            ConfigFile
                .ToJson(config)
                .Where(member =>
                    member.Key is "version" or "changes" || (member.Key != "sample-rate" && Names.Contains(member.Key))
                )
                .Select(member => KeyValuePair.Create(member.Key, member.Value?.DeepClone()))
        );

    private static void RefuseWhatNeedsTheRate(SettingValues values, Scenario? changes)
    {
        IEnumerable<KeyValuePair<string, SettingValue>> all = values.Concat(
            changes?.Values().SelectMany(each => each) ?? []
        );
        if (all.FirstOrDefault(value => NeedTheRate.Contains(value.Key)).Value is SettingValue first)
        {
            throw new InvalidInputException(
                first.Place,
                "needs the sample rate, which the input does not give; add --sample-rate"
            );
        }
    }

    private DelayProfile ReadProfile(string name, SettingValues values)
    {
        ProfileTable table = StandardProfiles.Find(name) ?? ProfileFile.Read(name, warn);
        SettingValue? spread = values.GetValueOrDefault("delay-spread");
        if (table.SpreadProblem(Settings.ProfileChoice.DelaySpread) is string problem)
        {
            throw new InvalidInputException(spread?.Place ?? "--delay-spread", problem);
        }

        DelayProfile scaled = table.Scale(Settings.ProfileChoice.DelaySpread);
        double last = scaled.Paths.Max(path => path.DelaySeconds);
        BadInput.ThrowIf(
            last > WidebandSettings.MaxDelaySamples / Config.Run.SampleRate,
            (spread ?? values["profile"]).Place,
            Invariant(
                $"the last path comes after {last:G4} s, and the limit is {WidebandSettings.MaxDelaySamples} samples"
            ) + (spread is null ? "" : "; a time without a unit is in seconds")
        );
        return scaled;
    }

    /// <summary>Real noise has half the band that complex noise has, and so twice its power in each hertz.</summary>
    private double BandShare(LinkSettings settings) =>
        HasRealOutput && settings.Impairments.NoiseBandwidthHz is not null ? 0.5 : 1;

    private WidebandSettings Describe(LinkSettings settings, double referencePower, double noiseShare) =>
        new()
        {
            SampleRate = Config.Run.SampleRate,
            Inputs = Inputs,
            Outputs = Outputs,
            Profile = profile,
            DopplerHz = settings.Doppler / settings.FrameSymbols * Config.Run.SampleRate,
            CyclesPerFrame = settings.Doppler,
            Fades = settings.BuiltInFading != FadingKind.None,
            Correlation = settings.MimoCorrelation,
            NoiseVariance = noiseShare * BandShare(settings) * referencePower / Decibels.ToPower(settings.SnrDb),
            Impairments = settings.Impairments,
            ReferencePower = HasRealOutput ? referencePower / 2 : referencePower,
            AwaitsClockOffset = awaitsClockOffset,
            Seed = settings.Seed,
            FrameSamples = settings.FrameSymbols,
            Holds = Signal.Holds(settings),
            FrameFading = frameFading,
            Shape = (settings.KFactor, settings.Correlation),
        };
}
