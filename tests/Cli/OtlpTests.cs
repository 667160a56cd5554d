using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using GhcLink.Cli;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace GhcLink.Tests.Cli;

/// <summary>The OTLP variables and the causes of failure, without a run around them.</summary>
public sealed class OtlpTests : Scratch
{
    private const string Http = "PROTOCOL=http/protobuf";

    /// <summary>An ExportMetricsServiceResponse that rejects 300 points as "too old".</summary>
    private static readonly byte[] Partial = [0x0A, 12, 0x08, 0xAC, 0x02, 0x12, 7, .. "too old"u8];

    private readonly List<string> warnings = [];
    private readonly SkippedWaits time = new();

    [Theory]
    [InlineData("http://a:1/v1/metrics", Http, "ENDPOINT=http://a:1")]
    [InlineData("http://a:1/base/v1/metrics", Http, "ENDPOINT=http://a:1/base/", "METRICS_ENDPOINT= ")]
    [InlineData("http://a:1/v1/metrics", Http, "ENDPOINT=http://a:1/v1/metrics")]
    [InlineData("http://b:2/", Http, "ENDPOINT=wrong", "METRICS_ENDPOINT=http://b:2")]
    [InlineData("https://a:1/", "ENDPOINT=a:1")]
    [InlineData("http://a:1/", "ENDPOINT=a:1", "INSECURE=false", "METRICS_INSECURE=true")]
    public void The_endpoint_follows_the_specification(string url, params string[] variables)
    {
        Assert.Equal(url, Read(variables).Endpoint.AbsoluteUri);
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(700, "TIMEOUT=5", "METRICS_TIMEOUT=700"), InlineData(5, "TIMEOUT=5", "METRICS_TIMEOUT=1s")]
    [InlineData(int.MaxValue, "TIMEOUT=0"), InlineData(300, "OTEL_METRIC_EXPORT_TIMEOUT=300")]
    public void The_timeout_is_the_nearest_right_value(int milliseconds, params string[] variables) =>
        Assert.Equal(milliseconds, Read(variables).TimeoutMilliseconds);

    [Theory]
    [InlineData("METRICS_PROTOCOL=http", "grpc, http/protobuf"), InlineData("PROTOCOL=http/json", "not supported")]
    [InlineData("METRICS_TIMEOUT=10s", "whole number"), InlineData("COMPRESSION=zstd", "gzip, none")]
    [InlineData("METRICS_TEMPORALITY_PREFERENCE=x", "delta"), InlineData("INSECURE=1", "true, false")]
    [InlineData("METRICS_HEADERS=a=1,secret", "item 2"), InlineData("HEADERS=a=secret%0Ab", "item 1")]
    [InlineData("METRICS_HEADER=a=secret", "not supported"), InlineData("OTEL_CONFIG_FILE=a.yaml", "not supported")]
    [InlineData("OTEL_METRIC_EXPORT_TIMEOUT=-1", "whole number"), InlineData("OTEL_METRICS_EXPORTER=none", "otlp")]
    [InlineData("OTEL_RESOURCE_ATTRIBUTES=a=1,b", "item 2")]
    public void A_wrong_variable_is_named_once(string variable, string advice)
    {
        Read(variable, "TRACES_TIMEOUT=not ours");
        string warning = Assert.Single(warnings);
        Assert.Contains($"{variable.Split('=')[0]}: ", warning);
        Assert.Contains(advice, warning);
        Assert.DoesNotContain("secret", warning);
    }

    [Theory, InlineData("ENDPOINT=me:secret@a:1"), InlineData("METRICS_CERTIFICATE=secret")]
    public void A_wrong_endpoint_or_certificate_gets_no_default(string variable)
    {
        InvalidInputException error = Assert.Throws<InvalidInputException>(() => Read(Http, variable));
        Assert.EndsWith(variable.Split('=')[0], error.Place);
        Assert.DoesNotContain("secret", error.Message);
    }

    [Theory]
    [InlineData("401", "HTTP 401 Unauthorized"), InlineData("partial", "rejected 300 of the data points (too old)")]
    [InlineData("page", "web page"), InlineData("moved", "redirect"), InlineData("silent", "timed out")]
    public async Task An_HTTP_failure_has_its_cause(string path, string cause)
    {
        await using Collector collector = await Collector.StartAsync(async context =>
        {
            HttpResponse response = context.Response;
            response.StatusCode = context.Request.Path.Value switch { "/401" => 401, "/moved" => 302, _ => 200 };
            (response.Headers.Location, response.ContentType) = ("/", path == "page" ? "text/html" : null);
            await Task.Delay(path == "silent" ? Timeout.Infinite : 0, context.RequestAborted);
            await response.Body.WriteAsync(Partial);
        });
        await Export(Http, $"METRICS_ENDPOINT={collector.Url}/{path}?secret", $"TIMEOUT={(path == "silent" ? 50 : 0)}");
        Assert.Contains(cause, Assert.Single(warnings));
        Assert.DoesNotContain("secret", warnings[0]);
    }

