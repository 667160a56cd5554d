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
/// Exports the link's meter with OpenTelemetry, as the OTEL_* variables say. Whatever goes wrong is a warning, and the
/// run goes on.
/// </summary>
internal sealed class TelemetryExport(MeterProviderBuilder builder, OtlpHandler? handler) : IDisposable
{
    private const int FlushSeconds = 2;

    private readonly MeterProvider provider = builder.Build();

    /// <summary>Null, after a warning, if the variables leave no way to export.</summary>
    public static TelemetryExport? Start(Exporter exporter)
    {
        var variables = new OtelVariables(OtelVariables.OfProcess(), Warn);
        if (variables.Choice(["true", "false"], "OTEL_SDK_DISABLED") == "true")
        {
            Warn("OTEL_SDK_DISABLED is true, so nothing is exported");
            return null;
        }

        foreach ((string name, string? value) in variables.CheckForSdk(exporter))
        {
            Environment.SetEnvironmentVariable(name, value);
        }

        try
        {
            return exporter == Exporter.Console ? ToConsole() : ToCollector(new OtlpSettings(variables));
        }
        catch (Exception error)
        {
            // The SDK throws on some values of its own OTEL_DOTNET_* variables.
            Warn($"{Describe.Error(error).TrimEnd('.')}; nothing is exported");
            return null;
        }
    }

    /// <summary>Shutting down makes the last export. A wait that the collector asks for is added to its time.</summary>
    public void Dispose()
    {
        TimeSpan limit = TimeSpan.FromSeconds(FlushSeconds);
        Task<bool> last = Task.Factory.StartNew(() => provider.Shutdown(), TaskCreationOptions.LongRunning);
        bool ended = last.Wait(limit);
        while (!ended && handler?.WasThrottledWithin(limit) == true)
        {
            ended = last.Wait(limit);
        }

        if (!ended || !last.Result)
        {
            string when = $"after {FlushSeconds} s at the end of the run";
            Action<string> report = handler is null ? Warn : handler.Report;
            report(handler?.TimedOut(when) ?? $"timed out {when}");
        }
    }

    private static void Warn(string message) => Terminal.Warn($"--telemetry: {message}");

    private static TelemetryExport ToConsole()
    {
        // That exporter knows only Console.Out. The tool's data never goes through it.
        Console.SetOut(Console.Error);
        return new TelemetryExport(CreateBuilder().AddConsoleExporter(), null);
    }

    /// <summary>Left alone, the exporter reads only the general variables and hides its failures.</summary>
    private static TelemetryExport ToCollector(OtlpSettings settings)
    {
        var handler = new OtlpHandler(settings, Warn);
        MeterProviderBuilder builder = CreateBuilder()
            .AddOtlpExporter(options =>
            {
                options.Endpoint = settings.Endpoint;
                options.Protocol = settings.Protocol;
                options.Compression = settings.Compression;
                options.Headers = null;
                options.TimeoutMilliseconds = settings.TimeoutMilliseconds;
                options.HttpClientFactory = handler.CreateClient;
            });
        return new TelemetryExport(builder, handler);
    }

    private static MeterProviderBuilder CreateBuilder() =>
        Sdk.CreateMeterProviderBuilder()
            .AddMeter(Link.MeterName)
            .SetResourceBuilder(
                ResourceBuilder
                    .CreateEmpty()
                    .AddService("ghclink", serviceVersion: ProductVersion.Text)
                    .AddTelemetrySdk()
                    .AddEnvironmentVariableDetector()
            );
}
