using System.Diagnostics;
using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace GhcLink.Tests.Cli;

public sealed class DashboardChartTests : Scratch
{
    private const string Axes = "aria-description";

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_the_past_outlives_a_reload_and_can_be_hovered_and_zoomed()
    {
        Uri url = await Serve();
        await DashboardApi.WhenAsync(url, "history", history => (long)history["next"]! > 1);
        await DashboardApi.PostAsync(url, "settings", new { snr = 50 });
        JsonNode past = await DashboardApi.WhenAsync(url, "history", reply => reply["changes"]!.AsArray().Count > 0);
        double changedAt = (double)past["changes"]![0]!["seconds"]!;
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        await page.ReloadAsync();

        ILocator chart = page.Locator("#ber-chart");
        async Task<string> TimeAxis() => (await chart.GetAttributeAsync(Axes))!.Split(';')[0];
        await Expect(page.Locator("#snr-chart"))
            .ToHaveAttributeAsync(Axes, new Regex(@"SNR \(dB\) from [1-4]\d to [56]\d$"));
        await DashboardApi.PostAsync(url, "pause", new { paused = true });
        await Expect(page.Locator("#state")).ToHaveTextAsync("Paused");
        double shownSeconds = double.Parse((await TimeAxis()).Split(' ')[^1], CultureInfo.InvariantCulture);
        LocatorBoundingBoxResult area = (await chart.Locator(".u-over").BoundingBoxAsync())!;
        Task PointAt(double seconds) =>
            page.Mouse.MoveAsync(area.X + (float)(seconds / shownSeconds * area.Width), area.Y + 50);
        await PointAt(changedAt);
        await Expect(chart.Locator(".hover")).ToContainTextAsync(new Regex(@"theory \d.*Changed at .* s: snr 50"));

        await DashboardApi.PostAsync(url, "pause", new { paused = false });
        await PointAt(10);
        await page.Mouse.DownAsync();
        await PointAt(20);
        await page.Mouse.UpAsync();
        ILocator reset = chart.GetByRole(AriaRole.Button, new() { Name = "Reset zoom" });
        await Expect(reset).ToBeVisibleAsync();
        string zoomed = await TimeAxis();
        Assert.DoesNotContain("from 0 ", zoomed);

        // Each of these asks from a later point than the one before, so new points have been drawn in between.
        for (long first = 0, polls = 0; polls < 3; polls++)
        {
            long FirstOf(IRequest request) =>
                request.Url.Split('/') is [.., "history", string number]
                    ? long.Parse(number, CultureInfo.InvariantCulture)
                    : 0;
            first = FirstOf(await page.WaitForRequestAsync(request => FirstOf(request) > first));
        }

        Assert.Equal(zoomed, await TimeAxis());
        await reset.ClickAsync();
        await Expect(chart).ToHaveAttributeAsync(Axes, new Regex(@"^Run time \(s\) from 0 "));
        await Expect(reset).ToBeHiddenAsync();
        Assert.Empty(browser.Faults);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_an_axis_is_steady_a_lone_point_shows_and_a_dragged_slider_is_one_labelled_change()
    {
        await using Chromium browser = await Chromium.OpenAsync(await Serve());
        string[] ends = await browser.Page.EvaluateAsync<string[]>(
            """
            async () => {
                const range = new (await import('./steady-range.js')).SteadyRange();
                const polls = [[0, 1, 19], [1, 3, 17], [20, 2, 18], [21, 1, 47], [22, 41, 47], [40, 41, 47]];
                return polls.map(([seconds, ...data]) => range.fit(data, { step: 10 }, 1000 * seconds).join(' to '));
            }
            """
        );
        Assert.Equal(["0 to 20", "0 to 20", "0 to 20", "-10 to 50", "-10 to 50", "40 to 50"], ends);

        await browser.Page.EvaluateAsync(
            """
            async () => {
                const box = Object.assign(document.createElement('div'), { id: 'lone', className: 'chart' });
                document.body.append(box);
                (await import('./chart.js')).drawChart(box, {
                    x: { values: [0, 1, 2], range: [0, 2], title: 'x' },
                    y: (await import('./axes.js')).MEGABITS,
                    series: [{ values: [null, 0.004, null], color: 'c0' }],
                });
            }
            """
        );
        await browser.EveryChartIsDrawnAsync();
        await Expect(browser.Page.Locator("#lone")).ToHaveAttributeAsync(Axes, new Regex(@"kbit/s from 0 to 4\.5$"));
        Assert.Equal(["snr 5 dB", "snr 12 dB", "delay 3 frames", "snr 13 dB"], await LabelsOfADragAsync(browser.Page));
        Assert.Empty(browser.Faults);
    }

    /// <summary>Gives the page a history with a slider's drag and two changes close together after it.</summary>
    private static async Task<string[]> LabelsOfADragAsync(IPage page)
    {
        static object Change(double seconds, string name, int from, int to) =>
            new { seconds, settings = new JsonObject { [name] = to }, before = new JsonObject { [name] = from } };
        object[] changes =
        [
            .. Enumerable.Range(5, 7).Select(snr => Change(snr / 4.0, "snr", snr, snr + 1)),
            Change(20, "delay", 12, 3),
            Change(20.25, "snr", 12, 13),
        ];
        await page.RouteAsync("**/api/history/*", route =>
        {
            bool isFirst = route.Request.Url.EndsWith("/0", StringComparison.Ordinal);
            double[] seconds = isFirst ? [1, 25] : [];
            var reply = new { next = 2, most_points = 9, seconds, series = new { }, changes = isFirst ? changes : [] };
            return route.FulfillAsync(new() { Json = reply });
        });
        await page.AddInitScriptAsync(
            """
            const pen = CanvasRenderingContext2D.prototype, fillText = pen.fillText;
            window.painted = new Map();
            pen.fillText = function (text, x, y) {
                if (/^(snr|delay) /.test(text)) painted.set(text, x);
                fillText.call(this, text, x, y);
            };
            """
        );
        await page.ReloadAsync();
        await page.WaitForFunctionAsync("() => painted.size > 0");
        return await page.EvaluateAsync<string[]>("() => [...painted].sort((a, b) => a[1] - b[1]).map(at => at[0])");
    }

    private async Task<Uri> Serve()
    {
        Process tool = Start("run --dashboard 0 --snr 5 --rate 300k");
        return new Uri((await tool.StandardError.ReadLineAsync().WaitAsync(Links.Hang))!.Split(' ')[^1]);
    }
}
