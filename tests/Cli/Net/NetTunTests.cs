using System.Text.Json;

namespace GhcLink.Tests.Cli;

/// <summary>Throughput is checked by samples/net/namespaces.sh, which CI runs too.</summary>
public sealed class NetTunTests : NetScratch
{
    private readonly string near = $"ghc{Environment.ProcessId}a";
    private readonly string far = $"ghc{Environment.ProcessId}b";

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task Moved_devices_count_what_they_refuse_and_drop_and_a_deleted_one_ends_the_run()
    {
        await NeedNamespaces();
        try
        {
            await StartNet($"--tun {near},{far} --rate 200k --harq 16 --queue 10");

            // Without IPv6 the kernel sends nothing of its own.
            (await Shell(
                $"set -e; n=0; for side in {near} {far}; do ip netns add $side; "
                    + "ip netns exec $side sh -c 'echo 1 > /proc/sys/net/ipv6/conf/default/disable_ipv6 || true'; "
                    + "ip link set $side netns $side name radio; "
                    + "ip -n $side address add 192.0.2.$((++n))/24 dev radio; "
                    + $"done; ip -n {near} link set radio up txqueuelen 20"
            )).Succeeded();
            string Datagrams(int count) =>
                $"ip netns exec {near} bash -c 'for n in $(seq {count}); do echo > /dev/udp/192.0.2.2/9; done'";

            (await Shell(Datagrams(2))).Succeeded();
            await Reaches("forward", "refused", 2);
            (await Shell($"ip -n {far} link set radio up; ip netns exec {near} ping -c 1 -W 50 -s 3000 192.0.2.2"))
                .Succeeded();

            // While the tool is frozen, only the device's own queue of 20 can take packets.
            (await Shell(
                $"ip -n {far} link set radio down; kill -STOP {Net.Id}; "
                    + $"while grep -h ^State /proc/{Net.Id}/task/*/status | grep -v stopped; do :; done; "
                    + $"{Datagrams(100)}; kill -CONT {Net.Id}"
            )).Succeeded();
            await Reaches("forward", "offered", 105);
            (await Shell($"ip -n {far} link delete radio")).Succeeded();

            Outcome outcome = await End();
            Assert.Equal(1, outcome.ExitCode);
            Assert.Contains($"--tun: {far} is gone", outcome.Error);
            JsonElement summary = Summary(outcome);
            Assert.Equal((105, 80), (Count(summary, "forward", "offered"), Count(summary, "forward", "kernel_drops")));
            Assert.Equal((3, 3), (Count(summary, "forward", "delivered"), Count(summary, "reverse", "delivered")));
        }
        finally
        {
            await Shell($"ip netns delete {near}; ip netns delete {far}");
        }
    }

    [SkippableFact]
    public async Task A_missing_privilege_is_named()
    {
        await NeedNamespaces();
        string without = $"unshare --net {Repo.Program("setpriv")} --bounding-set -net_admin";
        (await Shell($"{without} {ToolCommand} net --tun {near},{far}")).Refused("--tun", near, "CAP_NET_ADMIN");
        (await Shell($"unshare --net {ToolCommand} net --tun {near},lo")).Refused("--tun", "lo", "another kind");
    }

    private async Task NeedNamespaces()
    {
        Repo.NeedLinux();
        Array.ForEach(["ip", "ping", "unshare"], name => Repo.Program(name));
        Repo.Need(
            (await Shell("unshare --net ip tuntap add mode tun")).ExitCode == 0,
            "the right to make network namespaces and TUN devices"
        );
    }
}
