namespace GhcLink.Hosting;

/// <summary>
/// A run's inputs and outputs. The constructor checks them all, and only <see cref="Open"/> writes anything.
/// </summary>
internal sealed class RunFiles : IDisposable
{
    private readonly OpenFiles opened = new();
    private readonly List<(Tap Tap, IqWriter Writer)> recordings = [];
    private readonly Losses losses = new();
    private readonly OutputGuard guard;
    private readonly RunPayload? payload;
    private readonly Tap[] taps;
    private readonly RunPaths paths;
    private readonly Messages messages;
    private readonly string? record;

    public RunFiles(RunPaths paths, RunConfig config, Messages messages)
    {
        this.paths = paths;
        this.messages = messages;
        Config = config;
        string? metrics = paths.Metrics;
        BadInput.ThrowIf(
            paths.WithChannel && metrics is null,
            "--with-channel",
            "adds to the metrics; give --metrics too"
        );
        payload = RunPayload.From(paths, opened, messages.Warn);
        guard = new OutputGuard(paths.Force, [.. config.Inputs, .. paths.OtherInputs, payload?.Source.Path]);

        // A summary line after JSON Lines is still JSON Lines; after anything else it would be damage.
        guard.WithJson(paths.PrintsJson && metrics != OutputGuard.Standard);
        if (metrics is not null)
        {
            guard.Claim("--metrics", metrics);
            if (guard.IsOrdinaryFile(metrics))
            {
                guard.Claim("--metrics", record = RunRecord.PathBeside(metrics));
                BadInput.ThrowIf(
                    !guard.IsOrdinaryFile(record) || !RunRecord.MayReplace(record),
                    "--metrics",
                    $"the run's settings would replace {record}, which is not a run record; move it away"
                );
            }
        }

        payload?.Claim(guard);
        taps = [.. paths.Taps.Select(text => new Tap(text, config, guard))];
        BadInput.ThrowIf(
            payload is null && taps.Any(tap => tap.Point == TapPoint.PayloadLlr),
            "--tap",
            "payload-llr needs --input or --audio-in; use llr for random bits"
        );
    }

    /// <summary>The run's settings, with every live change so far.</summary>
    public RunConfig Config { get; private set; }

    public bool UsesStandardOutput => guard.UsesStandardOutput;

    public RunPayload? Payload => payload;

    /// <summary>Null unless a tap is a socket.</summary>
    public Losses? Losses => taps.Any(tap => ZeroMQAddress.IsOne(tap.Path)) ? losses : null;

    /// <summary>Null without a tap.</summary>
    public long? ClippedSamples => taps.Length > 0 ? recordings.Sum(each => each.Writer.ClippedSamples) : null;

    public Link CreateLink()
    {
        Link link = (Config with { Link = Config.Link with { SoftOutput = taps.Any(tap => tap.IsSoft) } }).CreateLink();
        return payload is null ? link : link.Carry(payload.Route);
    }

    /// <summary>Sockets come first, since a port in use is the one thing that can still be refused.</summary>
    public void Open(Link link, bool steered, CancellationToken stop)
    {
        foreach (Tap tap in taps.OrderByDescending(tap => ZeroMQAddress.IsOne(tap.Path)))
        {
            recordings.Add((tap, opened.Add(tap.Attach(link, new IqContext(messages.Warn, stop) { Losses = losses }))));
        }

        if ((payload is not null || Config.Link.IsCoded) && taps.Any(tap => tap.Point == TapPoint.Llr))
        {
            messages.Note(
                Config.Link.IsCoded
                    ? "--tap llr holds each frame's code bits as sent, scrambled, before HARQ and decoding"
                    : "--tap llr holds whole frames as sent, scrambled; payload-llr holds the payload's own bits"
            );
        }

        payload?.Open(guard, opened);
        if (paths.Metrics is string metrics)
        {
            bool mayChange = steered || Config.Changes.Count > 0;
            var rows = new MetricsWriter(guard.Open(metrics), MetricsWriter.FormatOf(metrics))
            {
                WithChannel = paths.WithChannel,
                WithSegment = mayChange,
                WithDopplerEstimate = mayChange || Config.Link is { Predicts: true, Predictor: PredictorKind.Wiener },
                WithBeamShare = steered || link.Planned.Any(settings => settings.Tracks),
            };
            link.Observe(opened.Add(rows).Write);
        }

        StoreConfig();
    }

    public void Record(ScheduledChange liveChange)
    {
        Config = Config.With(liveChange);
        StoreConfig();
    }

    public void Finish()
    {
        opened.Finish();
        foreach ((Tap tap, IqWriter writer) in recordings)
        {
            double noise = writer.RoundedPower / (1 + Decibels.ToPower(Config.Link.SampleSnrDb));
            Describe.WarnOfRange(tap.Path, writer, noise, Describe.RoundingSetsNoise, messages);
        }

        messages.WarnOf(Describe.Losses(losses));
    }

    public void Dispose() => opened.Dispose();

    private void StoreConfig()
    {
        if (record is not null)
        {
            RunRecord.Write(record, Config, payload?.Source);
        }

        recordings.ForEach(recording => recording.Writer.SigMF?.Config = ConfigFile.ToJson(Config));
    }
}
