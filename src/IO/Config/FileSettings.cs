using GhcLink.Pipeline;
using GhcLink.Tx;

namespace GhcLink.IO;

/// <summary>The two settings that may name a file.</summary>
internal static class FileSettings
{
    public static Func<RunConfig, RunConfig> ParseCodebook(SettingValue value)
    {
        string text = value.Text.Trim();
        if (
            Codebooks.Names.FirstOrDefault(name => name.Equals(text, StringComparison.OrdinalIgnoreCase))
            is string builtIn
        )
        {
            return config => config with { Link = config.Link with { Codebook = builtIn, CustomCodebook = null } };
        }

        BadInput.ThrowIf(
            !text.AsSpan().ContainsAny(@"./\") && (text.Length == 0 || !File.Exists(value.Path)),
            value.Place,
            $"{Wording.Quote(text)} is unknown; use {string.Join(", ", Codebooks.Names)}, or a JSON file"
        );
        Codebook codebook = CodebookFile.Read(value.Path);
        return config =>
            config with
            {
                Link = config.Link with
                {
                    Codebook = value.Path,
                    CustomCodebook = codebook,
                    Antennas = codebook.Antennas,
                },
                Inputs = [.. config.Inputs, value.Path],
            };
    }

    public static Func<RunConfig, RunConfig> ParseTrace(SettingValue value, Action<string> warn)
    {
        // A sweep applies this once for each point, and checking a trace reads all of it.
        Dictionary<int, ChannelTrace> byAntennas = [];
        return config =>
        {
            int antennas = config.Link.Antennas;
            SettingTable.Of(nameof(LinkSettings.Antennas)).Check(config);
            ChannelTrace trace =
                byAntennas.GetValueOrDefault(antennas)
                ?? (byAntennas[antennas] = ChannelTrace.Open(value.Path, antennas, warn));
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
}
