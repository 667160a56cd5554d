using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using GhcLink.Tests.IO;

namespace GhcLink.Tests.Golden;

/// <summary>Checks or records one transcript. The README in <c>tests/Fixtures/golden</c> lists the steps.</summary>
public abstract class TranscriptRunner : Scratch
{
    private static readonly string? RecordFrom = Environment.GetEnvironmentVariable("GHCLINK_RECORD");
    private static readonly string Tool = RecordFrom ?? Path.Combine(AppContext.BaseDirectory, "ghclink.dll");
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    /// <summary>What stands for each <c>{name}</c> in a step.</summary>
    private readonly Dictionary<string, string> names = [];
    private readonly Stack<(string Command, Process Process)> background = [];
    private readonly HashSet<string> knownFiles = [];

    protected async Task Check(string transcript)
    {
        using var server = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        names["{server}"] = $"{server.Client.LocalEndPoint}";
        foreach (string stored in Directory.GetFiles(Repo.Fixture("v1")))
        {
            knownFiles.Add(Save(Path.GetFileName(stored), File.ReadAllBytes(stored)));
        }

        string path = Repo.Fixture($"golden/{transcript}.txt");
        List<Step> done = [];
        var faults = new StringBuilder();
        foreach (Step step in Step.Read(path))
        {
            List<string> actual = [.. (await Take(step, server)).Select(HideNames)];
            done.Add(step with { Recorded = actual });
            if (RecordFrom is null && step.MissingFrom(actual) is [_, ..] missing)
            {
                IEnumerable<string> added = actual.Except(step.Recorded).Select(line => $"+ {line}");
                faults.Append(step with { Recorded = [.. missing.Select(line => $"- {line}"), .. added] });
            }
        }

        Assert.True(faults.Length == 0, $"{transcript}.txt does not hold:\n{faults}");
        if (RecordFrom is not null)
        {
            File.WriteAllText(path, string.Join('\n', done));
        }
    }

    private async Task<IEnumerable<string>> Take(Step step, UdpClient server)
    {
        string command = Regex.Replace(step.Command, @"\{\w+\}", name => ValueOf(name.Value));
        switch (command.Split(' ', 3))
        {
            case ["save", string name, string text]:
                knownFiles.Add(Save(name, text));
                return [];
            case ["echo"]:
                await Echo(server);
                return [];
            case ["GET", string route]:
                return await Poll(route, step);
            case ["POST", string route, string body]:
                return await Request(route, body);
            case ["stop"]:
                await Signal(background.Peek().Process, "TERM");
                break;
            case ["wait"]:
                break;
            case ["ghclink", ..] when command.EndsWith('&'):
                await Launch(command.TrimEnd('&'));
                return [];
            case ["ghclink", ..]:
                await Launch(command);
                break;
            default:
                throw new InvalidDataException($"Not a step: {command}");
        }

        (string line, Process process) = background.Pop();
        return Describe(line, await Finish(process));
    }

    private string ValueOf(string name)
    {
        while (name.StartsWith("{tcp", StringComparison.Ordinal) && !names.ContainsKey(name))
        {
            if (SocketRig.FreeAddress() is var free && !names.ContainsValue(free))
            {
                names[name] = free;
            }
        }

        return names[name];
    }

    /// <summary>Takes out what differs between runs and releases: addresses, the folder and the version.</summary>
    private string HideNames(string line) =>
        Regex
            .Replace(line, @"127\.0\.0\.1:\d{5}|(?<![\d.])\d+\.\d+\.\d+(?![\d.])", "*")
            .Replace(Folder, ".", StringComparison.Ordinal);

    private async Task Launch(string command)
    {
        IEnumerable<string> words = Regex.Matches(command, "\"[^\"]*\"|\\S+").Select(word => word.Value.Trim('"'));
        Process process = StartProgram("dotnet", [Tool, .. words.Skip(1)]);
        background.Push((command, process));
        if (HasDashboard(command))
        {
            names["{dashboard}"] = await Announced(process, "dashboard: ");
            if (words.Contains("--udp"))
            {
                names["{listen}"] = await Announced(process, "ready: ");
            }
        }
    }

