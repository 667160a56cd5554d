namespace GhcLink.Cli;

/// <summary><c>--rate</c> for a command that reads or writes samples.</summary>
internal sealed class PaceFlag(string side)
{
    public Option<string> Option { get; } =
        Text(
            "--rate",
            "hz|real|max",
            $"Pace the {side} at so many samples per second, or at its sample rate [max]"
        );

    /// <summary>The value in lower case, and as a number if it is one.</summary>
    public (string Text, double? Hertz) Read(ParseResult parsed)
    {
        string text = parsed.GetValue(Option)?.Trim().ToLowerInvariant() ?? "max";
        double? hertz = text is "max" or "real" ? null : Quantity.At("--rate", text, Quantity.Hertz);
        BadInput.ThrowIfOutside("--rate", hertz ?? 1, 1, 1e12);
        return (text, hertz);
    }

    /// <summary>Samples per second; null for as fast as possible.</summary>
    public double? Rate(ParseResult parsed, double? sampleRate) =>
        Read(parsed) is var (text, hertz) && text == "real" ? sampleRate : hertz;
}