    [Theory]
    [InlineData("""{"partialSuccess": {"rejectedDataPoints": "3", "errorMessage": "bad"}}""", 1)]
    [InlineData(""" {"partial_success": {"rejected_data_points": 3, "error_message": "bad"}}""", 1)]
    [InlineData("""{"partialSuccess": {}}""", 0), InlineData("", 0)]
    public async Task A_rejection_in_JSON_is_reported(string answer, int count)
    {
        await using Collector collector = await Collector.StartAsync(context =>
        {
            context.Response.ContentType = "application/json";
            return context.Response.WriteAsync(answer);
        });
        await Export(Http, $"METRICS_ENDPOINT={collector.Url}");
        Assert.Equal(count, warnings.Count);
        Assert.All(warnings, warning => Assert.EndsWith("rejected 3 of the data points (bad)", warning));
    }

    [Theory]
    [InlineData("0", "", "rejected 300 of the data points (too old)")]
    [InlineData("8", "over%20quota", "gRPC status 8 RESOURCE_EXHAUSTED (over quota)")]
    [InlineData("16", "wrong token s3cret", "gRPC status 16 UNAUTHENTICATED")]
    public async Task A_gRPC_failure_has_its_cause_and_never_a_header_s_value(string status, string text, string cause)
    {
        await using Collector collector = await Collector.StartAsync(
            async context =>
            {
                await context.Response.Body.WriteAsync((byte[])[0, 0, 0, 0, (byte)Partial.Length, .. Partial]);
                context.Response.AppendTrailer("grpc-status", status);
                context.Response.AppendTrailer("grpc-message", text);
            },
            listen => listen.Protocols = HttpProtocols.Http2
        );
        await Export($"ENDPOINT={collector.Url}", "HEADERS=authorization=Bearer%20s3cret");
        Assert.EndsWith(cause, Assert.Single(warnings));
    }

    [Theory]
    [InlineData(429, true), InlineData(502, true), InlineData(503, true), InlineData(504, true)]
    [InlineData(400, false), InlineData(408, false), InlineData(500, false), InlineData(0, true)]
    public async Task The_specified_HTTP_statuses_and_a_dropped_connection_are_retried(int status, bool again)
    {
        int count = 0;
        await using Collector collector = await Collector.StartAsync(context =>
        {
            if (++count == 1 && status == 0)
            {
                context.Abort();
            }

            context.Response.StatusCode = count == 1 && status > 0 ? status : 200;
            return Task.CompletedTask;
        });
        await Export(Http, $"ENDPOINT={collector.Url}", "TIMEOUT=0");
        Assert.Equal(again ? (2, 0) : (1, 1), (collector.Requests.Count, warnings.Count));
        Assert.All(collector.Requests, request => Assert.Equal([1], request.Body));
    }

    [Theory]
    [InlineData("3", 4, "Unavailable"), InlineData("Mon, 01 Jan 2024 00:00:03 GMT", 4, "Unavailable")]
    [InlineData("60", 0, "asks for a wait of 60 s")]
    public async Task Retry_After_is_obeyed_and_the_attempts_are_bounded(string after, int retries, string cause)
    {
        await using Collector collector = await Collector.StartAsync(context =>
        {
            context.Response.StatusCode = 503;
            context.Response.Headers.Date = "Mon, 01 Jan 2024 00:00:00 GMT";
            context.Response.Headers.RetryAfter = after;
            return Task.CompletedTask;
        });
        await Export(Http, $"ENDPOINT={collector.Url}", "TIMEOUT=0");
        Assert.Equal(Enumerable.Repeat(3.0, retries), time.Seconds);
        Assert.Equal(retries + 1, collector.Requests.Count);
        Assert.Contains(cause, Assert.Single(warnings));
    }

    [Fact]
    public async Task The_gRPC_statuses_of_the_specification_are_retried()
    {
        // A google.rpc.Status of 8, with a RetryInfo of 2.5 s.
        byte[] delay = [0x0A, 8, 0x08, 2, 0x10, 0x80, 0xCA, 0xB5, 0xEE, 0x01];
        byte[] type = [0x0A, 40, .. "type.googleapis.com/google.rpc.RetryInfo"u8];
        byte[] details = [0x08, 8, 0x1A, 54, .. type, 0x12, 10, .. delay];
        var answers = new Queue<(int Status, string Details)>();
        await using Collector collector = await Collector.StartAsync(
            context =>
            {
                answers.TryDequeue(out (int Status, string Details) answer);
                context.Response.Headers["grpc-status"] = $"{answer.Status}";
                context.Response.Headers["grpc-status-details-bin"] = answer.Details;
                return Task.CompletedTask;
            },
            listen => listen.Protocols = HttpProtocols.Http2
        );
        List<int> retried = [];
        for (int status = 1; status <= 16; status++)
        {
            collector.Requests.Clear();
            answers.Enqueue((status, ""));
            await Export($"ENDPOINT={collector.Url}", "TIMEOUT=0");
            retried.AddRange(collector.Requests.Count > 1 ? [status] : []);
        }

        answers.Enqueue((8, Convert.ToBase64String(details).TrimEnd('=')));
        await Export($"ENDPOINT={collector.Url}", "TIMEOUT=0");
        Assert.Equal([1, 4, 10, 11, 14, 15], retried);
        Assert.Equal(2.5, time.Seconds[^1]);
        Assert.Equal(10, warnings.Count);
    }

