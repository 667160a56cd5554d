using System.Diagnostics;
using System.Net.Sockets;

namespace GhcLink.Cli;

/// <summary>
/// Sits between the OTLP exporter and the network: adds the headers, retries, and reports the first export that fails.
/// </summary>
internal sealed class OtlpHandler(OtlpSettings settings, Action<string> warn, TimeProvider? time = null)
    : DelegatingHandler(new SocketsHttpHandler { SslOptions = settings.Tls })
{
    /// <summary>OTLP's limit.</summary>
    private const int MaxAnswerBytes = 4 << 20;

    private readonly Lock gate = new();
    private bool reported;
    private long throttledUntil;

    /// <summary>Why the export under way is being tried again.</summary>
    private volatile string? retriedCause;

    /// <summary>Whether a wait that the collector asked for is still on, or ended less than so long ago.</summary>
    public bool WasThrottledWithin(TimeSpan span) =>
        Volatile.Read(ref throttledUntil) is > 0 and long until
        && Environment.TickCount64 < until + span.TotalMilliseconds;

    public string TimedOut(string when) =>
        retriedCause is string cause ? $"{cause}; the retries timed out {when}" : $"timed out {when}";

    public HttpClient CreateClient() => new(this) { Timeout = TimeSpan.FromMilliseconds(settings.TimeoutMilliseconds) };

    public void Report(string cause)
    {
        // The rest of a URL may hold a password or a token.
        string url = settings.Endpoint.GetComponents(
            UriComponents.SchemeAndServer | UriComponents.Path,
            UriFormat.UriEscaped
        );
        lock (gate)
        {
            if (!reported)
            {
                reported = true;
                warn($"{(settings.IsGrpc ? "grpc" : "http/protobuf")} export to {url} failed: {cause}");
            }
        }
    }

    /// <summary>The exporter calls this on a thread of its own.</summary>
    protected override HttpResponseMessage Send(HttpRequestMessage request, CancellationToken cancellationToken) =>
        SendAsync(request, cancellationToken).GetAwaiter().GetResult();

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        foreach ((string name, string value) in settings.Headers)
        {
            request.Headers.Remove(name);
            request.Headers.TryAddWithoutValidation(name, value);
        }

        // The body may have to be sent again.
        await (request.Content?.LoadIntoBufferAsync(cancellationToken) ?? Task.CompletedTask);
        var clock = Stopwatch.StartNew();
        try
        {
            for (int attempt = 1; ; attempt++)
            {
                (HttpResponseMessage? response, TimeSpan wait) = await AttemptAsync(
                    request,
                    attempt,
                    clock,
                    cancellationToken
                );
                if (response is not null)
                {
                    return response;
                }

                await Task.Delay(wait, time ?? TimeProvider.System, cancellationToken);
            }
        }
        catch (Exception error)
        {
            Report(
                cancellationToken.IsCancellationRequested
                    ? TimedOut($"after {clock.Elapsed.TotalSeconds:0.0} s")
                    : Cause(error)
            );
            throw;
        }
        finally
        {
            retriedCause = null;
        }
    }

    /// <summary>The final answer, or else how long to wait before the next attempt.</summary>
    private async Task<(HttpResponseMessage? Response, TimeSpan Wait)> AttemptAsync(
        HttpRequestMessage request,
        int attempt,
        Stopwatch clock,
        CancellationToken cancellationToken
    )
    {
        TimeSpan wait = OtlpRetry.Backoff(attempt);
        bool MayRetry() =>
            attempt < OtlpRetry.MaxAttempts
            && wait <= OtlpRetry.LongestWait
            && (clock.Elapsed + wait).TotalMilliseconds < settings.TimeoutMilliseconds;

        HttpResponseMessage response;
        try
        {
            response = await base.SendAsync(request, cancellationToken);
        }
        catch (HttpRequestException error) when (OtlpRetry.IsTransient(error) && MayRetry())
        {
            retriedCause = Cause(error);
            return (null, wait);
        }

        await response.Content.LoadIntoBufferAsync(MaxAnswerBytes, cancellationToken);
        byte[] body = await response.Content.ReadAsByteArrayAsync(cancellationToken);
        if (OtlpAnswer.Refusal(response, body, settings.IsGrpc) is not (string cause, var remark))
        {
            return (response, default);
        }

        cause += Detail(remark);
        bool isTransient = OtlpRetry.IsTransient(response, out TimeSpan? asked),
            isThrottled = isTransient && asked > wait;
        wait = isThrottled ? asked!.Value : wait;
        if (!isTransient || !MayRetry())
        {
            Report(isThrottled ? $"{cause}, and it asks for a wait of {wait.TotalSeconds:0.#} s" : cause);
            return (response, default);
        }

        if (isThrottled)
        {
            Volatile.Write(ref throttledUntil, Environment.TickCount64 + (long)wait.TotalMilliseconds);
        }

        retriedCause = cause;
        response.Dispose();
        return (null, wait);
    }

    private string Cause(Exception error)
    {
        Exception root = error.GetBaseException();
        return (error as HttpRequestException)?.HttpRequestError switch
        {
            HttpRequestError.NameResolutionError => "the host name is not known",
            _ when root is SocketException { SocketErrorCode: SocketError.ConnectionRefused } => "connection refused",
            HttpRequestError.ConnectionError => $"no connection{Detail(root.Message)}",
            HttpRequestError.ProxyTunnelError => "the proxy gave no tunnel",
            HttpRequestError.SecureConnectionError => $"no TLS connection{Detail(root.Message)}",
            _ => $"no proper answer{Detail(root.Message)}; {OtlpAnswer.ProtocolHint(settings.IsGrpc)}",
        };
    }

    /// <summary>A server's words may repeat a token that it was sent, and are then left out.</summary>
    private string Detail(string? text)
    {
        IEnumerable<string> secrets = settings
            .Headers.SelectMany(header => header.Value.Split(' '))
            .Append(settings.Endpoint.Query.TrimStart('?'))
            .Where(word => word.Length > 0);
        if (
            string.IsNullOrWhiteSpace(text)
            || secrets.Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase))
        )
        {
            return "";
        }

        string line = string.Concat(text.Trim().Take(200).Select(each => char.IsControl(each) ? ' ' : each));
        return $" ({line.TrimEnd('.')})";
    }
}
