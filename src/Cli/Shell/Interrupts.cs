using System.Runtime.InteropServices;

namespace GhcLink.Cli;

/// <summary>
/// Turns Ctrl-C and SIGTERM into a request to stop. If stopping hangs, as on a pipe that nobody reads, the process ends
/// after a few seconds or at a second signal.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>
    /// A terminal and a parent such as <c>dotnet run</c> or <c>timeout</c> may each pass on the same signal.
    /// </summary>
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource stop = new();
    private readonly PosixSignalRegistration[] registrations;
    private readonly Timer deadline = new(_ => GiveUp());
    private readonly Lock gate = new();
    private long? firstAt;

    public Interrupts() =>
        registrations = [
            .. ((PosixSignal[])[PosixSignal.SIGINT, PosixSignal.SIGTERM]).Select(signal =>
                PosixSignalRegistration.Create(signal, Handle)
            ),
        ];

    public CancellationToken Token => stop.Token;

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        deadline.Dispose();
    }

    private static void GiveUp()
    {
        Terminal.Say(
            $"{(Terminal.IsInteractive ? "\e[?25h" : "")}ghclink: stopped without draining: an input or output is blocked"
        );
        Environment.Exit(ExitCode.Failed);
    }

    private void Handle(PosixSignalContext context)
    {
        context.Cancel = true;
        lock (gate)
        {
            if (firstAt is null)
            {
                firstAt = TimeProvider.System.GetTimestamp();
                deadline.Change(Patience, Timeout.InfiniteTimeSpan);
                _ = stop.CancelAsync();
            }
            else if (TimeProvider.System.GetElapsedTime(firstAt.Value) > Echo)
            {
                GiveUp();
            }
        }
    }
}
