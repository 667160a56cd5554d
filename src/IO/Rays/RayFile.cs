using GhcLink.Channel;

namespace GhcLink.IO;

/// <summary>
/// Paths from a ray tracer or an orbit, in Sionna's .npz or in CSV. The whole file is scaled by one constant, to a mean
/// power of 1.
/// </summary>
public abstract class RayFile : ChannelModel
{
    internal const double MaxDelaySeconds = 1;

    private protected RayFile(string path) => Name = path;

    /// <summary>The file's path.</summary>
    public override string Name { get; }

    /// <summary>The gain that the file was scaled by.</summary>
    public double ScaleDb => 2 * Decibels.FromPower(Scale);

    /// <summary>With only one, the channel is still and has no end.</summary>
    public abstract long Snapshots { get; }

    /// <summary>Of what was read, to tell one file from another whatever their names.</summary>
    internal abstract ulong Hash { get; }

    /// <summary>What amplitudes are multiplied by.</summary>
    private protected double Scale { get; private set; }

    /// <summary>
    /// Reads and checks the whole file. What is assumed or not used is told to <paramref name="warn"/>.
    /// </summary>
    /// <param name="path">A .npz file, or a table in text.</param>
    /// <param name="carrierHz">A table whose delays move needs it, for their phase and Doppler.</param>
    /// <param name="snapshotsPerSecond">For a file that has no times.</param>
    /// <param name="warn">Takes a line for each warning.</param>
    /// <exception cref="InvalidInputException">
    /// The file is missing or wrong, or needs one of the two numbers.
    /// </exception>
    public static RayFile Open(
        string path,
        double? carrierHz = null,
        double? snapshotsPerSecond = null,
        Action<string>? warn = null
    )
    {
        Require.Within(carrierHz ?? 1, 1, 1e15, nameof(carrierHz));
        Require.Within(snapshotsPerSecond ?? 1, 1e-6, 1e9, nameof(snapshotsPerSecond));
        warn ??= _ => { };
        using FileStream file = InputFile.Open(path);
        BadInput.ThrowIf(!file.CanSeek, path, "is a pipe, and a run must be able to read it again; save it as a file");
        byte[] head = IqSources.Head(file);
        Container? container = Container.Of(head);
        bool isText = container is null && !NpyHeader.IsOne(head) && !SigMFPaths.HasEnding(path, ".npz");
        BadInput.ThrowIf(
            !isText && container?.Kind != ContainerKind.Zip,
            path,
            "is neither a table in text nor an .npz archive; save CSV, or numpy.savez(file, a=a, tau=tau)"
        );
        return isText
            ? new TracedRays(path, new RayTable(path, warn).Snapshots(file, snapshotsPerSecond), carrierHz, warn)
            : new SionnaRays(path, snapshotsPerSecond, warn);
    }

    /// <summary>What the file lacks for these arrays, and is made up for; null if nothing.</summary>
    internal virtual string? Shortfall(AntennaArray transmit, AntennaArray receive) => null;

    internal static void WarnOfUnusedRate(double? given, string path, string source, Action<string> warn)
    {
        if (given is not null)
        {
            warn($"--ray-rate: has no effect: {path} has {source}");
        }
    }

    private protected void ScaleFrom(double meanPower) =>
        Scale =
            meanPower > 0
                ? 1 / Math.Sqrt(meanPower)
                : throw new InvalidInputException(Name, "has no path with a gain above 0");
}
