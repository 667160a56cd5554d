using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace GhcLink.Tests.Cli;

public sealed class NetUdpTests : NetScratch
{
    [SkippableTheory]
    [InlineData("localhost", "::1", "--harq 16")]
    [InlineData("[::1]", "127.0.0.1", "--qam 64 --snr 60")]
    [Trait("Speed", "Slow")]
    public async Task Datagrams_of_any_size_cross_and_each_client_gets_its_own_replies(
        string listen,
        string targetHost,
        string link
    )
    {
        Repo.Need(Socket.OSSupportsIPv6, "IPv6");
        using var target = new UdpClient(new IPEndPoint(IPAddress.Parse(targetHost), 0));
        await StartNet($"--udp {listen}:0={target.Client.LocalEndPoint} {link}");
        int[] sizes = [0, 65_507, 1, 1400];
        UdpClient[] clients = [.. sizes.Select(_ => new UdpClient(new IPEndPoint(Listen!.Address, 0)))];
        byte[][] sent = [.. sizes.Select(size => new Random(size).GetItems<byte>([0, 7, 255], size))];
        foreach ((UdpClient client, byte[] datagram) in clients.Zip(sent))
        {
            client.Connect(Listen!);
            client.Send(datagram);
        }

        foreach (byte[] datagram in sent)
        {
            UdpReceiveResult arrived = await target.ReceiveAsync().WaitAsync(Links.Hang);
            Assert.Equal(datagram, arrived.Buffer);
            target.Send([.. datagram.Reverse()], arrived.RemoteEndPoint);
        }

        foreach ((UdpClient client, byte[] datagram) in clients.Zip(sent))
        {
            Assert.Equal(datagram.Reverse(), (await client.ReceiveAsync().WaitAsync(Links.Hang)).Buffer);
            client.Dispose();
        }

        JsonElement summary = Summary(await StopNet());
        foreach (string way in (string[])["forward", "reverse"])
        {
            Assert.Equal((4, 4), (Count(summary, way, "offered"), Count(summary, way, "delivered")));
            Assert.Equal(sizes.Sum() * 8e-6 / Figure(summary, way, "seconds"), Figure(summary, way, "goodput_mbps"), 9);
        }
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task Refusals_queue_drops_and_radio_losses_are_counted_apart_and_exported()
    {
        // A connected socket keeps its port from others, and hears nobody but its peer.
        using var client = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        using var deaf = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        deaf.Connect((IPEndPoint)client.Client.LocalEndPoint!);
        await StartNet($"--udp 127.0.0.1:0={deaf.Client.LocalEndPoint} --queue 5 --rate 200k --telemetry console");
        void Send(int count) => Array.ForEach(new int[count], _ => client.Send(new byte[20], Listen));

        Send(3);
        await Reaches("forward", "refused", 3);
        await Post("settings", new { snr = -40 });
        await Post("pause", new { paused = true });
        Send(12);
        await Reaches("forward", "offered", 15);
        await Post("pause", new { paused = false });
        await Reaches("forward", "radio_losses", 5);

        Outcome outcome = await StopNet();
        Assert.Contains(
            "15 offered: 0 delivered, 7 dropped by the queue, 5 lost by the radio, 3 refused, 0 under way",
            outcome.Error
        );
        Assert.Matches(@"link: forward\s+outcome: queue_drops[^:]*Value: 7\b", outcome.Error);
        JsonElement summary = Summary(outcome);
        Assert.Equal(0, Figure(summary, "forward", "goodput_mbps"));
        Assert.True(Figure(summary, "forward", "capacity_mbps") > 0);
        Assert.Equal(-40, summary.GetProperty("config").GetProperty("changes")[0].GetProperty("snr").GetDouble());
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task In_Chromium_both_directions_show_their_traffic_and_follow_a_change()
    {
        using var target = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        using var client = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        await StartNet($"--udp 127.0.0.1:0={target.Client.LocalEndPoint} --rate 200k");
        await using Chromium browser = await Chromium.OpenAsync(Dashboard);
        IPage page = browser.Page;
        client.Send([1], Listen);
        IPEndPoint back = (await target.ReceiveAsync().WaitAsync(Links.Hang)).RemoteEndPoint;
        await Expect(page.Locator("#forward [data-count=delivered]")).ToHaveTextAsync("1");
        await Expect(page.Locator("#reverse h2")).ToHaveTextAsync($"Reverse {target.Client.LocalEndPoint} to {Listen}");

        // A byte now and then is far below a hundredth of a megabit.
        Task light = Expect(page.Locator("#forward .headline")).ToHaveTextAsync(new Regex(@"^[1-9][\d.]* bit/s "));
        for (; !light.IsCompleted; await Task.Delay(100))
        {
            client.Send([1], Listen);
        }

        await light;
        await page.GetByLabel("SNR dB").FillAsync("-40");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#link")).ToContainTextAsync("SNR -40 dB");
        target.Send([2], back);
        await Expect(page.Locator("#reverse [data-count=radio_losses]")).ToHaveTextAsync("1");
        await DashboardApi.WhenAsync(
            Dashboard,
            "history",
            history => history["series"]!["reverse_capacity_mbps"]!.AsArray() is [.., { } last] && (double)last < 0.05
        );
        await Post("pause", new { paused = true });
        await Expect(page.Locator("#state")).ToHaveTextAsync("Paused");
        await page.Locator("#worst button").First.PressAsync("Enter");
        await Expect(page.GetByRole(AriaRole.Dialog)).ToBeVisibleAsync();
        await browser.EveryChartIsDrawnAsync();
        Assert.Empty(browser.Faults);
    }
}