    [Theory]
    [InlineData("application/x-protobuf", "\b\u0003\u0012\bbad unit", " (bad unit)")]
    [InlineData("application/json", """{"code": 3, "message": "bad unit"}""", " (bad unit)")]
    [InlineData("text/plain", "bad\nunit\n", " (bad unit)"), InlineData("text/html", "<p>bad unit", "")]
    [InlineData("text/plain", "bad key s3cret", ""), InlineData("text/plain", "bad path /?key=hidden", "")]
    public async Task The_reason_in_a_400_is_given_unless_it_repeats_a_secret(string type, string body, string reason)
    {
        await using Collector collector = await Collector.StartAsync(context =>
        {
            context.Response.StatusCode = 400;
            context.Response.ContentType = type;
            return context.Response.WriteAsync(body);
        });
        await Export(Http, $"METRICS_ENDPOINT={collector.Url}/?key=hidden", "HEADERS=key=s3cret");
        Assert.EndsWith($"HTTP 400 Bad Request{reason}", Assert.Single(warnings));
    }

    [Fact]
    public async Task A_closed_port_and_the_wrong_protocol_are_told_apart()
    {
        using var closed = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        closed.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        await using Collector httpOnly = await Collector.StartAsync(null, on => on.Protocols = HttpProtocols.Http1);
        await Export($"ENDPOINT=http://{closed.LocalEndPoint}");
        await Export($"ENDPOINT={httpOnly.Url}");
        Assert.Collection(
            warnings,
            first => Assert.EndsWith("connection refused", first),
            second => Assert.EndsWith("set OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf", second)
        );
    }

    [Fact]
    public async Task The_certificates_for_metrics_are_trusted_and_shown()
    {
        using X509Certificate2 server = Certificate("server"),
            client = Certificate("client");
        await using Collector collector = await Collector.StartAsync(
            listen: listen =>
                listen.UseHttps(
                    server,
                    https =>
                    {
                        https.ClientCertificateMode = ClientCertificateMode.RequireCertificate;
                        https.ClientCertificateValidation = (shown, _, _) => shown.Equals(client);
                    }
                )
        );
        string[] common =
        [
            Http,
            $"ENDPOINT={collector.Url}",
            $"CERTIFICATE={In("client.pem")}",
            $"METRICS_CLIENT_CERTIFICATE={In("client.pem")}",
            $"METRICS_CLIENT_KEY={In("client.key")}",
        ];
        await Export([.. common, $"METRICS_CERTIFICATE={In("server.pem")}"]);
        Assert.Empty(warnings);
        await Export(common);
        Assert.Contains("no TLS connection", Assert.Single(warnings));
        Assert.Single(collector.Requests);
    }

    private X509Certificate2 Certificate(string name)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        DateTimeOffset now = DateTimeOffset.UtcNow;
        using X509Certificate2 made = request.CreateSelfSigned(now.AddDays(-1), now.AddDays(1));
        Save($"{name}.pem", made.ExportCertificatePem());
        Save($"{name}.key", key.ExportPkcs8PrivateKeyPem());
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), password: null);
    }

    /// <summary>Takes NAME=value, where a name may leave out OTEL_EXPORTER_OTLP_.</summary>
    private OtlpSettings Read(params string[] assignments)
    {
        var variables = new OtelVariables(
            assignments
                .Select(each => each[..5] == "OTEL_" ? each : $"OTEL_EXPORTER_OTLP_{each}")
                .Select(each => each.Split('=', 2))
                .ToDictionary(pair => pair[0], pair => pair[1]),
            warnings.Add
        );
        variables.CheckForSdk(Exporter.Otlp);
        return new OtlpSettings(variables);
    }

    private async Task Export(params string[] variables)
    {
        OtlpSettings settings = Read(variables);
        using var watch = new OtlpHandler(settings, warnings.Add, time);
        ((SocketsHttpHandler)watch.InnerHandler!).UseProxy = false;
        using HttpClient client = watch.CreateClient();
        client.DefaultRequestVersion = settings.IsGrpc ? HttpVersion.Version20 : HttpVersion.Version11;
        client.DefaultVersionPolicy = HttpVersionPolicy.RequestVersionExact;
        await Record.ExceptionAsync(() => client.PostAsync(settings.Endpoint, new ByteArrayContent([1])));
    }

    /// <summary>Notes each wait, and ends it at once.</summary>
    private sealed class SkippedWaits : TimeProvider
    {
        public List<double> Seconds { get; } = [];

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Seconds.Add(dueTime.TotalSeconds);
            return base.CreateTimer(callback, state, TimeSpan.Zero, period);
        }
    }
}
