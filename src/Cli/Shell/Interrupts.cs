using System.Runtime.InteropServices;

namespace GhcLink.Cli;

/// <summary>
/// What Ctrl-C and SIGTERM do to a command. While it only loads there is nothing to save, so they end the process at
/// once, whatever it is waiting for. From <see cref="BeginOutput"/> on they ask it to stop; if that hangs, as on a pipe
/// that nobody reads, the process ends after a few seconds or at a second signal.
/// </summary>
internal sealed class Interrupts : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    /// <summary>
    /// A terminal and a parent such as <c>dotnet run</c> or <c>timeout</c> may each pass on the same signal.
    /// </summary>
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(500);

    private static readonly Lock Gate = new();
    private static readonly List<PosixSignalRegistration> Registrations = [];
    private static Interrupts? writing;
    private static volatile int earlyExitCode = ExitCode.Done;

    private readonly CancellationTokenSource stop = new();
    private readonly Timer deadline = new(_ => GiveUp());
    private long? firstAt;
    private bool disposed;

    /// <param name="codeWhileLoading">The exit code for a signal that comes before any output.</param>
    public Interrupts(int codeWhileLoading) => earlyExitCode = codeWhileLoading;

    public CancellationToken Token => stop.Token;

    /// <summary>Takes the signals for the rest of the process's life.</summary>
    public static void Listen()
    {
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle));
        Registrations.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle));
    }

    /// <summary>Every command calls this just before it first creates, empties or writes an output.</summary>
    public void BeginOutput()
    {
        lock (Gate)
        {
            writing = this;
        }
    }

    /// <summary>Asks to stop as a first signal does. Asking again changes nothing.</summary>
    public void Stop()
    {
        lock (Gate)
        {
            if (firstAt is null && !disposed)
            {
                AskToStop();
            }
        }
    }

    public void Dispose()
    {
        lock (Gate)
        {
            disposed = true;
            deadline.Dispose();
        }
    }

    private static void Handle(PosixSignalContext context)
    {
        context.Cancel = true;

        // The process ends with the lock held, so that no output can begin meanwhile.
        lock (Gate)
        {
            if (writing is null)
            {
                Exit("stopped; nothing was written", earlyExitCode);
            }
            else if (!writing.disposed)
            {
                writing.AskToStop();
            }
        }
    }

    private static void GiveUp() =>
        Exit("ghclink: stopped without draining: an input or output is blocked", ExitCode.Failed);

    /// <summary>A progress line or a view may be on the screen.</summary>
    private static void Exit(string line, int code)
    {
        Terminal.CloseView();
        Terminal.Say($"{(Terminal.IsInteractive ? "\r\e[K" : "")}{line}");
        Environment.Exit(code);
    }

    private void AskToStop()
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
