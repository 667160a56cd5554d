namespace GhcLink.Hosting;

/// <summary>The file that a run's payload came from.</summary>
/// <param name="Path">Its full path, or a dash for a pipe, which cannot be read again.</param>
/// <param name="IsAudio">Whether the payload is the samples of a WAV file.</param>
internal sealed record PayloadFile(string Path, bool IsAudio);

/// <summary>
/// What is stored beside a metrics file, so that its rows stay plain and its frames can be made again.
/// </summary>
/// <param name="Version">Covers this file, the fields of the rows, and how a frame follows from its seed.</param>
/// <param name="Config">The run's settings and changes.</param>
/// <param name="Payload">Null for random data.</param>
internal sealed record RunRecord(int Version, ConfigFile Config, PayloadFile? Payload)
{
    public static string PathBeside(string metricsPath) => metricsPath + ".run.json";

    /// <summary>The user did not name this file, so even when forced it replaces only an earlier record.</summary>
    public static bool MayReplace(string path)
    {
        try
        {
            return new FileInfo(OutputGuard.Resolve(path)) is not { Exists: true, Length: > 0 }
                || JsonFile.Find(JsonFile.Read(path), "ghclink") is not null;
        }
        catch (InvalidInputException)
        {
            return false;
        }
    }

    public static void Write(string path, RunConfig config, PayloadFile? payload)
    {
        var json = new JsonObject
        {
            ["version"] = OldestVersionFor(config),
            ["ghclink"] = ProductVersion.Text,
            ["config"] = ConfigFile.ToJson(config),
        };
        if (payload is not null)
        {
            json[payload.IsAudio ? "audio-in" : "input"] = payload.Path;
        }

        AtomicFile.Write(path, JsonFile.Format(json));
    }

    public static RunRecord Read(string path)
    {
        JsonElement root = JsonFile.Read(path);
        int version = JsonFile.CheckVersion(root, path, LinkSettings.NewestModel);
        Dictionary<string, JsonElement> members = JsonFile.Members(
            root,
            path,
            ["version", "ghclink", "config", "input", "audio-in"]
        );
        BadInput.ThrowIf(!members.ContainsKey("config"), path, "has no 'config'");
        PayloadFile? Source(string key) =>
            members.TryGetValue(key, out JsonElement element) && JsonFile.Text(element, $"{path}: {key}") is string text
                ? new(
                    text == OutputGuard.Standard
                        ? text
                        : new SettingValue(text, $"{path}: {key}", Path.GetDirectoryName(path)).Path,
                    key == "audio-in"
                )
                : null;
        return new RunRecord(version, ConfigFile.From(root, path), Source("input") ?? Source("audio-in"));
    }

    /// <summary>The oldest that makes the same frames, so that earlier releases can still replay most runs.</summary>
    private static int OldestVersionFor(RunConfig config) =>
        config.Link is { Mcs: LinkSettings.AutoMcs } or { IsOfdm: true, Csi: CsiMode.Pilots }
        || config.Changes.Any(change => change.Values.ContainsKey("mcs"))
            ? 2
            : 1;
}
