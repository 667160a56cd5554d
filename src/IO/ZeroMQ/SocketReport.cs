using System.Collections.Concurrent;

namespace GhcLink.IO;

/// <summary>Counts one socket's losses and warns of each cause once. Any thread may use it.</summary>
internal sealed class SocketReport(ZeroMQAddress address, IqContext context)
{
    /// <summary>How long a silence lasts before it is worth a note.</summary>
    public static readonly TimeSpan WarningDelay = TimeSpan.FromSeconds(3);

    private readonly ConcurrentDictionary<string, bool> warned = new();

    /// <summary>A text that can vary needs a <paramref name="cause"/> that cannot.</summary>
    public void Warn(string text, string? cause = null)
    {
        if (warned.TryAdd(cause ?? text, true))
        {
            context.Warn($"{address.Endpoint}: {text}");
        }
    }

    public void Lost(long samples, string text, string? cause = null)
    {
        if (samples > 0)
        {
            context.Losses.Add(samples);
            Warn(text, cause);
        }
    }

    public void MaybeLost(string text, string? cause = null)
    {
        context.Losses.AddUncounted();
        Warn(text, cause);
    }

    /// <summary>Warns if the condition holds after a few seconds, unless the result is disposed of first.</summary>
    public IDisposable WarnLaterIf(Func<bool> condition, string text) =>
        new Timer(
            _ =>
            {
                if (condition())
                {
                    Warn(text);
                }
            },
            null,
            WarningDelay,
            Timeout.InfiniteTimeSpan
        );
}
