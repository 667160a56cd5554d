using System.Diagnostics;
using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Tests.IO;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace GhcLink.Tests.Cli;

/// <summary>A cell of two terminals, whose radios are <c>channel</c> commands.</summary>
[Trait("Speed", "Slow")]
public sealed class BrokerDashboardTests : Scratch
{
    private const string Plain = "--fading none --snr 300";
    private const int Samples = 40_960;

    private readonly string[] ports =
    [
        .. Enumerable.Range(0, 40).Select(_ => SocketRig.FreeAddress()).Distinct().Take(5),
    ];

    [Fact]
    public async Task A_change_reaches_the_named_route_alone_and_is_in_the_summary_and_the_telemetry()
    {
        (Process broker, Uri url) = await Serve("--telemetry console");
        await DashboardApi.PostAsync(url, "settings", new { terminal = "<b>far", snr = 10 });
        await DashboardApi.PostAsync(
            url,
            "settings",
            new
            {
                terminal = "near",
                direction = "Uplink",
                gain = -3,
            }
        );
        object[] wrong =
        [
            3,
            new { snr = 3 },
            new { terminal = "nobody", snr = 3 },
            new
            {
                terminal = "<b>far",
                direction = "uplink",
                snr = 3,
            },
            new { terminal = "near" },
            new { terminal = "near", snr = 999 },
        ];
        foreach (object request in wrong)
        {
            var error = await Assert.ThrowsAsync<HttpRequestException>(() =>
                DashboardApi.PostAsync(url, "settings", request)
            );
            Assert.Equal(System.Net.HttpStatusCode.BadRequest, error.StatusCode);
        }

        JsonNode state = await DashboardApi.WhenAsync(url, "state", _ => true);
        Assert.Equal(
            [0, null],
            ((string[])["downlink", "uplink"]).Select(way => (double?)state[way]![0]!["doppler_hz"])
        );
        Save("carrier.cf32", Tests.Plain.AsBytes([.. Enumerable.Repeat(MathF.Sqrt(0.5f), 2 * Samples)]));
        Process[] radios =
        [
            Start($"channel --input carrier.cf32 --output rep+{ports[0]} {Plain}"),
            Start($"channel --input req+{ports[2]} --output near.cf32 {Plain} --samples {Samples}"),
            Start($"channel --input req+{ports[4]} --output far.cf32 {Plain} --samples {Samples}"),
        ];
        Array.ForEach(await Task.WhenAll(radios.Select(Finish)), outcome => outcome.Succeeded());
        await DashboardApi.PostAsync(url, "stop", new { });
        Outcome outcome = (await Finish(broker)).Succeeded();

        Tests.Plain.AssertRatio(1e-3, NoiseIn("near.cf32"), 0.05);
        Tests.Plain.AssertRatio(0.1, NoiseIn("far.cf32"), 0.05);
        JsonNode summary = JsonNode.Parse(outcome.Output)!;
        Assert.Equal(
            ["[]", """[{"frame":0,"snr":10}]"""],
            summary["downlink"]!.AsArray().Select(route => route!["changes"]!.ToJsonString())
        );
        Assert.Contains("near uplink: the run ended before 1 of the dashboard's changes could act", outcome.Error);
        Assert.Matches(
            @"(?s)ghclink\.broker\.snr,.*?direction: downlink terminal: <b>far\s+Value: 10\b",
            outcome.Error
        );
    }

    [SkippableFact]
    public async Task In_Chromium_each_terminal_is_listed_and_its_SNR_and_Doppler_change()
    {
        Repo.NeedLinux();
        (Process broker, Uri url) = await Serve("");
        Start($"channel --input /dev/zero --format cf32 --output rep+{ports[0]} --fading none --snr 0 --rate 200k");
        Start($"channel --input req+{ports[2]} --output /dev/null {Plain}");
        Start($"channel --input req+{ports[4]} --output /dev/null {Plain}");
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        ILocator routes = page.Locator("#routes tr");
        await Expect(routes.Locator("button")).ToHaveTextAsync(["near downlink", "<b>far downlink", "near uplink"]);
        await routes.Nth(1).ClickAsync();
        await Expect(page.Locator("#route")).ToContainTextAsync("<b>far downlink");
        foreach ((string label, string value) in new[] { ("SNR dB", "7"), ("Doppler Hz", "70") })
        {
            await page.GetByLabel(label).FillAsync(value);
            await page.Keyboard.PressAsync("Enter");
        }

        await Expect(routes.Nth(1)).ToContainTextAsync("7 dB70 Hz");
        await Expect(routes.Nth(0)).ToContainTextAsync("30 dB0 Hz");
        await browser.EveryChartIsDrawnAsync();

        // Another route's settings show even while a change is on its way.
        TaskCompletionSource<IRoute> held = new();
        await page.RouteAsync("**/api/settings", route => held.SetResult(route));
        await page.GetByLabel("SNR dB").PressAsync("ArrowUp");
        await routes.Nth(0).ClickAsync();
        await Expect(page.GetByLabel("SNR dB")).ToHaveValueAsync("30");
        await Expect(page.GetByLabel("carrier-offset Hz")).ToHaveValueAsync("0");
        await (await held.Task).FulfillAsync(new() { Body = "{}" });
        await page.UnrouteAllAsync();
        Assert.Empty(browser.Faults);

        await page.GetByRole(AriaRole.Button, new() { Name = "Stop" }).ClickAsync();
        await Expect(page.Locator("#state")).ToHaveTextAsync("Run ended: stopped");
        JsonElement summary = JsonElement.Parse((await Finish(broker)).Succeeded().Output);
        Assert.Equal(2, summary.GetProperty("downlink")[1].GetProperty("changes").GetArrayLength());
    }

    private double NoiseIn(string file)
    {
        Complex[] samples = [.. IqReaderTests.ReadAll(In(file))];
        return samples.Average(sample => sample.Power()) - (samples.Aggregate(Complex.Add) / samples.Length).Power();
    }

    private async Task<(Process, Uri)> Serve(string options)
    {
        Save(
            "cell.json",
            $$"""
            { "sample-rate": "200k", "base-station": { "tx": "{{ports[0]}}", "rx": "{{ports[1]}}" }, "terminals": [
              { "name": "near", "rx": "{{ports[2]}}", "tx": "{{ports[3]}}", "snr": 30, "doppler-hz": 0,
                "uplink": { "fading": "none" } },
              { "name": "<b>far", "rx": "{{ports[4]}}", "snr": 20, "doppler-hz": 0 } ] }
            """
        );
        Process broker = Start($"broker --config cell.json --dashboard 0 --json {options}");
        string? line;
        do
        {
            line = await broker.StandardError.ReadLineAsync().WaitAsync(Links.Hang);
        } while (!line!.StartsWith("dashboard: ", StringComparison.Ordinal));

        return (broker, new Uri(line["dashboard: ".Length..]));
    }
}
