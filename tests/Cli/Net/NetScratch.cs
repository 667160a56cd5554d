using System.Diagnostics;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace GhcLink.Tests.Cli;

/// <summary>One run of <c>net</c>, with its dashboard.</summary>
public abstract class NetScratch : Scratch
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });
    private static readonly string[] Outcomes = ["delivered", "queue_drops", "radio_losses", "refused", "under_way"];

    protected Process Net { get; private set; } = null!;

    protected Uri Dashboard { get; private set; } = null!;

    protected IPEndPoint? Listen { get; private set; }

    protected static long Count(JsonElement json, string direction, string name) =>
        json.GetProperty(direction).GetProperty(name).GetInt64();

    protected static double Figure(JsonElement json, string direction, string name) =>
        json.GetProperty(direction).GetProperty(name).GetDouble();

    /// <summary>The summary of a run, whose packets must add up.</summary>
    protected static JsonElement Summary(Outcome outcome)
    {
        var summary = JsonElement.Parse(outcome.Output);
        Assert.All(
            ["forward", "reverse"],
            way => Assert.Equal(Count(summary, way, "offered"), Outcomes.Sum(name => Count(summary, way, name)))
        );
        return summary;
    }

    protected async Task StartNet(string options)
    {
        Net = Start($"net {options} --dashboard 0 --json");
        async Task<string> After(string label)
        {
            string line = await Net.StandardError.ReadLineAsync().WaitAsync(Links.Hang) ?? "";
            Assert.StartsWith(label, line);
            return line.Split(' ')[1];
        }

        Dashboard = new Uri(await After("dashboard: "));
        Listen = IPEndPoint.TryParse(await After("ready: "), out IPEndPoint? address) ? address : null;
    }

    protected async Task Post(string route, object body) =>
        (await Http.PostAsJsonAsync(new Uri(Dashboard, $"api/{route}"), body)).EnsureSuccessStatusCode();

    /// <summary>Polls until a count has reached a value, and gives that state.</summary>
    protected async Task<JsonElement> Reaches(string direction, string name, long value)
    {
        using var limit = new CancellationTokenSource(Links.Hang);
        while (true)
        {
            JsonElement state = await Http.GetFromJsonAsync<JsonElement>(new Uri(Dashboard, "api/state"));
            if (Count(state, direction, name) >= value)
            {
                return state;
            }

            Assert.False(limit.IsCancellationRequested, $"{name} is below {value}: {state.GetProperty(direction)}");
            await Task.Delay(30);
        }
    }

    protected async Task<Outcome> StopNet()
    {
        Repo.NeedLinux();
        await Signal(Net, "TERM");
        return (await End()).Succeeded();
    }

    /// <summary>A run waits for a page that has polled to see its end, so this goes on polling.</summary>
    protected async Task<Outcome> End()
    {
        Task<Outcome> end = Finish(Net);
        while (await Task.WhenAny(end, Task.Delay(60)) != end)
        {
            await Task.WhenAny(Http.GetStringAsync(new Uri(Dashboard, "api/state")));
        }

        return await end;
    }
}
