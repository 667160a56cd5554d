using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using GhcLink.Rx;
using Microsoft.Playwright;
using static GhcLink.Tests.IO.SocketRig;
using static Microsoft.Playwright.Assertions;

namespace GhcLink.Tests.Modem;

public sealed class ModemCommandTests : Scratch
{
    private const string Band = "--resource-blocks 25";

    private readonly byte[] payload = ModemRig.RandomBytes(100_000);

    public ModemCommandTests() => Save("file", payload);

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task A_file_crosses_GNU_Radios_channel_model_whole_and_when_cut_less_the_frames_reported_lost()
    {
        Repo.Program("gnuradio-config-info");
        JsonElement sent = await Json($"tx --input file --output sent.cf32 --mcs 16 {Band}");
        (
            await Shell($"'{Path.Combine(Repo.Root, "samples", "gnuradio", "channel_model.py")}' sent.cf32 heard.cf32")
        ).Succeeded();
        JsonElement whole = await Json($"rx --input heard.cf32 --output whole {Band} --metrics rows.jsonl");
        Assert.Equal(payload, File.ReadAllBytes(In("whole")));
        Assert.Equal(-43_210, whole.GetProperty("carrier_offset_hz").GetDouble(), 10.0);
        Assert.Equal(45, whole.GetProperty("clock_offset_ppm").GetDouble(), 1.0);
        Assert.Equal(sent.GetProperty("frames").GetInt32(), Rows("rows.jsonl").Length);
        Assert.Equal(54_321, Rows("rows.jsonl")[0].GetProperty("sample").GetDouble(), 20.0);

        byte[] heard = File.ReadAllBytes(In("heard.cf32"));
        Save("cut.cf32", [.. heard[..(8 * 400_003)], .. heard[(8 * 455_555)..]]);
        Outcome cut = (await Ghclink($"rx --input cut.cf32 --output rest {Band} --json")).Succeeded();
        JsonElement gap = Assert.Single(JsonElement.Parse(cut.Output).GetProperty("lost").EnumerateArray());

        // A frame has 9,872 samples, and the first starts at 54,321.
        Assert.Contains("lost frames 35 to 40", cut.Error);
        PayloadGap[] gaps =
        [
            new(1, 35, 40, gap.GetProperty("first_byte").GetInt64(), gap.GetProperty("bytes").GetInt64()),
        ];
        Assert.Equal(ModemSignals.Without(payload, gaps), File.ReadAllBytes(In("rest")));
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task Two_programs_close_the_loops_round_a_channel_in_a_shell()
    {
        Repo.NeedLinux();
        string back = $"--feedback {new Uri(FreeAddress()).Authority} {Band}";
        Outcome all = await Shell(
            $"{ToolCommand} tx --input file --output - --output-format wav --antennas 4 --codebook dft --mcs auto --harq 8 --delay 4 {back} | "
                + $"{ToolCommand} channel --input - --format wav --output - --profile TDLA30-20 --snr 3 --carrier-offset 9k --clock-offset 20 | "
                + $"{ToolCommand} rx --input - --output heard --metrics rows.jsonl {back}"
        );
        Assert.DoesNotMatch("late|unacknowledged|lost frame", all.Succeeded().Error);
        Assert.Equal(payload, File.ReadAllBytes(In("heard")));
        int Values(string name) => Rows("rows.jsonl").DistinctBy(row => row.GetProperty(name).GetInt32()).Count();
        Assert.True(Values("precoder") > 5 && Values("mcs") > 5 && Values("transmission") > 1);
    }

    [Fact]
    public async Task Over_ZeroMQ_the_receiver_can_end_with_the_transmission()
    {
        string address = FreeAddress();
        Process receiver = Start(
            $"rx --input {address} --format cs16 --output heard --once {Band} --telemetry console"
        );
        Start($"tx --input file --output {address} --output-format cs16 --mcs 20 {Band}");
        string said = (await Finish(receiver)).Succeeded().Error;
        Assert.Equal(payload, File.ReadAllBytes(In("heard")));
        Assert.Equal("100000", Regex.Matches(said, @"(?s)ghclink\.rx\.payload,.*?Value: (\S+)")[^1].Groups[1].Value);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task Once_takes_the_first_transmission_whole_or_not_and_breaks_no_pipe()
    {
        Repo.NeedLinux();
        string send = $"{ToolCommand} tx --input file --output - --mcs 10 {Band}",
            receive = $"{ToolCommand} rx --input - --once {Band} --output";
        (await Shell($"{send} | tee sent | {receive} whole")).Succeeded();
        Assert.Equal(payload, File.ReadAllBytes(In("whole")));

        // A block of this MCS holds 584 bytes.
        Outcome cut = await Shell($"head -c {40 * 9872 * 8} sent | cat - sent > both; {receive} part < both");
        Assert.Contains("end was not received", cut.Succeeded().Error);
        Assert.Equal(payload[..(40 * 584)], File.ReadAllBytes(In("part")));
        Assert.Contains("--scs", (await Shell($"{receive} other --scs 30k < sent")).Succeeded().Error);
    }

    [Fact]
    public async Task A_receiver_that_waits_for_one_transmission_ends_when_the_transmitter_is_killed()
    {
        string address = FreeAddress(),
            back = $"--feedback {new Uri(FreeAddress()).Authority} {Band}";
        Process receiver = Start($"rx --input {address} --output heard --once --json --strict {back}"),
            transmitter = Start($"tx --input file --output {address} --mcs 0 --rate 1M {back}");
        await Until(() => new FileInfo(In("heard")) is { Exists: true, Length: > 0 });
        transmitter.Kill();
        Outcome outcome = await Finish(receiver);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains("the transmitter has gone", outcome.Error);
        Assert.Equal(1, JsonElement.Parse(outcome.Output).GetProperty("unended_transmissions").GetInt32());
    }

    [Fact]
    public async Task A_transmitter_ignores_a_stranger_and_fails_when_its_receiver_goes()
    {
        Process transmitter = Start($"tx --input file --output sent.cf32 --mcs 5 {Band} --feedback 127.0.0.1:0");
        var address = IPEndPoint.Parse((await transmitter.StandardError.ReadLineAsync())!.Split(' ')[^1].TrimEnd('.'));
        foreach (
            byte[] words in (byte[][])
                [
                    [.. "GET / HT"u8],
                    [.. "GHCLINK1"u8, 0xC5, 0, 0, 0, 0, 0, 0, 0],
                ]
        )
        {
            using var client = new TcpClient();
            await client.ConnectAsync(address);
            await client.GetStream().ReadExactlyAsync(new byte[8]);
            await client.GetStream().WriteAsync(words);
        }

        Outcome outcome = await Finish(transmitter);
        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("(?s)not ghclink rx.*the receiver went away", outcome.Error);

        // One report lets one more frame go than the delay.
        Assert.Equal(13 * 9872 * 8, new FileInfo(In("sent.cf32")).Length);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task A_live_link_passes_on_each_line_as_it_is_typed_and_shows_itself_in_Chromium()
    {
        string address = FreeAddress();
        Process receiver = Start($"rx --input {address} --output heard --resource-blocks 6 --dashboard 0"),
            transmitter = Start($"tx --input - --output {address} --mcs 12 --resource-blocks 6 --rate 200k");
        await using Chromium browser = await Chromium.OpenAsync(
            new Uri((await receiver.StandardError.ReadLineAsync())!.Split(' ')[^1])
        );
        await Expect(browser.Page.Locator("#reading-locked")).ToHaveTextAsync("yes");
        await transmitter.StandardInput.WriteAsync("hello\n");
        await Expect(browser.Page.Locator("#reading-payload_bytes")).ToHaveTextAsync("6 bytes");
        await Expect(browser.Page.Locator("#reading-lost_bytes")).ToHaveTextAsync("0 bytes");
        await DashboardApi.WhenAsync(
            new Uri(browser.Page.Url),
            "history",
            history => history["series"]!["received_mbps"]!.AsArray().Any(mbps => (double?)mbps > 0)
        );
        await browser.EveryChartIsDrawnAsync();
        Assert.Empty(browser.Faults);

        await browser.Page.GetByRole(AriaRole.Button, new() { Name = "Stop" }).ClickAsync();
        Assert.Contains("the transmission's end was not received", (await Finish(receiver)).Succeeded().Error);
        Assert.Equal("hello\n", File.ReadAllText(In("heard")));
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task The_transmitter_s_page_telemetry_and_summary_agree_with_its_output()
    {
        Process transmitter = Start(
            "tx --input - --output sent.cf32 --mcs 12 --resource-blocks 6 --rate 200k --level -9 "
                + "--dashboard 0 --telemetry console --name mast --json"
        );
        await using Chromium browser = await Chromium.OpenAsync(
            new Uri((await transmitter.StandardError.ReadLineAsync())!.Split(' ')[^1])
        );
        await transmitter.StandardInput.WriteAsync("hello\n");
        await Expect(browser.Page.Locator("#reading-payload_bytes")).ToHaveTextAsync("6 bytes");
        await Expect(browser.Page.Locator("#output-power"))
            .ToContainTextAsync(new System.Text.RegularExpressions.Regex(@"output −(8\.[89]|9\.[012]) dBFS"));
        await browser.EveryChartIsDrawnAsync();
        Assert.Empty(browser.Faults);

        transmitter.StandardInput.Close();
        Outcome outcome = (await Finish(transmitter)).Succeeded();
        long samples = new FileInfo(In("sent.cf32")).Length / 8;
        Assert.Contains($"\"samples\":{samples},", outcome.Output);
        Assert.Matches($@"ghclink\.tx\.samples,[^\n]*\n(?s:.*?)link: mast\s+Value: {samples}\b", outcome.Error);
    }

    [SkippableFact]
    public void No_public_recording_holds_a_frame()
    {
        int read = 0;
        foreach (string path in Directory.GetFiles(Repo.Shared("recordings"), "*", SearchOption.AllDirectories))
        {
            // Every file is also some signal as bare bytes, whatever it says of itself.
            foreach (string? format in (string?[])[null, "cu8"])
            {
                string source = format is null ? path : Save("bare.cu8", [0, 0, .. File.ReadAllBytes(path)]);
                try
                {
                    Complex[] samples = IO.IqReaderTests.ReadAll(source);
                    Assert.All([6, 25], blocks =>
                        Assert.Empty(ModemSignals.Hear(ModemRig.Of(blocks, 0).Format, samples).Frames)
                    );
                    read++;
                }
                catch (InvalidInputException) when (format is null) { }
            }
        }

        Assert.True(read > 35);
    }

    [Theory]
    [InlineData("tx --input file --output o.cf32", "--mcs", "required")]
    [InlineData("tx --input file --output o.cf32 --mcs auto", "--mcs", "--feedback")]
    [InlineData("tx --input file --output o.cf32 --mcs 3 --harq 2", "--harq", "--feedback")]
    [InlineData("tx --input file --output o.cf32 --mcs 3 --antennas 4 --codebook ghc-tracking", "--codebook", "dft")]
    [InlineData("tx --input file --output o.cf32 --mcs 3 --feedback 127.0.0.1:0 --delay 1", "--delay", "4 to 256")]
    [InlineData("tx --input file --output o.wav --output-format audio --mcs 3", "--output", "I/Q")]
    [InlineData("rx --input file --format cs8 --output o.cf32 --resource-blocks 5", "--resource-blocks", "6 to 273")]
    [InlineData("rx --input file --format cs8 --output file --force", "--output", "input")]
    [Trait("Speed", "Slow")]
    public async Task Bad_input_is_refused_before_anything_is_written(string command, string option, string hint)
    {
        (await Ghclink(command)).Refused(option, hint);
        Assert.False(File.Exists(In("o.cf32")));
        Assert.Equal(payload, File.ReadAllBytes(In("file")));
    }
}
