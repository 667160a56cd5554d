using System.CommandLine.Invocation;
using System.Text;

namespace GhcLink.Cli;

/// <summary>A command's help: what it does, its options under headings, and an example.</summary>
internal sealed class HelpPage : SynchronousCommandLineAction
{
    private const int MostWithoutHeadings = 16,
        WidestLabel = 30;

    public override bool ClearsParseErrors => true;

    public override int Invoke(ParseResult parseResult)
    {
        int width = Console.IsOutputRedirected ? 120 : Math.Clamp(Console.WindowWidth - 1, 60, 140);
        Terminal.Print(Text(parseResult.CommandResult.Command, width));
        return ExitCode.Done;
    }

    public static string Text(Command command, int width)
    {
        string name = CommandLine.FullName(command);
        List<(string Heading, string Label, string? Help)> rows =
        [
            .. command.Subcommands.Select(each => ("Commands", each.Name, each.Description?.Split(". ")[0])),
            .. command.Arguments.Select(each => ("Arguments", $"<{each.Name}>", each.Description)),
            .. from option in command.Options
            let topic = option is SettingFlag flag && command.Options.Count > MostWithoutHeadings ? flag.Topic : -1
            orderby topic
            select (topic < 0 ? "Options" : SettingFlag.Topics[topic].Heading, Label(option), option.Description),
        ];
        int column = 4 + Math.Min(WidestLabel, rows.Max(row => row.Label.Length));
        var text = new StringBuilder()
            .Append(Wrap("", command.Description, 0, width))
            .Append("\nUsage: ")
            .AppendJoin(' ', [name, .. command.Arguments.Select(each => $"<{each.Name}>")])
            .Append(command.Subcommands.Count > 0 ? " <command> [options]\n" : " [options]\n");
        foreach (var section in rows.GroupBy(row => row.Heading, row => Wrap($"  {row.Label}", row.Help, column, width)))
        {
            text.Append('\n').Append(section.Key).Append(":\n").AppendJoin("", section);
        }

        return text.Append("\nExample:\n").AppendJoin("", HelpExamples.Of(name).Select(line => $"  {line}\n")).ToString();
    }

    private static string Label(Option option) =>
        option.HelpName is null ? option.Name
        : option.Arity.MinimumNumberOfValues == 0 && option is not Option<string[]> ? $"{option.Name} [<{option.HelpName}>]"
        : $"{option.Name} <{option.HelpName}>";

    private static string Wrap(string label, string? words, int column, int width)
    {
        List<string> lines = [label];
        foreach (string word in (words ?? "").Split(' '))
        {
            bool isFirst = lines is [var only] && only == label;
            if (isFirst ? label.Length > Math.Max(0, column - 2) : lines[^1].Length + word.Length >= width)
            {
                lines.Add("");
            }

            lines[^1] = (lines[^1].Length > column ? $"{lines[^1]} " : lines[^1].PadRight(column)) + word;
        }

        return string.Concat(lines.Select(line => $"{line}\n"));
    }
}
