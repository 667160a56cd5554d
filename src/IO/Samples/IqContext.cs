namespace GhcLink.IO;

/// <summary>What the sources and targets of one command share.</summary>
/// <param name="Warn">Told of damage and losses, from any thread.</param>
/// <param name="Stop">Ends the inputs, and limits how long an output waits for its reader.</param>
internal sealed record IqContext(Action<string> Warn, CancellationToken Stop = default)
{
    public IqOptionNames Names { get; init; } = IqOptionNames.Flags;

    public Losses Losses { get; init; } = new();

    public static IqContext ForLibrary(Action<string>? warn) =>
        new(warn ?? (_ => { })) { Names = IqOptionNames.Parameters };
}
