using System.Text.Json;

namespace GhcLink.Hosting;

/// <summary>One command's page and routes. The server makes its calls one at a time.</summary>
internal interface IDashboard
{
    /// <summary>The file that is served at the root.</summary>
    string Page { get; }

    /// <summary>The routes that change something, and so take a POST.</summary>
    IReadOnlyList<string> Actions { get; }

    /// <summary>Whether a browser has been told that the run is over.</summary>
    bool EndWasSeen { get; }

    RunHistory History { get; }

    /// <summary>
    /// Adds a point to the history, and looks for trouble. It is called <see cref="RunHistory.PointsPerSecond"/> times
    /// a second, whether or not a page is open.
    /// </summary>
    void Sample();

    /// <summary>Answers the path after <c>/api</c>. Only an action is <paramref name="sent"/> anything.</summary>
    Reply Answer(string[] route, JsonElement sent);
}
