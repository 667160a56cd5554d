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
        "rays",
        "doppler-hz",
        "speed",
        "noise-bandwidth",
        "carrier-offset",
        "phase-noise",
    ];

    private readonly Func<ulong, IFadingModel>? frameFading;
    private readonly bool awaitsClockOffset;
    private readonly bool namesOutputs;

    public ChannelSetup(
        SettingValues values,
        int streams,
        double? recordedRate,
        Action<string> warn,
        Scenario? changes = null
    )
    {
        values = NamedDoppler.Separate(values);
        values.CheckAlternatives();
        bool rateGiven = values.ContainsKey("sample-rate");
        if (!rateGiven && recordedRate is null)
        {
            RefuseWhatNeedsTheRate(values, changes);
        }

        var start = new RunConfig
        {
            Run = new() { SampleRate = recordedRate ?? 1e6 },
            Link = new() { Antennas = streams },
            Rules = StreamRules.Check,
            MostDoppler = StreamRules.MostDoppler,
        };
        Config = values.Parse(warn)(start);
        Config = changes?.Only(Names, warn).AddTo(Config, warn) ?? Config;
        DopplerHz = values.TryGetValue("doppler-hz", out SettingValue? hertz) ? Quantity.Hertz(hertz.Text) : null;
        SampleRate = rateGiven ? Config.Run.SampleRate : recordedRate;
        if (recordedRate is not null && SampleRate != recordedRate)
        {
            warn(Invariant($"--sample-rate {SampleRate} overrides the input's {recordedRate}"));
        }

        BadInput.ThrowIf(
            Inputs != streams,
            values.GetValueOrDefault("tx-array")?.Place ?? "--tx-array",
            $"{Settings.TransmitArray} has {Hosting.Describe.Some(Inputs, "port")}, "
                + $"and the input has {Hosting.Describe.Some(streams, "stream")}"
        );
        CheckModel(values);
        namesOutputs = values.ContainsKey("rx-antennas");
        awaitsClockOffset = Config.Changes.Any(change => change.Values.ContainsKey("clock-offset"));
        Samples = Settings.CustomFading?.Invoke().Length * FrameSamples
            ?? (long)(Model.Duration * Config.Run.SampleRate * (1 + 1e-12));
        frameFading =
            Settings.CustomFading is Func<IFadingModel> trace ? _ => trace()
            : Settings.Fading == FadingKind.Block ? seed => new BlockFading(streams, seed)
            : null;
    }

    /// <summary>The settings at the start, the planned changes, and the files that they name.</summary>
    public RunConfig Config { get; }

    public ChannelSettings Settings => Config.Link.ChannelGroup;

    /// <summary>The samples that a change, a held gain and a Doppler per frame go by.</summary>
    public int FrameSamples => Config.Link.FrameSymbols;

    public ChannelModel Model => Settings.Model ?? DelayProfile.Flat;

    public double? SampleRate { get; }

    /// <summary>The Doppler at the start, if it was given in hertz.</summary>
    public double? DopplerHz { get; }

    public int Inputs => Settings.Antennas;

    public int Outputs => Settings.ReceiveAntennas;

    /// <summary>
    /// Whether the output is its real part times √2, which doubles the power of DC. It must be set before a channel is
    /// made.
    /// </summary>
    public bool HasRealOutput { get; set; }

    /// <summary>How many samples the fading lasts for.</summary>
    public long Samples { get; }

    /// <param name="referencePower">The signal power that the SNR refers to.</param>
    /// <param name="noiseShare">This channel's part of the noise, if the outputs of several are added.</param>
    /// <param name="config">The record of another channel of this setup, whose changes this one is to repeat.</param>
    public LiveChannel CreateChannel(double referencePower, double noiseShare = 1, RunConfig? config = null) =>
        new(this, config ?? Config, referencePower, settings => Describe(settings, referencePower, noiseShare));

    /// <summary>Other settings of the channel, in the form that the settings' table reads and writes.</summary>
    public RunConfig With(ChannelSettings channel) =>
        Config with
        {
            Link = Config.Link with { ChannelGroup = channel },
        };

    /// <summary>The settings and changes, less the sample rate, which a recording states in its own way.</summary>
    public JsonObject ToJson(RunConfig config)
    {
        JsonObject json = ConfigFile.ToJson(config);
        json.Select(member => member.Key)
            .Except(["version", "changes", .. Names])
            .Append("sample-rate")
            .ToList()
            .ForEach(key => json.Remove(key));
        if (namesOutputs)
        {
            json["rx-antennas"] = Outputs;
        }

        return json;
    }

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

    private void CheckModel(SettingValues values)
    {
        SettingValue? spread = values.GetValueOrDefault("delay-spread"),
            model = values.GetValueOrDefault("rays") ?? values.GetValueOrDefault("profile");
        BadInput.ThrowIf(
            Model.LongestDelay > WidebandSettings.MaxDelaySamples / Config.Run.SampleRate,
            (spread ?? model)?.Place ?? "--profile",
            Invariant($"the last path comes after {Model.LongestDelay:G4} s, ")
                + $"and the limit is {WidebandSettings.MaxDelaySamples} samples"
                + (spread is null ? "" : "; a time without a unit is in seconds")
        );
        double? shift = Model.Motion?.DopplerHz ?? Model.OwnDopplerHz;
        BadInput.ThrowIf(
            shift > WidebandSettings.MaxDopplerShare * Config.Run.SampleRate,
            model?.Place ?? "--profile",
            Invariant($"its Doppler reaches {shift:0.#} Hz, which is over half the sample rate")
        );
    }

    /// <summary>Real noise has half the band that complex noise has, and so twice its power in each hertz.</summary>
    private double BandShare(ChannelSettings settings) =>
        HasRealOutput && settings.Impairments.NoiseBandwidthHz is not null ? 0.5 : 1;

    private WidebandSettings Describe(ChannelSettings settings, double referencePower, double noiseShare) =>
        new()
        {
            SampleRate = Config.Run.SampleRate,
            Inputs = Inputs,
            Outputs = Outputs,
            Model = Model,
            TransmitArray = settings.TransmitArray,
            ReceiveArray = settings.ReceiveArray,
            DopplerHz = settings.Doppler / FrameSamples * Config.Run.SampleRate,
            CyclesPerFrame = settings.Doppler,
            Fades = settings.BuiltInFading != FadingKind.None,
            Correlation = settings.MimoCorrelation,
            NoiseVariance = noiseShare * BandShare(settings) * referencePower / Decibels.ToPower(settings.SnrDb),
            Impairments = settings.Impairments,
            ReferencePower = HasRealOutput ? referencePower / 2 : referencePower,
            AwaitsClockOffset = awaitsClockOffset,
            Seed = settings.Seed,
            FrameSamples = FrameSamples,
            Holds = StreamRules.Holds(settings),
            FrameFading = frameFading,
            Shape = (settings.KFactor, settings.Correlation),
        };
}
