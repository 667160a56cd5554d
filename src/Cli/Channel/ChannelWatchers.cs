using System.Net;
using GhcLink.IO;

namespace GhcLink.Cli;

/// <summary>The telemetry and the dashboard of a channel's run, as far as they are asked for.</summary>
internal sealed class ChannelWatchers(ChannelSetup setup, LiveChannel channel, ChannelRun run, Losses losses)
    : IAsyncDisposable
{
    private TelemetryExport? export;
    private ChannelTelemetry? telemetry;
    private ChannelDashboard? dashboard;
    private DashboardServer? server;

    public async Task StartAsync(Exporter? exporter, IPEndPoint? page, Action stop)
    {
        if (page is not null)
        {
            dashboard = new ChannelDashboard(setup, channel, run, losses, stop);
            server = await DashboardServer.StartAsync(dashboard, page);
        }

        export = exporter is null ? null : TelemetryExport.Start(exporter.Value);
        telemetry = export is null ? null : new ChannelTelemetry(setup, channel, run, losses);
    }

    public void Open() => server?.Open(Terminal.Say);

    /// <summary>A run that is disposed without this has failed.</summary>
    public void End(bool stopped) =>
        dashboard?.End(
            stopped ? "stopped"
            : channel.Channel.Position >= setup.Samples ? "channel_ended"
            : "completed"
        );

    public async ValueTask DisposeAsync()
    {
        dashboard?.End("failed");
        if (server is not null)
        {
            await server.DisposeAsync();
        }

        if (dashboard?.UnappliedChanges is > 0 and int unapplied)
        {
            Terminal.Say($"note: the run ended before {unapplied} of the dashboard's changes could act");
        }

        // The last export reads the instruments, so they must outlive it.
        export?.Dispose();
        telemetry?.Dispose();
    }
}
