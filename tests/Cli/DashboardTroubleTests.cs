using System.Diagnostics;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace GhcLink.Tests.Cli;

/// <summary>What the pages say of wrong values, of changes that wait, and of runs that end.</summary>
[Trait("Speed", "Slow")]
public sealed class DashboardTroubleTests : Scratch
{
    [SkippableFact]
    public async Task In_Chromium_a_link_s_page_explains_wrong_values_and_keeps_its_frames_true()
    {
        (_, Uri url) = await Serve("run --snr 10 --rate 100k");
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        await page.SetViewportSizeAsync(700, 400);
        ILocator snr = page.GetByLabel("SNR dB"), alert = page.GetByRole(AriaRole.Alert);
        await Expect(snr).ToHaveValueAsync("10");
        foreach ((string typed, string cure) in new[] { ("12,5", "with a point"), ("999", "use -100 to 300") })
        {
            await snr.ClearAsync();
            await snr.PressSequentiallyAsync(typed);
            await snr.PressAsync("Tab");
            await Expect(alert).ToContainTextAsync(new Regex($"snr: .*{typed}.*{cure}"));
            await Expect(snr).ToHaveValueAsync("10");
        }

        await page.Locator("#doppler").PressAsync("ArrowUp");
        await Expect(page.Locator("#link")).ToContainTextAsync("Doppler 0.011");
        await page.Locator("#stages").ScrollIntoViewIfNeededAsync();
        await Expect(alert).ToBeInViewportAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Dismiss" }).ClickAsync();
        await Expect(alert).ToBeHiddenAsync();

        // Esc gives the focus back to the table, where far worse frames must still appear.
        await page.Mouse.MoveAsync(0, 0);
        await page.Locator("#worst button").First.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToBeVisibleAsync();
        await page.Keyboard.PressAsync("Escape");
        await DashboardApi.PostAsync(url, "settings", new { snr = -50 });
        await Expect(page.Locator("#worst tr").First).ToContainTextAsync(new Regex(@"−[4-9]\d\.\d"));

        await DashboardApi.PostAsync(url, "pause", new { paused = true });
        await Expect(page.Locator("#state")).ToHaveTextAsync("Paused");
        string entries = (await page.GetAttributeAsync("#precoder", "aria-description"))!.Split(';')[1];
        await page.Locator("#codebook").SelectOptionAsync("none");
        await Expect(page.Locator("#link")).ToContainTextAsync("none");
        Assert.EndsWith(entries, await page.GetAttributeAsync("#precoder", "aria-description"));
        await Expect(page.Locator("#hit-rate")).ToContainTextAsync("ghc-real:");
        await DashboardApi.PostAsync(url, "pause", new { paused = false });
        await Expect(page.Locator("#hit-rate")).ToHaveTextAsync("none: the best one in 100% of these frames");
        Assert.All(browser.Faults, fault => Assert.Contains("400", fault));
    }

    [SkippableFact]
    public async Task In_Chromium_every_tab_learns_of_the_end_follows_the_next_command_and_is_told_why_it_failed()
    {
        Repo.NeedLinux();
        (Process link, Uri url) = await Serve("run --snr 5 --rate 100k");
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page, second = await browser.SecondTabAsync();
        await Expect(page.Locator("#worst button").First).ToBeEnabledAsync();
        await Expect(second.Locator("#state")).ToHaveTextAsync("Running");
        await Signal(link, "TERM");
        await Expect(page.Locator("#state")).ToHaveTextAsync("Run ended: stopped");
        await Expect(second.Locator("#state")).ToHaveTextAsync("Run ended: stopped");
        await second.CloseAsync();
        await Expect(page.Locator("#worst button").First).ToBeDisabledAsync();
        await Expect(page.Locator("#frames-gone")).ToBeVisibleAsync();
        (await Finish(link)).Succeeded();

        Process channel = Start(
            $"channel --input - --format cf32 --sample-rate 48k --output /dev/full --dashboard {url.Port}"
        );
        await Expect(page.Locator("#state")).ToHaveTextAsync("No samples flowing");
        await page.GetByLabel("Doppler Hz").FillAsync("30k");
        await page.Keyboard.PressAsync("Tab");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("30000 is out of range; use 0 to 24000 Hz");
        await page.GetByLabel("SNR dB").FillAsync("7");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#notes")).ToContainTextAsync("will act when more samples pass");
        await page.ReloadAsync();
        await Expect(page.GetByLabel("SNR dB")).ToHaveValueAsync("7");
        await Expect(page.GetByLabel("carrier-offset Hz")).ToHaveValueAsync("0");

        await channel.StandardInput.BaseStream.WriteAsync(new byte[8 * 4096]);
        channel.StandardInput.Close();
        await Expect(page.Locator("#state")).ToHaveTextAsync("Run ended: failed");
        string reason = (await Finish(channel)).Error.Split("ghclink: ")[^1].Trim();
        await Expect(page.GetByRole(AriaRole.Alert)).ToHaveTextAsync($"The run failed: {reason}");
    }

    private async Task<(Process Tool, Uri Url)> Serve(string command)
    {
        Process tool = Start($"{command} --dashboard 0");
        return (tool, new Uri((await tool.StandardError.ReadLineAsync().WaitAsync(Links.Hang))!.Split(' ')[^1]));
    }
}
