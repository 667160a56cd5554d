using System.Diagnostics;
using System.IO.Compression;
using System.Net;
using System.Net.Sockets;
using System.Text;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace GhcLink.Tests.Cli;

public sealed class TelemetryExportTests : Scratch
{
    private const string Otlp = "OTEL_EXPORTER_OTLP_";

    public TelemetryExportTests() => Variables["no_proxy"] = "127.0.0.1";

    [Fact]
    public async Task The_console_exporter_keeps_off_standard_output()
    {
        Outcome outcome = (await Ghclink("run --frames 123 --rate max --telemetry console --json")).Succeeded();
        Assert.Matches(@"ghclink\.frames[^\n]*\n(.*\n)*?Value: 123\b", outcome.Error);
        Assert.Single(outcome.Output.TrimEnd().Split('\n'));
    }

    [Fact]
    public async Task OTLP_goes_where_the_standard_variables_say_and_only_when_asked()
    {
        using var collector = new TcpListener(IPAddress.Loopback, 0);
        collector.Start();
        Variables["OTEL_EXPORTER_OTLP_ENDPOINT"] = $"http://{collector.LocalEndpoint}";
        Variables["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf";
        Variables["OTEL_SERVICE_NAME"] = "bench-seven";
        (await Ghclink("run --frames 10")).Succeeded();
        Assert.False(collector.Pending());

        Task<Outcome> run = Ghclink("run --frames 10 --telemetry otlp");
        using TcpClient client = await collector.AcceptTcpClientAsync().WaitAsync(Links.Hang);
        await client
            .GetStream()
            .WriteAsync("HTTP/1.1 200 OK\r\nContent-Length: 0\r\nConnection: close\r\n\r\n"u8.ToArray());
        string request = await new StreamReader(client.GetStream(), Encoding.Latin1)
            .ReadToEndAsync()
            .WaitAsync(Links.Hang);
        (await run).Succeeded();
        Assert.All(
            (string[])["POST /v1/metrics", "bench-seven", "ghclink.bit_errors", "ghclink.stage.busy_time"],
            text => Assert.Contains(text, request)
        );
    }

    [Fact]
    public async Task The_variables_for_metrics_win_and_a_wrong_one_is_named_without_ending_the_run()
    {
        await using Collector collector = await Collector.StartAsync();
        Variables[Otlp + "ENDPOINT"] = $"{collector.Url}/general";
        Variables[Otlp + "METRICS_ENDPOINT"] = $"{collector.Url}/mine?tenant=4";
        (Variables[Otlp + "PROTOCOL"], Variables[Otlp + "METRICS_PROTOCOL"]) = ("grpc", "http/protobuf");
        (Variables[Otlp + "HEADERS"], Variables[Otlp + "METRICS_HEADERS"]) = ("x-general=1,broken", "x-a=1%2C2");
        (Variables[Otlp + "COMPRESSION"], Variables[Otlp + "METRICS_COMPRESSION"]) = ("none", "gzip");
        Variables[Otlp + "METRICS_TEMPORALITY_PREFERENCE"] = " Delta ";
        (Variables["OTEL_METRIC_EXPORT_INTERVAL"], Variables["OTEL_METRIC_EXPORT_TIMEOUT"]) = ("0", "0");

        string warning = Assert.Single(Warnings(await Ghclink("run --frames 10 --telemetry otlp")));
        Assert.Contains("OTEL_METRIC_EXPORT_INTERVAL: '0' is ignored", warning);
        (string path, Dictionary<string, string> headers, byte[] body) = Assert.Single(collector.Requests);
        Assert.Equal(("/mine?tenant=4", "1,2"), (path, headers["x-a"]));
        Assert.DoesNotContain("x-general", headers.Keys);

        // In a protobuf Sum, field 2 is the temporality, with 1 for delta, and field 3 says that it is monotonic.
        using var unzipped = new GZipStream(new MemoryStream(body), CompressionMode.Decompress);
        Assert.Matches(@"\x10\x01\x18\x01|\x18\x01\x10\x01", new StreamReader(unzipped, Encoding.Latin1).ReadToEnd());
    }

    [SkippableFact]
    public async Task A_failure_is_reported_while_the_link_runs_and_only_once()
    {
        Repo.NeedLinux();
        await using Collector collector = await Collector.StartAsync(
            context =>
            {
                context.Response.Headers["grpc-status"] = "16";
                return Task.CompletedTask;
            },
            listen => listen.Protocols = HttpProtocols.Http2
        );
        (Variables[Otlp + "ENDPOINT"], Variables["OTEL_METRIC_EXPORT_INTERVAL"]) = (collector.Url, "20");
        Process run = Start("run --telemetry otlp --duration 1min");
        string? line;
        do
        {
            line = await run.StandardError.ReadLineAsync();
        } while (line?.StartsWith("warning", StringComparison.Ordinal) == false);

        Assert.Equal(
            $"warning: --telemetry: grpc export to {collector.Url}/ failed: gRPC status 16 UNAUTHENTICATED",
            line
        );
        await Until(() => collector.Requests.Count >= 3);
        await Signal(run, "TERM");
        Assert.Empty(Warnings(await Finish(run)));
    }

    [Theory]
    [InlineData("OTEL_SDK_DISABLED", "TRUE"), InlineData("OTEL_DOTNET_EXPERIMENTAL_OTLP_RETRY", "disk")]
    public async Task A_variable_that_rules_out_exporting_says_so_and_the_run_goes_on(string name, string value)
    {
        await using Collector collector = await Collector.StartAsync();
        (Variables[Otlp + "ENDPOINT"], Variables[Otlp + "PROTOCOL"]) = (collector.Url, "http/protobuf");
        Variables[name] = value;
        string warning = Assert.Single(Warnings(await Ghclink("run --frames 1 --telemetry otlp")));
        Assert.Matches("OTEL_.* nothing is exported", warning);
        Assert.Empty(collector.Requests);
    }

    /// <summary>The wait is longer than the last export would get without it.</summary>
    [Theory, InlineData("grpc"), InlineData("http/protobuf")]
    [Trait("Speed", "Slow")]
    public async Task The_last_export_waits_for_a_busy_collector_and_is_sent_again_whole(string protocol)
    {
        int count = 0;
        await using Collector collector = await Collector.StartAsync(
            context =>
            {
                context.Response.StatusCode = ++count == 1 ? 503 : 200;
                context.Response.Headers.RetryAfter = "3";
                context.Response.Headers["grpc-status"] = "0";
                return Task.CompletedTask;
            },
            listen => listen.Protocols = protocol == "grpc" ? HttpProtocols.Http2 : HttpProtocols.Http1
        );
        (Variables[Otlp + "ENDPOINT"], Variables[Otlp + "PROTOCOL"]) = (collector.Url, protocol);
        Variables[Otlp + "COMPRESSION"] = "gzip";
        Assert.Empty(Warnings(await Ghclink("run --frames 1 --telemetry otlp")));
        Assert.Equal(2, collector.Requests.Count);
        Assert.NotEmpty(collector.Requests.First().Body);
        Assert.Equal(collector.Requests.First().Body, collector.Requests.Last().Body);
    }

    private static IEnumerable<string> Warnings(Outcome outcome) =>
        outcome.Succeeded().Error.Split('\n').Where(line => line.Contains("--telemetry", StringComparison.Ordinal));
}
