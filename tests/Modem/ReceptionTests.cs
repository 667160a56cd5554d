using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using GhcLink.Pipeline;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace GhcLink.Tests.Modem;

/// <summary>What a receiver says of a fade while it lasts.</summary>
public sealed class ReceptionTests : Scratch
{
    private static readonly ModemRig Rig = ModemRig.Of(blocks: 6, mcs: 20);
    private static readonly int FrameSamples = Rig.Format.FrameSamples;
    private static readonly int BlockBytes = Rig.Blocks(1).Length;

    [Fact]
    public void Blocks_that_fail_count_as_lost_before_a_later_one_arrives_and_only_once()
    {
        Complex[] stream = Faded();
        long LostBy(int frame) =>
            ModemSignals.Hear(Rig.Format, stream[..(frame * FrameSamples)]).Receiver.Status.LostBytes;
        Assert.Equal([0, 5 * BlockBytes, 10 * BlockBytes, 70 * BlockBytes], new[] { 10, 15, 50, 90 }.Select(LostBy));
    }

    [Fact]
    public void With_HARQ_the_bytes_lost_are_still_those_of_the_gaps()
    {
        ModemRig rig = Rig with
        {
            Transmitter = new TransmitterSettings { Mcs = 20, ClosedLoop = true, Harq = 2, Delay = 4 },
            Profile = "TDLA30",
            DopplerHz = 20,
            SnrDb = 10,
        };
        byte[] payload = rig.Blocks(80);
        ModemOutcome outcome = rig.Carry(payload);
        Assert.True(outcome.Gaps.Count > 1 && outcome.Receiver.Status.HasEnded);
        Assert.Equal(payload.Length - outcome.Bytes.Length, outcome.Receiver.Status.LostBytes);
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_loss_of_data_and_of_lock_show_as_they_happen_and_leave_no_spike()
    {
        Process rx = Start("rx --input - --format cf32 --output heard --resource-blocks 6 --dashboard 0");
        Uri url = new((await rx.StandardError.ReadLineAsync().WaitAsync(Links.Hang))!.Split(' ')[^1]);
        await using Chromium browser = await Chromium.OpenAsync(url);
        IPage page = browser.Page;
        float[] values = [.. Faded().SelectMany(x => (float[])[(float)x.Real, (float)x.Imaginary])];
        int fed = 0;
        void Feed(int until)
        {
            rx.StandardInput.BaseStream.Write(MemoryMarshal.AsBytes(values.AsSpan(2 * fed, 2 * (until - fed))));
            rx.StandardInput.BaseStream.Flush();
            fed = until;
        }

        // Samples keep coming, but too slowly to complete a frame.
        async Task<T> While<T>(T wait)
            where T : Task
        {
            for (; !wait.IsCompleted; await Task.Delay(100))
            {
                Feed(fed + 1);
            }

            await wait;
            return wait;
        }

        Task Shows(string id, string text) => While(Expect(page.Locator(id)).ToHaveTextAsync(new Regex($"^{text}$")));
        async Task<JsonNode> LastPoints(string series, Func<double?, bool> holds) =>
            await await While(
                DashboardApi.WhenAsync(url, "history", history =>
                    Series(history, series).TakeLast(5).Count(holds) == 5
                )
            );

        Feed(5 * FrameSamples);
        await Shows("#state", "Running");
        await Shows("#reading-snr_db", @"\d\d(\.\d)? dB");
        await Shows("#reading-clipped_share", @"[\d.]+%");
        await LastPoints("snr_db", snr => snr > 20);

        Feed(18 * FrameSamples);
        await Shows("#state", "Losing data");
        await Shows("#reading-lost_bytes", @"[1-9][\d,]* bytes");

        // The synchroniser still keeps its timing after so few frames.
        Feed(30 * FrameSamples);
        await Shows("#state", "Signal lost");
        await Shows("#reading-locked", "no");
        await Shows("#reading-snr_db", "–");
        await Shows("#reading-mcs", "–");
        await LastPoints("snr_db", snr => snr is null);

        Feed(79 * FrameSamples);
        await Shows("#reading-samples", $@"{79 * FrameSamples / 1000},\d+|{79 * FrameSamples / 1000 + 1},\d+");
        await LastPoints("received_mbps", mbps => mbps is null);
        Feed(84 * FrameSamples);
        await Shows("#reading-lost_bytes", $"{70 * BlockBytes:N0} bytes");
        await Shows("#state", "Running");
        JsonNode past = await LastPoints("snr_db", snr => snr > 20);
        double linkMbps = 8e-6 * BlockBytes * Rig.Format.Slot.SampleRate / FrameSamples;
        Assert.InRange(Series(past, "lost_mbps").Max()!.Value, 0.5 * linkMbps, 1.01 * linkMbps);
        await browser.EveryChartIsDrawnAsync();

        await Expect(page.Locator("#state")).ToHaveTextAsync("No samples flowing");
        await Expect(page.Locator("#reading-locked")).ToHaveTextAsync("no");
        Assert.Empty(browser.Faults);
    }

    private static IEnumerable<double?> Series(JsonNode history, string name) =>
        history["series"]![name]!.AsArray().Select(value => (double?)value);

    /// <summary>Frames 10 to 19 are too weak for their blocks, and 20 to 79 for their headers too.</summary>
    private static Complex[] Faded()
    {
        Complex[] sent = ModemSignals.Send(Rig, Rig.Blocks(90));
        double rms = Math.Sqrt(sent.Average(x => x.Power()));
        static double Gain(int frame) => frame is < 10 or >= 80 ? 1 : frame < 20 ? 0.07 : 0;
        return ModemSignals.WithNoise([.. sent.Select((x, n) => x * Gain(n / FrameSamples))], 0.1 * rms);
    }
}
