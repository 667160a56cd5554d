using GhcLink.Pipeline;
using GhcLink.Tx;

namespace GhcLink.IO;

/// <summary>The two settings that may name a file.</summary>
internal static class FileSettings
{
    public static Func<RunConfig, RunConfig> ParseCodebook(SettingValue value, NamedFiles files)
    {
        string text = value.Text.Trim();
        if (
            Codebooks.Names.FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase))
            is string builtIn
        )
        {
            return config =>
                config with
                {
                    Link = config.Link with { Codebook = builtIn, CustomCodebook = null, CodebookIsFromFile = false },
                };
        }

        BadInput.ThrowIf(
            !text.AsSpan().ContainsAny(@"./\") && (text.Length == 0 || !File.Exists(value.Path)),
            value.Place,
            $"{Wording.Quote(text)} is unknown; use {string.Join(", ", Codebooks.Names)}, or a JSON file"
        );
        string path = value.Path;
        Codebook codebook = files.Codebook(path);
        return config =>
            config with
            {
                Link = config.Link with
                {
                    Codebook = path,
                    CustomCodebook = codebook,
                    CodebookIsFromFile = true,
                    Antennas = codebook.Antennas,
                },
                Inputs = [.. config.Inputs, path],
            };
    }

    public static Func<RunConfig, RunConfig> ParseTrace(SettingValue value, NamedFiles files, Action<string> warn) =>
        config =>
        {
            SettingTable.Of(nameof(LinkSettings.Antennas)).Check(config);
            ChannelTrace trace = files.Trace(value.Path, config.Link.Antennas, warn);
            return config with
            {
                Link = config.Link with
                {
                    CustomFading = trace.CreateModel,
                    ChannelTrace = value.Path,
                    ChannelTraceHash = trace.Hash,
                },
                Inputs = [.. config.Inputs, value.Path],
            };
        };
}
