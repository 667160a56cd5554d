using System.Net;
using System.Net.Sockets;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

public sealed class UdpEndsTests : IDisposable
{
    private readonly PacketLedger forward = new(new QueueLimit(1000, InBytes: false), TimeProvider.System);
    private readonly PacketLedger reverse = new(QueueLimit.Default, TimeProvider.System);
    private readonly UdpClient target = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly List<string> warnings = [];
    private readonly UdpEnds ends;

    public UdpEndsTests() =>
        ends = new(UdpAddresses.Parse($"127.0.0.1:0={target.Client.LocalEndPoint}"), forward, reverse, warnings.Add);

    public void Dispose()
    {
        ends.Dispose();
        target.Dispose();
    }

    [SkippableFact]
    public void What_the_kernel_drops_while_nothing_reads_is_counted()
    {
        Repo.NeedLinux();
        using var client = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        Array.ForEach(new int[500], _ => client.Send(new byte[20_000], IPEndPoint.Parse(ends.Near)));
        ReadUntil(500);

        Traffic traffic = forward.Snapshot();
        Assert.InRange(traffic.KernelDrops!.Value, 1, 499);
        Assert.Equal(traffic.KernelDrops, traffic.QueueDrops);
        Assert.Equal(500, traffic.QueueDrops + traffic.Queued);
    }

    [Fact]
    public void One_client_too_many_replaces_the_longest_silent_with_a_warning()
    {
        UdpClient[] clients = [.. new int[257].Select(_ => new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)))];

        // The first speaks again before the last comes, so the second is the one to go.
        foreach ((int sent, UdpClient client) in ((UdpClient[])[.. clients[..^1], clients[0], clients[^1]]).Index())
        {
            Assert.Empty(warnings);
            client.Send([1], IPEndPoint.Parse(ends.Near));
            ReadUntil(sent + 1);
        }

        List<int> refused = [];
        for (int number = 0; forward.Take() is byte[] packet; number++)
        {
            forward.Deliver(packet, number, ends.WriteFar);
            refused.AddRange(forward.Snapshot().Refused > refused.Count ? [number] : []);
        }

        Assert.Equal([1], refused);
        Assert.Contains("256 clients", Assert.Single(warnings));
        Array.ForEach(clients, client => client.Dispose());
    }

    /// <summary>Sending past the route leaves the error on the socket, as a refusal from another host does.</summary>
    [SkippableFact]
    public void A_refusal_that_comes_later_takes_back_a_delivery()
    {
        Repo.NeedLinux();
        var address = (IPEndPoint)target.Client.LocalEndPoint!;
        using var route = new UdpRoute(new(address), UdpPort.Connect(address), forward, reverse);
        forward.Offer(new byte[30]);
        forward.Offer(new byte[7]);
        Array.ForEach([0, 1], number => forward.Deliver(forward.Take(), number, (packet, _) => route.Send(packet)));

        target.Connect(IPEndPoint.Parse(ends.Near));
        route.Port.Socket.Send([1]);
        Assert.True(route.Port.Socket.Poll(Links.Hang, SelectMode.SelectError));
        route.Read(new byte[100]);
        Traffic traffic = forward.Snapshot();
        Assert.Equal((1, 1, 30), (traffic.Delivered, traffic.Refused, traffic.DeliveredBytes));
    }

    /// <summary>A connected client hears only the address it sends to. Routing would choose 127.0.0.1.</summary>
    [SkippableTheory]
    [InlineData("0.0.0.0", "127.0.0.2", "127.0.0.3"), InlineData("[::]", "127.0.0.2", "::1")]
    public async Task On_all_addresses_each_client_is_answered_from_the_one_that_it_used(
        string listen,
        params string[] hosts
    )
    {
        Repo.NeedLinux();
        Repo.Need(Socket.OSSupportsIPv6, "IPv6");
        var addresses = UdpAddresses.Parse($"{listen}:0={target.Client.LocalEndPoint}");
        using var all = new UdpEnds(addresses, forward, reverse, Assert.Fail);
        foreach ((int number, IPAddress host) in hosts.Select(IPAddress.Parse).Index())
        {
            using var client = new UdpClient(host.AddressFamily);
            client.Connect(host, IPEndPoint.Parse(all.Near).Port);
            client.Send([1, 2]);
            Assert.True(all.Read(Links.Hang));
            forward.Deliver(forward.Take(), number, all.WriteFar);

            UdpReceiveResult request = await target.ReceiveAsync().WaitAsync(Links.Hang);
            byte[] reply = [.. Enumerable.Range(0, 3 * number).Select(each => (byte)each)];
            target.Send(reply, request.RemoteEndPoint);
            Assert.True(all.Read(Links.Hang));
            reverse.Deliver(reverse.Take(), number, all.WriteNear);
            Assert.Equal(reply, (await client.ReceiveAsync().WaitAsync(Links.Hang)).Buffer);
        }
    }

    [Fact]
    public void An_IPv4_target_on_the_port_that_hears_both_families_is_a_loop() =>
        Assert.Contains(
            "round for ever",
            Assert.Throws<InvalidInputException>(() => UdpAddresses.Parse("[::]:5000=127.0.0.1:5000")).Message
        );

    private void ReadUntil(int offered)
    {
        for (int tries = 0; forward.Snapshot().Offered < offered && tries < 100; tries++)
        {
            ends.Read(TimeSpan.FromMilliseconds(100));
            ends.CountKernelDrops();
        }

        Assert.Equal(offered, forward.Snapshot().Offered);
    }
}
