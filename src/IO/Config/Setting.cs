using System.Text.Json.Nodes;

namespace GhcLink.IO;

[Flags]
internal enum SettingUse
{
    /// <summary>Decides what frames hold.</summary>
    Link = 1,

    /// <summary>Decides which frames run, and how fast.</summary>
    Run = 2,

    /// <summary>May change while the link runs.</summary>
    Live = 4,
}

/// <summary>Reads a value once, with any file that it names, and gives the edit that it stands for.</summary>
internal delegate Func<RunConfig, RunConfig> SettingParser(SettingValue value, Action<string> warn);

/// <summary>One name, which is both a flag and a key in config and scenario files.</summary>
/// <param name="Name">The name, without dashes in front.</param>
/// <param name="Use">Where it may be given.</param>
/// <param name="Help">One line for the tool's help.</param>
/// <param name="Parse">Reads it.</param>
/// <param name="Format">Its value in a stored config; null, or giving null, if it is left out.</param>
internal sealed record Setting(
    string Name,
    SettingUse Use,
    string Help,
    SettingParser Parse,
    Func<RunConfig, JsonNode?>? Format
);
