using System.Net;
using System.Net.Sockets;
using System.Text;

namespace GhcLink.Tests.Cli;

public sealed class TelemetryExportTests : Scratch
{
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
        Variables["no_proxy"] = "127.0.0.1";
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
}
