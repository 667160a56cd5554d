using System.Text.RegularExpressions;

namespace GhcLink.IO;

/// <summary>The names of sample formats: as raw files' extensions have them, and as SigMF does.</summary>
internal static partial class SampleFormats
{
    public const string Common = "cf32, cf64, cs16, cs32, cs8, cu8";

    /// <summary>Whether a format option names the WAV container and not a sample format.</summary>
    public static bool IsWav(string? format) => format?.Trim().ToLowerInvariant() == "wav" || IsAudio(format);

    /// <summary>Whether it names WAV in which each channel is a real stream, and not half of a complex one.</summary>
    public static bool IsAudio(string? format) => format?.Trim().ToLowerInvariant() == "audio";

    /// <summary>Null if the extension says nothing, as .bin, .iq and .raw do not.</summary>
    public static NumberType? OfExtension(string path) =>
        Path.GetExtension(path).ToLowerInvariant() switch
        {
            // Universal Radio Hacker counts the bits of I and Q together.
            ".cfile" or ".complex" or ".fc32" => Parse("cf32"),
            ".complex32s" => Parse("cs16"),
            ".complex16s" => Parse("cs8"),
            ".complex16u" => Parse("cu8"),
            ['.', .. string name] => TryParse(name),
            _ => null,
        };

    /// <exception cref="FormatException">The name is unknown.</exception>
    public static NumberType Parse(string name) =>
        TryParse(name)
        ?? throw new FormatException($"{Wording.Quote(name)} is not a sample format; use {Common}");

    /// <summary>SigMF's grammar, in which a number of several bytes must state its byte order.</summary>
    public static NumberType ParseDatatype(string name) =>
        Parse(name) is var type && (type.Bytes == 1 || name.Contains('_'))
            ? type
            : throw new FormatException(
                $"{Wording.Quote(name)} does not give the byte order; it should end in _le or _be"
            );

    private static NumberType? TryParse(string name) =>
        Pattern().Match(name.Trim().ToLowerInvariant()) is { Success: true } match
            ? new NumberType(
                match.Groups[1].Value[0] switch
                {
                    'f' => NumberKind.Float,
                    'u' => NumberKind.Unsigned,
                    _ => NumberKind.Signed,
                },
                int.Parse(match.Groups[1].ValueSpan[1..], null) / 8,
                BigEndian: match.Groups[2].Value == "_be" && !match.Groups[1].Value.EndsWith('8')
            )
            {
                IsReal = match.Value[0] == 'r',
            }
            : null;

    [GeneratedRegex(@"^[cr](f32|f64|[isu]32|[isu]16|[isu]8)(_le|_be)?\z")]
    private static partial Regex Pattern();
}
