using GhcLink.Pipeline;
using OpenTelemetry;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;

namespace GhcLink.Cli;

internal enum Exporter
{
    Console,
    Otlp,
}

/// <summary>
/// Exports the link's meter with OpenTelemetry, which takes its endpoint, interval and the rest from OTEL_* variables.
/// </summary>
internal sealed class TelemetryExport : IDisposable
{
    private const int FlushMilliseconds = 2000;

    private readonly MeterProvider provider;

    public TelemetryExport(Exporter exporter)
    {
        MeterProviderBuilder builder = Sdk.CreateMeterProviderBuilder()
            .AddMeter(Link.MeterName)
            .SetResourceBuilder(
                ResourceBuilder
                    .CreateEmpty()
                    .AddService("ghclink", serviceVersion: ProductVersion.Text)
                    .AddTelemetrySdk()
                    .AddEnvironmentVariableDetector()
            );
        if (exporter == Exporter.Console)
        {
            // That exporter knows only Console.Out. The tool's data never goes through it.
            Console.SetOut(Console.Error);
        }

        provider = (exporter == Exporter.Console ? builder.AddConsoleExporter() : builder.AddOtlpExporter()).Build();
    }

    /// <summary>Shutting down makes the last export.</summary>
    public void Dispose()
    {
        if (!provider.Shutdown(FlushMilliseconds))
        {
            Terminal.Warn(
                "--telemetry: the last export failed; check OTEL_EXPORTER_OTLP_ENDPOINT and OTEL_EXPORTER_OTLP_PROTOCOL"
            );
        }
    }
}
