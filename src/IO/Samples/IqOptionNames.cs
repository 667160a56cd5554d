namespace GhcLink.IO;

/// <summary>
/// What errors call the choices that go with a recording: the tool's flags, or the library's parameters.
/// </summary>
internal sealed record IqOptionNames(string InputFormat, string OutputFormat, string SampleRate)
{
    public static readonly IqOptionNames Flags = new("--format", "--output-format", "--sample-rate"),
        Parameters = new("format", "format", "sampleRate");

    /// <summary>Reads a format's name. Null for none, and for wav, which names the container.</summary>
    public NumberType? ParseFormat(string? format, bool forInput)
    {
        try
        {
            return format is null || SampleFormats.IsWav(format) ? null : SampleFormats.Parse(format);
        }
        catch (FormatException error)
        {
            throw forInput
                ? InvalidInputException.InSetting(InputFormat, Flags.InputFormat, error.Message)
                : InvalidInputException.InSetting(OutputFormat, Flags.OutputFormat, error.Message);
        }
    }
}
