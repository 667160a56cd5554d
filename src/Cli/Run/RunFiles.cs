using System.CommandLine;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

/// <summary>A run's inputs and outputs. The constructor checks them all, and only <see cref="Open"/> writes anything.</summary>
internal sealed class RunFiles : IDisposable
{
    private readonly RunConfig config;
    private readonly OutputGuard guard;
    private readonly string? metrics;
    private readonly string? record;
    private readonly bool withChannel;
    private readonly Closer opened = new();
    private bool mayChange;

    public RunFiles(Flags flags, ParseResult parsed, RunConfig config, IEnumerable<string?> otherInputs, bool printsJson)
    {
        this.config = config;
        metrics = parsed.GetValue(flags.Metrics);
        withChannel = parsed.GetValue(flags.WithChannel);
        SettingRules.Refuse(withChannel && metrics is null, "--with-channel", "adds to the metrics; give --metrics too");
        guard = new OutputGuard(parsed.GetValue(flags.Force), [.. config.Inputs, .. otherInputs]);

        // A summary line after JSON Lines is still JSON Lines; after anything else it would be damage.
        if (printsJson && metrics != OutputGuard.Standard)
        {
            guard.Claim("--json", OutputGuard.Standard);
        }

        if (metrics is not null)
        {
            guard.Claim("--metrics", metrics);
            if (guard.IsOrdinaryFile(metrics))
            {
                guard.Claim("--metrics", record = RunRecord.PathBeside(metrics));
            }
        }
    }

    public bool UsesStandardOutput => guard.UsesStandardOutput;

    public bool HasPayload => record is "";

    public Link CreateLink(bool mayChange)
    {
        this.mayChange = mayChange;
        return config.CreateLink();
    }

    public void Open(Link link)
    {
        Record(config);
        if (metrics is not null)
        {
            link.Observe(opened.Add(new MetricsWriter(guard.Open(metrics), MetricsWriter.FormatOf(metrics))
            {
                WithChannel = withChannel,
                WithSegment = mayChange,
                WithDopplerEstimate = mayChange || config.Link.Predicts,
            }).Write);
        }
    }

    /// <summary>Stores the settings beside the metrics.</summary>
    public void Record(RunConfig current)
    {
        if (record is not null)
        {
            RunRecord.Write(record, current, null);
        }
    }

    public void Finish() => opened.Finish();

    public void Dispose() => opened.Dispose();

    internal sealed class Flags
    {
        public Option<string> Metrics { get; } = Text("--metrics", "file|-", "A row for each frame: CSV for .csv, else JSON Lines");

        public Option<bool> WithChannel { get; } = Switch("--with-channel", "Add the channel h to each row");

        public Option<bool> Force { get; } = CommandLine.Force();

        public IEnumerable<Option> Options => [Metrics, WithChannel, Force];
    }
}
