using GhcLink.Channel;

namespace GhcLink.Hosting;

/// <summary>
/// The codebooks, profiles, traces and rays that one command has read, by full path. However often a file is named, it
/// is read and warned about once, and all who name it share what it held then.
/// </summary>
internal sealed class NamedFiles
{
    private readonly Dictionary<string, Codebook> codebooks = [];
    private readonly Dictionary<string, ProfileTable> profiles = [];
    private readonly Dictionary<string, ChannelTrace> traces = [];
    private readonly Dictionary<(string Path, int Antennas), ChannelTrace> tracesByAntennas = [];
    private readonly Dictionary<(string Path, double? CarrierHz, double? Rate), RayFile> rays = [];
    private readonly HashSet<string> warnings = [];

    public Codebook Codebook(string path) =>
        codebooks.GetValueOrDefault(path) ?? (codebooks[path] = CodebookFile.Read(path));

    public ProfileTable Profile(string path, Action<string> warn) =>
        profiles.GetValueOrDefault(path) ?? (profiles[path] = ProfileFile.Read(path, warn));

    public ChannelTrace Trace(string path, int antennas, Action<string> warn) =>
        tracesByAntennas.GetValueOrDefault((path, antennas))
        ?? (
            tracesByAntennas[(path, antennas)] = traces[path] =
                ChannelTrace.Open(path, antennas, Once(warn), traces.GetValueOrDefault(path))
        );

    public RayFile Rays(string path, double? carrierHz, double? rate, Action<string> warn) =>
        rays.GetValueOrDefault((path, carrierHz, rate))
        ?? (rays[(path, carrierHz, rate)] = RayFile.Open(path, carrierHz, rate, Once(warn)));

    private Action<string> Once(Action<string> warn) =>
        message => (warnings.Add(message) ? warn : null)?.Invoke(message);
}
