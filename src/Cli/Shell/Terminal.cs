using System.Text;
using GhcLink.IO;
using Spectre.Console;

namespace GhcLink.Cli;

/// <summary>Data goes to standard output, and everything meant for a person to standard error.</summary>
internal static class Terminal
{
    private static volatile bool hasStatus;

    /// <summary>The console of a view that redraws in place, and would draw over any other line.</summary>
    public static IAnsiConsole? View { get; set; }

    public static bool IsInteractive =>
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

    public static IAnsiConsole CreateConsole() =>
        AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(Console.Error),
                Ansi = AnsiSupport.Yes,
                Interactive = InteractionSupport.Yes,
            }
        );

    public static void Print(string text)
    {
        using Stream output = StandardStreams.OpenOutput();
        output.Write(Encoding.UTF8.GetBytes(text));
    }

    /// <summary>A command's result in words: on standard output, unless that already carries its data.</summary>
    public static void Report(string text, bool outputIsTaken)
    {
        if (outputIsTaken)
        {
            Say(text.TrimEnd());
        }
        else
        {
            Print(text);
        }
    }

    public static void Say(string line) => Write((hasStatus ? "\r\e[K" : "") + line + Environment.NewLine);

    /// <summary>On a terminal, a line that the next one replaces, and that null erases.</summary>
    public static void Status(string? line)
    {
        if (IsInteractive && (hasStatus || line is not null))
        {
            // Without wrapping, a narrow window cuts the line where it would otherwise scroll.
            hasStatus = line is not null;
            Write($"\r\e[K\e[?7l{line}\e[?7h");
        }
        else if (line is not null)
        {
            Say(line);
        }
    }

    public static void Warn(string message)
    {
        string line = $"warning: {Wording.Printable(message)}";
        if (View is not IAnsiConsole view)
        {
            Say(line);
            return;
        }

        try
        {
            // This lands on the top of the view, which is erased and drawn again below it.
            view.Write(new ControlCode($"\e[J{line}\r\n"));
        }
        catch (IOException) { }
    }

    /// <summary>Lines of a label and a value, with the values in one column.</summary>
    public static string Table(IEnumerable<(string Label, string Value)> rows)
    {
        var all = rows.ToList();
        int width = all.Max(row => row.Label.Length) + 2;
        return string.Concat(all.Select(row => $"{row.Label.PadRight(width)}{row.Value}\n"));
    }

    /// <summary>A message that cannot be shown must not end a run.</summary>
    private static void Write(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (IOException) { }
    }
}
