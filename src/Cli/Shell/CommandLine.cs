namespace GhcLink.Cli;

/// <summary>Small additions to the parser: names in any case, and errors of one line.</summary>
internal static class CommandLine
{
    private static Dictionary<string, string> OtherToolsNames =>
        new()
        {
            ["--modulation"] = "--qam",
            ["--mod"] = "--qam",
            ["--tx-antennas"] = "--antennas",
            ["--precoder"] = "--codebook",
            ["--cfo"] = "--carrier-offset",
            ["--esn0"] = "--snr",
            ["--time"] = "--duration",
            ["--overwrite"] = "--force",
        };

    public static Option<string> Text(string name, string valueName, string help) =>
        new(name) { Description = help, HelpName = valueName };

    public static Option<bool> Switch(string name, string help) =>
        new(name) { Description = help, Arity = ArgumentArity.Zero };

    public static Option<string[]> Sources(int most) => IqPlaces("--input", "source", most);

    public static Option<string[]> Targets(int most) => IqPlaces("--output", "target", most);

    public static Option<string> InputFormat() =>
        Text(
            "--format",
            "name",
            $"The input's format where its name does not say: {SampleFormats.Common}, wav; real: rf32, rs16, audio"
        );

    public static Option<string> SampleLimit() =>
        Text("--samples", "n", "End after this many samples [at the end of the input]");

    public static Option<bool> JsonSummary() => Switch("--json", "Print the summary as one JSON object");

    public static Option<bool> Force() => Switch("--force", "Overwrite existing output files");

    public static void AddAll(this Command command, params IEnumerable<Option> options)
    {
        foreach (Option option in options)
        {
            command.Options.Add(option);
        }
    }

    /// <summary>An option's value through <paramref name="parse"/>, or null if it was not given.</summary>
    public static T? Get<T>(this ParseResult parsed, Option<string> option, Func<string, T> parse)
        where T : struct => parsed.GetValue(option) is string text ? Quantity.At(option.Name, text, parse) : null;

    public static string Need(this ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) ?? throw new InvalidInputException(option.Name, $"is required: {option.Description}");

    public static string[] Need(this ParseResult parsed, Option<string[]> option) =>
        parsed.GetValue(option) is [_, ..] given
            ? given
            : throw new InvalidInputException(option.Name, $"is required: {option.Description}");

    public static void RequireSvg(string option, string path) =>
        BadInput.ThrowIf(
            Path.GetExtension(path).ToLowerInvariant() is not ("" or ".svg"),
            option,
            $"plots are SVG, so {Wording.Quote(path)} would be misnamed; end it in .svg"
        );

    /// <summary>
    /// Lowers the case of the command and of known flags, and refuses an unknown flag before it passes for a file name.
    /// </summary>
    public static string[] Normalize(string[] args, Command parent)
    {
        switch (args.FirstOrDefault()?.ToLowerInvariant())
        {
            case null:
                return ["--help"];
            case "help":
                return args.Length == 1 ? ["--help"] : [.. Normalize(args[1..], parent), "--help"];
            case "version" when parent is RootCommand:
                return ["--version"];
        }

        Command? command = parent.Subcommands.FirstOrDefault(each =>
            each.Name.Equals(args[0], StringComparison.OrdinalIgnoreCase)
        );
        if (command is null)
        {
            return args[0].StartsWith('-') || args[0].StartsWith('[')
                ? args
                : throw new InvalidInputException(
                    Wording.Quote(args[0]),
                    $"unknown command; {Wording.Suggest(args[0], parent.Subcommands.Select(each => each.Name))}"
                );
        }

        if (command.Subcommands.Count > 0 && args.Length > 1)
        {
            return [command.Name, .. Normalize(args[1..], command)];
        }

        if (args is [_, "help"] && command.Arguments.Count == 0)
        {
            return [command.Name, "--help"];
        }

        string[] flags = [.. command.Options.Select(option => option.Name), "--help"];
        string Flag(string arg)
        {
            string name = arg.Split('=')[0],
                lower = name.ToLowerInvariant(),
                hint = Wording.Suggest(
                    OtherToolsNames.GetValueOrDefault(lower) is string ours && flags.Contains(ours) ? ours : name,
                    flags
                );
            return flags.Contains(lower)
                ? lower + arg[name.Length..]
                : throw new InvalidInputException(
                    Wording.Printable(name),
                    $"unknown option; {(hint.EndsWith('?') ? hint : SeeHelp(command))}"
                );
        }

        int end = args.IndexOf("--") is >= 0 and int dashes ? dashes : args.Length;
        return
        [
            command.Name,
            .. args[1..end].Select(arg => arg.StartsWith("--", StringComparison.Ordinal) ? Flag(arg) : arg),
            .. args[end..],
        ];
    }

    public static string FullName(Command command) =>
        command.Parents.FirstOrDefault() is Command parent ? $"{FullName(parent)} {command.Name}" : "ghclink";

    public static void ThrowIfWrong(ParseResult parsed)
    {
        if (parsed.Errors is [var first, ..])
        {
            throw new InvalidInputException(
                "command line",
                $"{first.Message.TrimEnd('.')}; {SeeHelp(parsed.CommandResult.Command)}"
            );
        }
    }

    private static Option<string[]> IqPlaces(string name, string valueName, int most) =>
        new(name)
        {
            Description = $"SigMF, WAV, a raw file, - or ZeroMQ; repeat it for up to {most} antennas",
            HelpName = valueName,
        };

    private static string SeeHelp(Command command) => $"see {FullName(command)} --help";
}
