using Spectre.Console;
using Spectre.Console.Rendering;

namespace GhcLink.Cli;

/// <summary>
/// Lines on standard error that are redrawn in place. The terminal itself remembers where they start, and the cursor
/// waits there, so the echo of Enter or Ctrl-C cannot shift them.
/// </summary>
internal sealed class LiveRegion : IDisposable
{
    private const string Remember = "\e7",
        Return = "\e8",
        EraseBelow = "\e[J";

    private readonly Lock gate = new();
    private (int Width, int Height)? window;
    private string[] lines = [];
    private bool isClosed;

    public LiveRegion() => Terminal.Write($"\e[?25l\r{Remember}");

    /// <summary>The window's size, or a usual one if it is not known.</summary>
    public static (int Width, int Height) Window
    {
        get
        {
            var output = new AnsiConsoleOutput(Console.Error);
            return (output.Width, output.Height);
        }
    }

    public void Draw(IRenderable content)
    {
        (int width, int height) = Window;
        using var text = new StringWriter();
        IAnsiConsole console = AnsiConsole.Create(new() { Out = new AnsiConsoleOutput(text), Ansi = AnsiSupport.Yes });
        console.Profile.Width = width - 1;
        console.Profile.Capabilities.Unicode = true;
        console.Write(content);
        lock (gate)
        {
            // A terminal moves its lines about when it is resized, and the remembered place with them or not.
            string start = (window ?? (width, height)) == (width, height) ? Return : $"\e[H{EraseBelow}";
            window = (width, height);
            lines = [.. text.ToString().TrimEnd().Split(text.NewLine).Take(height - 1)];
            Redraw(start);
        }
    }

    /// <summary>Writes a line that stays, and moves the region below it.</summary>
    public void WriteAbove(string line)
    {
        lock (gate)
        {
            Redraw($"{Return}{EraseBelow}{line}\r\n");
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            Terminal.Write(isClosed ? "" : $"{Return}{EraseBelow}\e[?25h");
            isClosed = true;
        }
    }

    /// <summary>Any scrolling is done first, since the remembered place does not scroll with the text.</summary>
    private void Redraw(string start)
    {
        string room = lines.Length < 2 ? "" : $"{new string('\n', lines.Length - 1)}\e[{lines.Length - 1}A";
        Terminal.Write(
            isClosed ? "" : $"{start}{room}\r{Remember}{string.Join("\e[K\r\n", lines)}{EraseBelow}{Return}"
        );
    }
}
