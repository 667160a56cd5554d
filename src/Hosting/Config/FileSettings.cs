using GhcLink.Channel;
using GhcLink.Tx;

namespace GhcLink.Hosting;

/// <summary>The settings that may name a file.</summary>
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
            return config => WithCodebook(config, builtIn, null);
        }

        BadInput.ThrowIf(
            !text.AsSpan().ContainsAny(@"./\") && (text.Length == 0 || !File.Exists(value.Path)),
            value.Place,
            $"{Wording.Quote(text)} is unknown; use {string.Join(", ", Codebooks.Names)}, or a JSON file"
        );
        string path = value.Path;
        Codebook codebook = files.Codebook(path);
        return config => WithCodebook(config, path, codebook) with { Inputs = [.. config.Inputs, path] };
    }

    public static Func<RunConfig, RunConfig> ParseProfile(SettingValue value, NamedFiles files, Action<string> warn)
    {
        (string text, string? hertz) = NamedDoppler.Split(value.Text.Trim());
        NamedModel? standard = NamedModel.Find(text);
        bool isFile = standard is null && !text.Equals(DelayProfile.Flat.Name, StringComparison.OrdinalIgnoreCase);
        BadInput.ThrowIf(
            isFile && !text.AsSpan().ContainsAny(@"./\") && (text.Length == 0 || !File.Exists(value.Path)),
            value.Place,
            $"{Wording.Quote(text)} is unknown; use flat, {NamedModel.Names}, or a CSV file"
        );
        string? source = isFile ? value.Path : standard?.Table.Name;
        Func<RunConfig, RunConfig>? setDoppler = hertz is null
            ? null
            : SettingTable.All.First(each => each.Name == "doppler-hz").Parse(value with { Text = hertz }, files, warn);
        return config =>
        {
            NamedModel? model = isFile ? NamedModel.Of(files.Profile(value.Path, warn)) : standard;
            UnscaledProfile? paths = model is null ? null : new(model.Table.SpreadProblem, model.Create);
            config = config with
            {
                Link = (config.Link.ProfileChoice with { Source = source, Table = paths }).ApplyTo(config.Link),
                Inputs = isFile ? [.. config.Inputs, value.Path] : config.Inputs,
            };

            // Without a waveform the rate is not yet known, and the rules will refuse the profile.
            return setDoppler is not null && config.Link.IsOfdm ? setDoppler(config) : config;
        };
    }

    public static Func<RunConfig, RunConfig> ParseRays(SettingValue value, NamedFiles files, Action<string> warn) =>
        config =>
        {
            SettingRules.CheckEach(GeometrySettings.All, config.Link);
            ChannelSettings channel = config.Link.ChannelGroup;
            RayFile rays = files.Rays(value.Path, channel.CarrierHz, channel.ProfileChoice.RayRate, warn);
            channel = channel with
            {
                Model = rays,
                ProfileChoice = channel.ProfileChoice with { Rays = value.Path },
                ChannelTraceHash = rays.Hash,
            };
            return config with
            {
                Link = config.Link with { ChannelGroup = channel },
                Inputs = [.. config.Inputs, value.Path],
            };
        };

    public static Func<RunConfig, RunConfig> ParseTrace(SettingValue value, NamedFiles files, Action<string> warn) =>
        config =>
        {
            SettingRules.Refuse(
                nameof(LinkSettings.Antennas),
                BadInput.RangeProblem(config.Link.Antennas, 1, Require.MaxAntennas)
            );
            ChannelTrace trace = files.Trace(value.Path, config.Link.Antennas, warn);
            ChannelSettings channel = config.Link.ChannelGroup with
            {
                CustomFading = trace.CreateModel,
                ChannelTrace = value.Path,
                ChannelTraceHash = trace.Hash,
            };
            return config with
            {
                Link = config.Link with { ChannelGroup = channel },
                Inputs = [.. config.Inputs, .. trace.Files],
            };
        };

    private static RunConfig WithCodebook(RunConfig config, string name, Codebook? fromFile) =>
        config with
        {
            Link = config.Link with
            {
                FeedbackGroup = config.Link.FeedbackGroup with { CodebookIsFromFile = fromFile is not null },
                Codebook = name,
                CustomCodebook = fromFile,
                Antennas = fromFile?.Antennas ?? config.Link.Antennas,
            },
        };
}
