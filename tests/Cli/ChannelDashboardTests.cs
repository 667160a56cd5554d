using System.Diagnostics;
using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using GhcLink.Tests.IO;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace GhcLink.Tests.Cli;

public sealed class ChannelDashboardTests : Scratch
{
    private const string Piped = "--input - --format cf32";
    private const int Stretch = 20 * 1024;

    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });
    private static readonly byte[] Carrier = Plain.AsBytes([.. Enumerable.Repeat(MathF.Sqrt(0.5f), 2 * Stretch)]);

    private Process tool = null!;
    private Uri url = null!;

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_the_controls_act_errors_are_in_words_and_stop_ends_the_run()
    {
        Repo.NeedLinux();
        Save("<img>.csv", "delay_ns,power_db\n0,0\n2000,-6\n");
        await Serve(
            "--input /dev/zero --format cf32 --output /dev/null --rx-antennas 2 --rate 200k --profile <img>.csv --json"
        );
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        async Task Enter(string label, string value)
        {
            await page.GetByLabel(label).FillAsync(value);
            await page.Keyboard.PressAsync("Enter");
        }

        await Expect(page.Locator("#state")).ToHaveTextAsync("Running");
        await Expect(page.Locator("#link")).ToContainTextAsync("<img>");
        await Expect(page.Locator("#input-power")).ToHaveTextAsync("input silent");
        await Expect(page.Locator("#resolution")).ToHaveTextAsync("1024 bins of 195.3 Hz");
        await Expect(page.GetByLabel("Show input")).ToBeHiddenAsync();
        await page.GetByLabel("Show output").SelectOptionAsync("antenna 1");
        await Enter("SNR dB", "7");
        await Expect(page.Locator("#output-power")).ToHaveTextAsync("output −7.0 dBFS");
        await Enter("Gain dB", "-12");
        await page.GetByText("More settings").ClickAsync();
        await Enter("carrier-offset", "1k");
        await Expect(page.GetByLabel("carrier-offset")).ToHaveValueAsync("1000");
        await Enter("Doppler Hz", "70");
        await StateWhen(state => state.GetProperty("settings").GetProperty("doppler-hz").GetDouble() == 70);
        await browser.EveryChartIsDrawnAsync();
        Assert.Empty(browser.Faults);

        await Enter("SNR dB", "999");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync("snr: 999");
        await Expect(page.GetByLabel("SNR dB")).ToHaveValueAsync("7");

        await page.GetByRole(AriaRole.Button, new() { Name = "Stop" }).ClickAsync();
        await Expect(page.Locator("#state")).ToHaveTextAsync("Run ended: stopped");
        JsonElement summary = JsonElement.Parse((await Finish(tool)).Succeeded().Output);
        Assert.Equal(4, summary.GetProperty("config").GetProperty("changes").GetArrayLength());
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_live_change_shows_in_the_output_and_the_recorded_config_repeats_it()
    {
        await Serve($"{Piped} --output out.sigmf-meta --sample-rate 48k --doppler-hz 0 --snr 40 --json");
        await Feed(total: Stretch);
        Assert.Equal(200, (await Send("api/settings", "{\"snr\": 10, \"gain\": -6}")).Status);
        Assert.True((await StateWhen(_ => true)).GetProperty("change_waits").GetBoolean());
        await Feed(total: 2 * Stretch);
        const string Moving = "{\"doppler-hz\": 33.3, \"iq-imbalance\": \"1dB 2deg\"}";
        Assert.Equal(200, (await Send("api/settings", Moving)).Status);
        await Feed(total: 3 * Stretch);
        Assert.Equal(200, (await Send("api/settings", "{\"snr\": 0}")).Status);
        tool.StandardInput.Close();
        Assert.Contains("before 1 of the dashboard's changes", (await Finish(tool)).Succeeded().Error);

        Complex[][] parts = [.. IqReaderTests.ReadAll(In("out.sigmf-meta")).Chunk(Stretch)];
        Complex Mean(Complex[] part) => part.Aggregate(Complex.Add) / part.Length;
        double Variance(Complex[] part) => part.Average(y => y.Power()) - Mean(part).Power();
        Plain.AssertRatio(1e-4, Variance(parts[0]), 0.05);
        Plain.AssertRatio(0.1, Variance(parts[1]), 0.05);
        Plain.AssertRatio(Decibels.ToPower(-6), Mean(parts[1]).Power() / Mean(parts[0]).Power(), 0.05);
        Assert.True(Variance(parts[2]) > 0.2);

        JsonElement meta = JsonElement.Parse(File.ReadAllText(In("out.sigmf-meta"))).GetProperty("global");
        Save("config.json", meta.GetProperty("ghclink:config").GetRawText());
        Save("in.cf32", [.. Carrier, .. Carrier, .. Carrier]);
        await Json("channel --input in.cf32 --output again.cf32 --sample-rate 48k --config config.json");
        Assert.Equal(File.ReadAllBytes(In("out.sigmf-data")), File.ReadAllBytes(In("again.cf32")));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_value_that_is_in_force_or_waiting_is_not_a_change()
    {
        await Serve($"{Piped} --output out.cf32 --sample-rate 48k --doppler-hz 33.3 --snr 40 --json");
        await Feed(total: Stretch);
        Assert.Equal(200, (await Send("api/settings", "{\"snr\": 40, \"doppler-hz\": 33.3, \"gain\": 0}")).Status);
        Assert.False((await StateWhen(_ => true)).GetProperty("change_waits").GetBoolean());
        foreach (int snr in (int[])[10, 10, 40])
        {
            Assert.Equal(200, (await Send("api/settings", $"{{\"snr\": {snr}}}")).Status);
        }

        await Feed(total: 2 * Stretch);
        tool.StandardInput.Close();
        JsonElement config = JsonElement.Parse((await Finish(tool)).Succeeded().Output).GetProperty("config");
        Assert.Equal(
            [10, 40],
            config.GetProperty("changes").EnumerateArray().Select(change => change.GetProperty("snr").GetDouble())
        );
    }

    [Fact]
    public async Task The_history_has_the_power_and_the_changes_of_a_run_that_no_page_has_polled()
    {
        await Serve($"{Piped} --output out.cf32 --sample-rate 48k --fading none --snr 100");
        await Send("api/settings", "{\"gain\": -6}");
        await tool.StandardInput.BaseStream.WriteAsync(Carrier);
        await tool.StandardInput.BaseStream.FlushAsync();
        static double[] Levels(JsonNode history, string side) =>
            [.. history["series"]![$"{side}_0_power_db"]!.AsArray().OfType<JsonNode>().Select(level => (double)level)];
        JsonNode history = await DashboardApi.WhenAsync(
            url,
            "history",
            history => Levels(history, "output").Length > 0 && history["changes"]!.AsArray().Count > 0
        );
        Assert.Equal(0, Levels(history, "input")[0], 0.01);
        Assert.Equal(-6, Levels(history, "output")[0], 0.01);
        Assert.Equal("{\"gain\":-6}", history["changes"]![0]!["settings"]!.ToJsonString());
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task The_note_on_late_samples_clears_and_their_count_stays()
    {
        await Serve($"{Piped} --output out.cf32 --rate 1G");
        for (int stretches = 1; (await StateWhen(_ => true)).GetProperty("notes").GetArrayLength() == 0; stretches++)
        {
            Assert.InRange(stretches, 1, 500);
            await Feed(total: stretches * Stretch);
            await Task.Delay(30);
        }

        JsonElement state = await StateWhen(state => state.GetProperty("notes").GetArrayLength() == 0);
        Assert.True(state.GetProperty("late_samples").GetInt64() > 0);
    }

    [Fact]
    public async Task The_impulse_response_of_a_fixed_profile_is_its_table()
    {
        Save("two.csv", "delay_ns,power_db\n0,0\n2000,-10\n");
        await Serve($"{Piped} --output out.cf32 --sample-rate 1M --profile two.csv --fading none --gain -3");
        await Feed(total: Stretch);
        JsonElement paths = (await StateWhen(state => state.GetProperty("spectrum").ValueKind != JsonValueKind.Null))
            .GetProperty("paths");
        Assert.Equal(2e-6, paths.GetProperty("delay_s")[1].GetDouble(), 1e-15);
        Assert.Equal("[-341,-1341]", paths.GetProperty("mean").GetRawText());
        Assert.Equal("[[[-341,-1341]]]", paths.GetProperty("now").GetRawText());
        Assert.Contains("has no effect", (await Send("api/settings", "{\"doppler-hz\": 5}")).Body);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task While_the_input_stalls_wrong_requests_are_turned_away_and_a_stop_ends_the_run()
    {
        await Serve($"{Piped} --output out.cf32");
        Assert.Equal(JsonValueKind.Null, (await StateWhen(_ => true)).GetProperty("spectrum").ValueKind);
        Assert.Equal(403, (await Send("api/state", header: ("Host", "rebound.example"))).Status);
        Assert.Equal(403, (await Send("api/stop", "{}", ("Origin", "http://other.example"))).Status);
        Assert.Equal(405, (await Send("api/stop")).Status);
        Assert.Equal(400, (await Send("api/stop", "{\"stop\": false}")).Status);
        Assert.Equal(404, (await Send("api/frames/1")).Status);
        (string Request, string Problem)[] wrong =
        [
            ("{}", "changes nothing"),
            ("{\"snr\": 1e9}", "snr"),
            ("{\"seed\": 2}", "cannot change"),
            ("{\"profile\": \"private.csv\"}", "cannot change"),
            ("{\"codebook\": \"private.json\"}", "cannot change"),
            ("{\"doppler-hz\": 5}", "needs the sample rate"),
            ("{\"phase-noise\": \"-80@1k\"}", "needs the sample rate"),
            ("{\"clock-offset\": 0}", "starts with one"),
        ];
        foreach ((string request, string problem) in wrong)
        {
            (int status, string body) = await Send("api/settings", request);
            Assert.Equal(400, status);
            Assert.Contains(problem, body);
        }

        Save("in.cf32", Carrier);
        const string Another = "channel --input in.cf32 --output other.cf32";
        (await Ghclink($"{Another} --dashboard {url.Port}")).Refused($"port {url.Port} is already in use");
        (await Ghclink($"{Another} --dashboard-host 127.0.0.1")).Refused("needs --dashboard");
        Assert.False(File.Exists(In("other.cf32")));

        Assert.Equal(200, (await Send("api/stop", "{}")).Status);
        (await Finish(tool)).Succeeded();
    }

    private async Task Serve(string options)
    {
        tool = Start($"channel --dashboard 0 {options}");
        string line = await tool.StandardError.ReadLineAsync().WaitAsync(Links.Hang) ?? "";
        Assert.StartsWith("dashboard: ", line);
        url = new Uri(line["dashboard: ".Length..]);
    }

    /// <summary>Sends a stretch of carrier, and waits until the channel has put out so many samples in all.</summary>
    private async Task Feed(long total)
    {
        await tool.StandardInput.BaseStream.WriteAsync(Carrier);
        await tool.StandardInput.BaseStream.FlushAsync();
        await StateWhen(state => state.GetProperty("samples").GetInt64() == total);
    }

    private async Task<JsonElement> StateWhen(Func<JsonElement, bool> holds)
    {
        using var limit = new CancellationTokenSource(Links.Hang);
        JsonElement state;
        while (!holds(state = await Http.GetFromJsonAsync<JsonElement>(new Uri(url, "api/state"), limit.Token)))
        {
            await Task.Delay(20, limit.Token);
        }

        return state;
    }

    private async Task<(int Status, string Body)> Send(
        string path,
        string? body = null,
        (string Name, string Value)? header = null
    )
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, new Uri(url, path));
        request.Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json");
        request.Headers.Add(header?.Name ?? "Accept", header?.Value ?? "*/*");
        using HttpResponseMessage response = await Http.SendAsync(request);
        return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
    }
}
