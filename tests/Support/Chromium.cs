using Microsoft.Playwright;

namespace GhcLink.Tests;

/// <summary>A dashboard, open in the system's Chromium.</summary>
internal sealed class Chromium(IPlaywright playwright, IBrowser browser, IPage page) : IAsyncDisposable
{
    public IPage Page => page;

    /// <summary>The page's errors, and any request that it made of another server.</summary>
    public List<string> Faults { get; } = [];

    /// <summary>Skips the test if there is no Chromium.</summary>
    public static async Task<Chromium> OpenAsync(Uri url)
    {
        string program = Repo.Program("chromium", "chromium-browser");
        IPlaywright playwright = await Playwright.CreateAsync();
        IBrowser browser = await playwright.Chromium.LaunchAsync(
            new() { ExecutablePath = program, Args = ["--disable-quic"] }
        );
        var opened = new Chromium(playwright, browser, await browser.NewPageAsync());
        Assertions.SetDefaultExpectTimeout(30_000);
        (IPage page, List<string> faults) = (opened.Page, opened.Faults);
        page.Console += (_, message) => faults.AddRange(message.Type == "error" ? [message.Text] : []);
        page.PageError += (_, error) => faults.Add(error);
        page.Request += (_, request) =>
            faults.AddRange(request.Url.StartsWith(url.ToString(), StringComparison.Ordinal) ? [] : [request.Url]);
        await page.GotoAsync(url.ToString());
        return opened;
    }

    /// <summary>Opens the same address again, in the same browser.</summary>
    public async Task<IPage> SecondTabAsync()
    {
        IPage tab = await browser.NewPageAsync();
        await tab.GotoAsync(page.Url);
        return tab;
    }

    /// <summary>Waits for every chart in view to have some data on it, which unlike the axes is in colour.</summary>
    public async Task EveryChartIsDrawnAsync() =>
        await page.WaitForFunctionAsync(
            """
            () => [...document.querySelectorAll('.chart')].filter(chart => chart.checkVisibility()).every(chart => {
                const canvas = chart.querySelector('canvas');
                const pixels = canvas?.getContext('2d').getImageData(0, 0, canvas.width, canvas.height).data;
                const isColoured = n => pixels[n + 3] > 127 && Math.abs(pixels[n] - pixels[n + 2]) > 60;
                return pixels?.some((_, n) => n % 4 === 0 && isColoured(n));
            })
            """,
            options: new() { PollingInterval = 100 }
        );

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }
}
