using System.Net;
using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace GhcLink.Hosting;

/// <summary>Serves the dashboard. The page polls, so nothing is ever queued for a slow browser.</summary>
internal sealed class DashboardServer : IAsyncDisposable
{
    public const int DefaultPort = 8740;

    private const int MaxBodyBytes = 4096,
        MaxConnections = 100;

    /// <summary>
    /// How long a finished run waits for the open pages to learn of the end. The slowest polls are 2 s apart.
    /// </summary>
    private const int FarewellMilliseconds = 2500;

    private readonly Dashboard dashboard;
    private readonly IPEndPoint endpoint;
    private readonly WebApplication app;
    private readonly Lock gate = new();
    private readonly TaskCompletionSource open = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly PeriodicTimer sampleClock = new(TimeSpan.FromSeconds(1.0 / RunHistory.PointsPerSecond));

    /// <summary>When each tab last asked, until it has learnt of the end. Scripts count as one tab.</summary>
    private readonly Dictionary<string, long> lastPolls = [];
    private Task sampling = Task.CompletedTask;

    private DashboardServer(Dashboard dashboard, IPEndPoint endpoint)
    {
        this.dashboard = dashboard;
        this.endpoint = endpoint;

        // The empty builder reads no configuration, so no variable or file can open another port.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new() { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.Services.AddSingleton<IHostLifetime, NoSignals>();
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.Listen(endpoint);
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = MaxBodyBytes;
                kestrel.Limits.MaxConcurrentConnections = MaxConnections;
                kestrel.Limits.RequestHeadersTimeout = kestrel.Limits.KeepAliveTimeout = TimeSpan.FromSeconds(10);
            });
        app = builder.Build();
        app.Run(RespondAsync);
    }

    public static async Task<DashboardServer> StartAsync(Dashboard dashboard, IPEndPoint endpoint)
    {
        var server = new DashboardServer(dashboard, endpoint);
        try
        {
            await server.app.StartAsync();
            return server;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            server.sampleClock.Dispose();
            await server.app.DisposeAsync();
            throw new InvalidInputException(
                "--dashboard",
                error.InnerException is AddressInUseException
                    ? $"port {endpoint.Port} is already in use; give another, or 0 for any free one"
                    : $"cannot listen on {endpoint}: {error.Message}",
                error
            );
        }
    }

    public string Address => $"{app.Urls.First()}/";

    /// <summary>
    /// Prints the address. Requests wait for this, so that a change cannot come before the files that record it.
    /// </summary>
    public void Open(Action<string> say)
    {
        sampling = Task.Run(SampleAsync);
        open.SetResult();
        say($"dashboard: {Address}");
    }

    public async ValueTask DisposeAsync()
    {
        open.TrySetCanceled();
        sampleClock.Dispose();

        // A history that has failed must not cost the run its summary.
        await Task.WhenAny(sampling);
        long end = Environment.TickCount64 + FarewellMilliseconds;
        while (OpenTabs() > 0 && Environment.TickCount64 < end)
        {
            await Task.Delay(20);
        }

        using var patience = new CancellationTokenSource(200);
        await app.StopAsync(patience.Token);
        await app.DisposeAsync();
    }

    /// <summary>Forgets the tabs that have stopped asking, and counts the rest.</summary>
    private int OpenTabs()
    {
        lock (gate)
        {
            foreach ((string tab, long at) in lastPolls)
            {
                if (Environment.TickCount64 - at >= FarewellMilliseconds)
                {
                    lastPolls.Remove(tab);
                }
            }

            return lastPolls.Count;
        }
    }

    private Reply AnswerPoll(string tab)
    {
        Reply reply = dashboard.Answer(["state"], default);
        if (dashboard.HasToldEnd)
        {
            lastPolls.Remove(tab);
        }
        else if (OpenTabs() < MaxConnections || lastPolls.ContainsKey(tab))
        {
            lastPolls[tab] = Environment.TickCount64;
        }

        return reply;
    }

    private async Task SampleAsync()
    {
        while (await sampleClock.WaitForNextTickAsync())
        {
            lock (gate)
            {
                dashboard.Sample();
            }
        }
    }

    private async Task RespondAsync(HttpContext context)
    {
        await open.Task;
        Reply reply;
        try
        {
            reply = RequestGuard.Objection(context.Request, endpoint.Address) is string objection
                ? Reply.Error(403, objection)
                : await RouteAsync(context.Request);
        }
        catch (Exception error) when (error is InvalidInputException or IOException)
        {
            reply = Reply.Error(
                error switch
                {
                    InvalidInputException => 400,
                    BadHttpRequestException bad => bad.StatusCode,
                    _ => 500,
                },
                Describe.Error(error)
            );
        }

        RequestGuard.AddHeaders(context.Response);
        context.Response.StatusCode = reply.Status;
        context.Response.ContentType = reply.ContentType;
        context.Response.ContentLength = reply.Body.Length;
        await context.Response.Body.WriteAsync(reply.Body, context.RequestAborted);
    }

    private async Task<Reply> RouteAsync(HttpRequest request)
    {
        string[] path = (request.Path.Value ?? "").Split('/')[1..];
        bool changes = path is ["api", string action] && dashboard.Actions.ContainsKey(action);
        if (request.Method != (changes ? "POST" : "GET"))
        {
            return Reply.Error(405, $"use {(changes ? "POST" : "GET")}");
        }

        // A form on another page cannot send this type without asking first.
        if (changes && !request.HasJsonContentType())
        {
            return Reply.Error(415, $"send {Reply.JsonType}");
        }

        using var body = new MemoryStream();
        await request.Body.CopyToAsync(body, request.HttpContext.RequestAborted);
        JsonElement sent = changes ? JsonFile.Parse(UserText.Decode(body.ToArray(), "request"), "request") : default;
        lock (gate)
        {
            return path switch
            {
                ["api", "state"] => AnswerPoll($"{request.Query["tab"]}"),
                ["api", .. string[] route] => dashboard.Answer(route, sent),
                ["" or "index.html"] => PageFiles.Read(dashboard.Page),
                [.., string name] when Path.GetExtension(name) != ".html" => PageFiles.Read(string.Join('/', path)),
                _ => Reply.NotFound,
            };
        }
    }

    /// <summary>The host would otherwise take Ctrl-C for itself.</summary>
    private sealed class NoSignals : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
