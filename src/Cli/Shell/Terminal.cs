using System.Text;

namespace GhcLink.Cli;

/// <summary>Data goes to standard output, and everything meant for a person to standard error.</summary>
internal static class Terminal
{
    private static volatile bool hasStatus;

    /// <summary>A view that redraws in place, and would draw over any other line.</summary>
    public static LiveRegion? View { get; set; }

    public static Messages Messages { get; } = new(Say, Warn);

    public static bool IsInteractive =>
        !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb";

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

    public static void Say(string line)
    {
        if (View is LiveRegion view)
        {
            view.WriteAbove(line);
        }
        else
        {
            Write((hasStatus ? "\r\e[K" : "") + line + Environment.NewLine);
        }
    }

    public static void CloseView()
    {
        LiveRegion? view = View;
        View = null;
        view?.Dispose();
    }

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

    public static void Warn(string message) => Say($"warning: {Wording.Printable(message)}");

    /// <summary>A message that cannot be shown must not end a run.</summary>
    public static void Write(string text)
    {
        try
        {
            Console.Error.Write(text);
        }
        catch (IOException) { }
    }
}
