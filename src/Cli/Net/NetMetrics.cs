using System.CommandLine;
using GhcLink.IO;
using GhcLink.Pipeline;
using static GhcLink.Cli.CommandLine;

namespace GhcLink.Cli;

/// <summary>Each direction's file of per-frame rows. Nothing is written before <see cref="Open"/>.</summary>
internal sealed class NetMetrics : IDisposable
{
    private readonly Closer opened = new();
    private readonly OutputGuard guard;
    private readonly string?[] paths;

    public NetMetrics(Flags flags, ParseResult parsed, string?[] inputs, bool printsJson)
    {
        guard = new OutputGuard(parsed.GetValue(flags.Force), inputs);
        if (printsJson)
        {
            guard.Claim("--json", OutputGuard.Standard);
        }

        paths = [.. flags.ByDirection.Select(flag => parsed.GetValue(flag))];
        foreach ((Option<string> flag, string? path) in flags.ByDirection.Zip(paths))
        {
            if (path is not null)
            {
                guard.Claim(flag.Name, path);
            }
        }
    }

    public bool UsesStandardOutput => paths.Contains(OutputGuard.Standard);

    public void Open(NetRun net, bool mayChange)
    {
        foreach ((NetDirection direction, string? path) in net.Directions.Zip(paths))
        {
            if (path is not null)
            {
                var writer = new MetricsWriter(guard.Open(path), MetricsWriter.FormatOf(path))
                {
                    WithSegment = mayChange,
                    WithDopplerEstimate = mayChange || direction.Link.Settings.Predictor == PredictorKind.Wiener,
                    WithBeamShare = mayChange || direction.Link.Settings.Tracks,
                };
                direction.Link.Observe(opened.Add(writer).Write);
            }
        }
    }

    public void Finish() => opened.Finish();

    public void Dispose() => opened.Dispose();

    internal sealed class Flags
    {
        public Option<string>[] ByDirection { get; } =
        [
            Text("--metrics", "file|-", "A row for each frame of the forward link: CSV for .csv, else JSON Lines"),
            Text("--reverse-metrics", "file|-", "The same for the reverse link"),
        ];

        public Option<bool> Force { get; } = CommandLine.Force();

        public IEnumerable<Option> Options => [.. ByDirection, Force];
    }
}
