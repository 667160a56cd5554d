using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace GhcLink.Tests.Cli;

public sealed class DashboardTests : Scratch
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_lowering_the_SNR_raises_the_BER_and_a_bad_frame_opens()
    {
        Save("mine.json", (await Ghclink("codebook dft --json")).Output.Replace("\"dft\"", "\"<img src=x>\""));
        (Process tool, Uri url) = await Serve("--snr 30 --codebook mine.json");
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        async Task<double> Ber() =>
            double.TryParse(await page.InnerTextAsync("#ber"), CultureInfo.InvariantCulture, out double ber) ? ber : 0;

        await Expect(page.Locator("#state")).ToHaveTextAsync("Running");
        await Expect(page.Locator("#link")).ToContainTextAsync("<img src=x>");
        Assert.InRange(await Ber(), 0, 0.005);

        await page.GetByLabel("SNR dB").FillAsync("5");
        await page.Keyboard.PressAsync("Enter");
        await page.WaitForFunctionAsync("() => Number(document.getElementById('ber').textContent) > 0.08");
        await Expect(page.Locator("#ber-theory")).ToContainTextAsync("theory 1.3");

        await page.GetByRole(AriaRole.Button, new() { Name = "Pause" }).ClickAsync();
        await Expect(page.Locator("#state")).ToHaveTextAsync("Paused");
        await page.Locator("#worst button").First.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("of 4096 bits");
        await browser.EveryChartIsDrawnAsync();
        await page.Keyboard.PressAsync("Escape");
        Assert.Empty(browser.Faults);

        // A run that vanishes, another on its port, and that one's clean end.
        tool.Kill();
        await Expect(page.Locator("#state")).ToHaveTextAsync("Reconnecting");
        Process second = Start($"run --dashboard {url.Port}");
        await Expect(page.Locator("#link")).ToContainTextAsync("ghc-real");
        await Signal(second, "TERM");
        await Expect(page.Locator("#state")).ToHaveTextAsync("Run ended: stopped");
        (await Finish(second)).Succeeded();
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_a_coded_link_shows_its_blocks_and_takes_an_MCS_and_HARQ()
    {
        (_, Uri url) = await Serve("--mcs auto --snr 8 --rate 200k");
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        await Expect(page.Locator("#bler-target")).ToHaveTextAsync("target 0.1");
        await Expect(page.Locator("#qam")).ToBeHiddenAsync();

        await page.Locator("#mcs").SelectOptionAsync("28");
        await page.Locator("#harq").FillAsync("2");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#link")).ToContainTextAsync("MCS 28 (64-QAM, rate 0.93), HARQ up to 2");
        await page.WaitForFunctionAsync("() => Number(document.getElementById('bler').textContent) > 0.9");
        await Expect(page.Locator("#symbols-frame")).ToContainTextAsync("64-QAM");

        await page.GetByRole(AriaRole.Button, new() { Name = "Pause" }).ClickAsync();
        await Expect(page.Locator("#state")).ToHaveTextAsync("Paused");
        await page.Locator("#worst button").First.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("and given up");
        await browser.EveryChartIsDrawnAsync();
        Assert.Empty(browser.Faults);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_an_OFDM_link_shows_its_band_and_takes_a_Doppler_in_hertz()
    {
        (Process tool, Uri url) = await Serve(
            "--waveform ofdm --resource-blocks 6 --profile EPA --subband 2 --snr 8 --rate 200k"
        );
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        await Expect(page.Locator("#doppler-hz")).ToHaveValueAsync("10");
        await Expect(page.Locator("#doppler")).ToBeHiddenAsync();

        await page.Locator("#doppler-hz").FillAsync("70");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#link")).ToContainTextAsync("Doppler 70 Hz");

        // The slots on the map keep their codebook until the link goes on.
        await DashboardApi.PostAsync(url, "pause", new { paused = true });
        await page.Locator("#codebook").SelectOptionAsync("ghc-tracking");
        await Expect(page.Locator("#link")).ToContainTextAsync("ghc-tracking");
        await Expect(page.Locator("#subbands-shown")).ToHaveTextAsync("entry of ghc-real");
        await Expect(page.Locator("#subbands-scale")).Not.ToContainTextAsync("dB");
        await DashboardApi.PostAsync(url, "pause", new { paused = false });
        await Expect(page.Locator("#subbands-scale")).ToContainTextAsync("0 dB");

        await page.GetByRole(AriaRole.Button, new() { Name = "Pause" }).ClickAsync();
        await Expect(page.Locator("#state")).ToHaveTextAsync("Paused");
        await page.Locator("#worst button").First.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToContainTextAsync("by subband");
        await browser.EveryChartIsDrawnAsync();
        Assert.Empty(browser.Faults);

        await page.Keyboard.PressAsync("Escape");
        await page.Locator("#doppler-hz").FillAsync("5000");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("5000 is out of range; use 0 to 1000 Hz");

        tool.Kill();
        await tool.WaitForExitAsync();
        Start($"run --dashboard {url.Port} --antennas 1");
        await Expect(page.Locator("#link")).ToContainTextAsync("no precoder");
        await Expect(page.Locator("#codebook")).ToBeHiddenAsync();
        await Expect(page.Locator("#band-gains")).ToHaveCountAsync(0);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_a_link_with_layers_shows_each_one_and_its_rank()
    {
        (_, Uri url) = await Serve("--layers auto --mcs auto --rx-antennas 4 --codebook nr --snr 40");
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        await Expect(page.Locator("#layers")).ToHaveValueAsync("auto");
        await Expect(page.Locator("#codebook")).Not.ToContainTextAsync("ghc-tracking");
        await page.Locator("#layers").SelectOptionAsync("3");
        await Expect(page.Locator("#mean-layers")).ToContainTextAsync("3.00 on average");
        await Expect(page.Locator("#layer-panels figcaption"))
            .ToHaveTextAsync(["Rank", "Layer 1", "Layer 2", "Layer 3", "Layer 4, not in use"]);
        await page.Locator("#layers").SelectOptionAsync("4");
        await browser.EveryChartIsDrawnAsync();
        Assert.Empty(browser.Faults);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_a_channel_with_angles_shows_the_beam_on_its_paths_and_takes_a_speed()
    {
        Save("ray.csv", "time_s,delay_s,gain_db,aod_deg,zod_deg,aoa_deg,zoa_deg\n0,0,0,30,90,0,90");
        const string Link = "--waveform ofdm --resource-blocks 2 --carrier-frequency 2G --codebook dft --layers 1";
        (_, Uri still) = await Serve($"{Link} --rays ray.csv --tx-array 1x8x1 --delay 0");
        JsonElement angles = default;
        await Until(() =>
            Http.GetFromJsonAsync<JsonElement>(new Uri(still, "api/state")).Result.TryGetProperty("angles", out angles)
        );
        Assert.All(["power", "beam"], curve => Assert.Equal(0, angles.GetProperty(curve)[(180 + 30) / 2].GetInt32()));
        Assert.InRange(angles.GetProperty("beam")[(180 - 30) / 2].GetInt32(), -6000, -600);

        (_, Uri url) = await Serve($"{Link} --profile CDL-C --delay-spread 100ns --speed 3m/s");
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        await Expect(page.Locator("#speed")).ToHaveValueAsync("3 m/s");
        await page.Locator("#speed").FillAsync("30km/h");
        await page.Locator("#speed").PressAsync("Enter");
        await Expect(page.Locator("#link")).ToContainTextAsync("30 km/h at 2 GHz, Doppler 55.59 Hz");
        await Expect(page.Locator("#angles canvas")).ToBeVisibleAsync();
        await browser.EveryChartIsDrawnAsync();
        Assert.Empty(browser.Faults);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task A_change_from_the_page_is_recorded_so_that_its_frames_replay()
    {
        Repo.NeedLinux();
        (Process tool, Uri url) = await Serve("--metrics m.csv --json");
        await Task.Delay(100);
        using HttpResponseMessage reply = await Http.PostAsJsonAsync(
            new Uri(url, "api/settings"),
            new
            {
                snr = 8,
                qam = 64,
                predictor = "wiener",
            }
        );
        long frame = (await reply.EnsureSuccessStatusCode().Content.ReadFromJsonAsync<JsonElement>())
            .GetProperty("frame")
            .GetInt64();
        while (
            (await Http.GetFromJsonAsync<JsonElement>(new Uri(url, "api/state"))).GetProperty("frames").GetInt64()
            < frame + 300
        )
        {
            await Task.Delay(50);
        }

        await Signal(tool, "TERM");
        JsonElement summary = JsonElement.Parse((await Finish(tool)).Succeeded().Output);
        Assert.Equal(frame, summary.GetProperty("config").GetProperty("changes")[0].GetProperty("frame").GetInt64());
        Assert.Equal(frame, Links.Table(In("m.csv")).First(row => row["bits"] == "6144").Number("frame"));
        Assert.Equal(6144, (await Json($"inspect m.csv --frame {frame + 290}")).GetProperty("bits").GetInt32());
    }

    [Fact]
    public async Task Other_pages_and_wrong_requests_are_turned_away()
    {
        Save("private.json", "{}");
        (_, Uri url) = await Serve("");
        async Task<int> Send(
            string path,
            string? body = null,
            (string Name, string Value)? header = null,
            string type = "application/json"
        )
        {
            using var request = new HttpRequestMessage(
                body is null ? HttpMethod.Get : HttpMethod.Post,
                new Uri(url, path)
            );
            request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, type);
            request.Headers.Add(header?.Name ?? "Accept", header?.Value ?? "*/*");
            using HttpResponseMessage response = await Http.SendAsync(request);
            return (int)response.StatusCode;
        }

        const string Change = "{\"snr\": 3}";
        Assert.Equal(IPAddress.Loopback.ToString(), url.Host);
        Assert.Equal(403, await Send("api/state", header: ("Host", "rebound.example")));
        Assert.Equal(403, await Send("api/settings", Change, ("Origin", "http://other.example")));
        Assert.Equal(403, await Send("api/settings", Change, ("Origin", "http://127.0.0.1:1")));
        Assert.Equal(403, await Send("api/state", header: ("Sec-Fetch-Site", "cross-site")));
        Assert.Equal(415, await Send("api/settings", Change, type: "text/plain"));
        Assert.Equal(413, await Send("api/settings", Change + new string(' ', 5000)));
        Assert.Equal(405, await Send("api/settings"));
        Assert.Equal(404, await Send("api/frames/99999999999999999999"));
        Assert.Equal(404, await Send("private.json"));
        Assert.Equal(400, await Send("api/history/-1"));
        Assert.Equal(200, await Send("vendor/LICENSE"));
        foreach (
            string wrong in (string[])
                [
                    "{",
                    "[]",
                    "{}",
                    "{\"snr\": 1e9}",
                    "{\"snr\": \"NaN\"}",
                    "{\"seed\": 2}",
                    "{\"codebook\": \"private.json\"}",
                ]
        )
        {
            Assert.Equal(400, await Send("api/settings", wrong));
        }

        Assert.Equal(
            20,
            (await Http.GetFromJsonAsync<JsonElement>(new Uri(url, "api/state")))
                .GetProperty("config")
                .GetProperty("snr")
                .GetDouble()
        );
        (await Ghclink($"run --dashboard {url.Port} --metrics m.csv")).Refused($"port {url.Port} is already in use");
        Assert.False(File.Exists(In("m.csv")));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_browser_that_never_reads_does_not_hold_up_the_run()
    {
        (Process tool, Uri url) = await Serve("--frames 2000 --json");
        using var stalled = new TcpClient { ReceiveBufferSize = 1024 };
        await stalled.ConnectAsync(IPAddress.Loopback, url.Port);
        await stalled
            .GetStream()
            .WriteAsync(
                Encoding.ASCII.GetBytes(
                    string.Concat(Enumerable.Repeat("GET /api/state HTTP/1.1\r\nHost: localhost\r\n\r\n", 1000))
                )
            );
        Assert.Equal(2000, JsonElement.Parse((await Finish(tool)).Succeeded().Output).GetProperty("frames").GetInt32());
    }

    private async Task<(Process Tool, Uri Url)> Serve(string options)
    {
        Process tool = Start($"run --dashboard 0 {options}");
        string line = await tool.StandardError.ReadLineAsync().WaitAsync(Links.Hang) ?? "";
        return (tool, new Uri(line.Replace("dashboard: ", "")));
    }
}
