namespace GhcLink.Hosting;

/// <summary>
/// The files that a run is asked to read and write, not yet checked. <c>OtherInputs</c> are files already read, such as
/// the config, which no output may replace. <c>PrintsJson</c> says that the summary goes to standard output as JSON.
/// </summary>
internal sealed record RunPaths(
    string? Metrics,
    bool WithChannel,
    string? Input,
    string? Output,
    string? AudioIn,
    string? AudioOut,
    string[] Taps,
    string?[] OtherInputs,
    bool PrintsJson,
    bool Force
);