    private static bool HasDashboard(string command) => command.Contains("--dashboard 0", StringComparison.Ordinal);

    private static async Task<string> Announced(Process process, string label)
    {
        while (await process.StandardError.ReadLineAsync().WaitAsync(Links.Hang) is string line)
        {
            if (line.StartsWith(label, StringComparison.Ordinal))
            {
                return line.Split(' ')[1];
            }
        }

        throw new InvalidDataException($"The tool ended without saying '{label}'.");
    }

    private List<string> Describe(string command, Outcome outcome)
    {
        static IEnumerable<string> From(string source, IEnumerable<string> lines) =>
            lines.Select(line => $"{source} | {line}");

        // A command in the background may still be writing.
        string[] files =
            background.Count > 0
                ? []
                : [.. Directory.GetFiles(Folder, "*", SearchOption.AllDirectories).Where(knownFiles.Add)];
        Array.Sort(files, StringComparer.Ordinal);

        // A run with a dashboard is stopped at no exact frame, so only its names are compared.
        return HasDashboard(command)
            ?
            [
                $"exit {outcome.ExitCode}",
                .. From("out", Digest.OfFieldNames(outcome.Output).Order(StringComparer.Ordinal)),
                .. From("telemetry", Digest.OfTelemetry(outcome.Error)),
            ]
            :
            [
                $"exit {outcome.ExitCode}{(outcome.Output.Length == 0 ? ", no output" : "")}",
                .. From("out", Digest.OfOutput(outcome.Output)),
                .. From("err", Digest.OfOutput(outcome.Error)),
                .. files.SelectMany(file => From(Path.GetFileName(file), Digest.OfFile(file))),
            ];
    }

    /// <summary>Some fields appear only once the run has data for them, so this asks many times.</summary>
    private async Task<IEnumerable<string>> Poll(string route, Step step)
    {
        var seen = new SortedSet<string>(StringComparer.Ordinal);
        var clock = Stopwatch.StartNew();
        TimeSpan limit = RecordFrom is null ? Links.Hang / 3 : TimeSpan.FromSeconds(4);
        do
        {
            seen.UnionWith(await Request(route, body: null));
            await Task.Delay(50);
        } while (clock.Elapsed < limit && (RecordFrom is not null || !seen.IsSupersetOf(step.Recorded)));

        return seen;
    }

    private async Task<IEnumerable<string>> Request(string route, string? body)
    {
        var url = new Uri(new Uri(names["{dashboard}"]), route);
        using var content = new StringContent(body ?? "", Encoding.UTF8, "application/json");
        using HttpResponseMessage response = await (body is null ? Http.GetAsync(url) : Http.PostAsync(url, content));
        string reply = await response.Content.ReadAsStringAsync() is [_, ..] text ? text : "{}";
        if (JsonElement.Parse(reply).TryGetProperty("worst", out JsonElement worst) && worst.GetArrayLength() > 0)
        {
            names["{worst}"] = $"{worst[0].GetProperty("frame")}";
        }

        return [$"status {(int)response.StatusCode}", .. Digest.OfFieldNames(reply).Order(StringComparer.Ordinal)];
    }

    /// <summary>Sends a datagram over the link to the test's server, and a reply back.</summary>
    private async Task Echo(UdpClient server)
    {
        using var client = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        await client.SendAsync(new byte[100], IPEndPoint.Parse(names["{listen}"]));
        UdpReceiveResult request = await server.ReceiveAsync().WaitAsync(Links.Hang);
        await server.SendAsync(request.Buffer, request.RemoteEndPoint);
        await client.ReceiveAsync().WaitAsync(Links.Hang);
    }
}
