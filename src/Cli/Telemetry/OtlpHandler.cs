using System.Diagnostics;
using System.Net.Sockets;

namespace GhcLink.Cli;

/// <summary>Sits between the OTLP exporter and the network: adds the headers, and reports the first failure.</summary>
internal sealed class OtlpHandler(OtlpSettings settings, Action<string> warn)
    : DelegatingHandler(new SocketsHttpHandler { SslOptions = settings.Tls })
{
    /// <summary>OTLP's limit.</summary>
    private const int MaxAnswerBytes = 4 << 20;

    private readonly Lock gate = new();
    private bool reported;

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

        var clock = Stopwatch.StartNew();
        try
        {
            HttpResponseMessage response = await base.SendAsync(request, cancellationToken);
            await response.Content.LoadIntoBufferAsync(MaxAnswerBytes, cancellationToken);
            byte[] body = await response.Content.ReadAsByteArrayAsync(cancellationToken);
            if (OtlpAnswer.Refusal(response, body, settings.IsGrpc) is (string cause, var remark))
            {
                Report(cause + Detail(remark));
            }

            return response;
        }
        catch (Exception error)
        {
            Report(
                cancellationToken.IsCancellationRequested
                    ? $"timed out after {clock.Elapsed.TotalSeconds:0.0} s"
                    : Cause(error)
            );
            throw;
        }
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
    private string Detail(string? text) =>
        string.IsNullOrWhiteSpace(text)
        || settings
            .Headers.SelectMany(header => header.Value.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Any(word => text.Contains(word, StringComparison.OrdinalIgnoreCase))
            ? ""
            : $" ({text[..Math.Min(text.Length, 200)].TrimEnd('.')})";
}
