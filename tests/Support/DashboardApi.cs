using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace GhcLink.Tests;

/// <summary>A dashboard's routes, as a script would use them.</summary>
internal static class DashboardApi
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public static async Task PostAsync(Uri url, string route, object body) =>
        (await Http.PostAsJsonAsync(new Uri(url, $"api/{route}"), body)).EnsureSuccessStatusCode();

    /// <summary>Asks until something holds of the reply, and gives that reply.</summary>
    public static async Task<JsonNode> WhenAsync(Uri url, string route, Func<JsonNode, bool> holds)
    {
        using var limit = new CancellationTokenSource(Links.Hang);
        JsonNode reply;
        while (!holds(reply = (await Http.GetFromJsonAsync<JsonNode>(new Uri(url, $"api/{route}"), limit.Token))!))
        {
            await Task.Delay(30, limit.Token);
        }

        return reply;
    }
}
