using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using GhcLink.IO;

namespace GhcLink.Tests.Cli;

public sealed class NetOptionTests : Scratch
{
    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);

    [Theory]
    [InlineData("--tun a,b", "--tun", "--udp")]
    [InlineData("--rate max", "--rate", "real time")]
    [InlineData("--queue 10ms", "--queue", "64kB")]
    [InlineData("--qam 4 --frame-symbols 20", "--frame-symbols", "64")]
    [InlineData("--metrics - --json", "--metrics", "--json")]
    [Trait("Speed", "Slow")]
    public async Task Bad_options_are_refused(string options, string option, string hint) =>
        (await Idle(options)).Refused(option, hint);

    [Fact]
    public async Task It_listens_nowhere_unless_told() => (await Ghclink("net")).Refused("--udp", "--tun");

    [Theory]
    [InlineData("127.0.0.1:5000", "LISTEN=TARGET")]
    [InlineData("5000=127.0.0.1:5001", "HOST:PORT")]
    [InlineData("::1:5000=127.0.0.1:5001", "[::1]:5000")]
    [InlineData("0:5000=127.0.0.1:5001", "not an IP address")]
    [InlineData("127.0.0.1:5000=127.0.0.300:5001", "not an IP address")]
    [InlineData("127.0.0.1:5000=127.0.0.1:0", "1 to 65535")]
    [InlineData("127.0.0.1:65536=127.0.0.1:1", "0 to 65535")]
    [InlineData("127.0.0.1:5000=0.0.0.0:5001", "names no host")]
    [InlineData("localhost:5000=127.0.0.1:5000", "for ever")]
    [InlineData("0.0.0.0:5000=127.0.0.1:5000", "for ever")]
    public void Bad_addresses_are_refused(string text, string hint) =>
        Assert.Contains(hint, Assert.Throws<InvalidInputException>(() => UdpAddresses.Parse(text)).Message);

    [SkippableTheory]
    [InlineData("one", "two different")]
    [InlineData("a,a", "two different")]
    [InlineData("a,tun%d", "cannot name")]
    [InlineData("sixteen-letters0,b", "cannot name")]
    public void Bad_device_names_are_refused(string text, string hint)
    {
        Repo.NeedLinux();
        Assert.Contains(hint, Assert.Throws<InvalidInputException>(() => TunEnds.ParseNames(text)).Message);
    }

    [Fact]
    public async Task A_port_in_use_is_refused_before_any_output_is_emptied()
    {
        using UdpClient taken = new(AnyPort),
            target = new(AnyPort);
        string addresses = $"{taken.Client.LocalEndPoint}={target.Client.LocalEndPoint}";
        Save("old", "precious");
        (await Ghclink($"net --udp {addresses} --metrics old --force")).Refused("--udp", "in use");
        Assert.Equal("precious", File.ReadAllText(In("old")));
    }

    [Theory]
    [InlineData("{}", -1, 4, 4)]
    [InlineData("""{"mcs": "off"}""", null, 1, 4)]
    [InlineData("""{"qam": 4, "delay": 9}""", null, 1, 9)]
    [InlineData("""{"preset": "nr-100mhz", "harq": 2}""", 20, 2, 8)]
    public void Whatever_is_given_wins_over_the_defaults(string config, int? mcs, int harq, int delay)
    {
        var link = NetSettings.Build(ConfigFile.From(JsonElement.Parse(config), "config"), Assert.Fail).Link;
        Assert.Equal((mcs, harq, delay), (link.Mcs, link.Harq, link.Delay));
    }

    [Fact]
    public async Task Help_shows_the_defaults_of_net() =>
        Assert.Matches(@"(?s)--mcs <[^\[]*\[auto\].*--harq <[^\[]*\[4\]", (await Ghclink("net --help")).Output);

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task Idle_links_fade_apart_follow_a_scenario_and_have_no_goodput()
    {
        Save("steps.json", """[{"frame": 100, "mcs": 3}]""");
        Outcome outcome = await Idle(
            "--frames 300 --doppler 0.3 --scenario steps.json --metrics out.jsonl --reverse-metrics back.jsonl --json"
        );
        var summary = JsonElement.Parse(outcome.Succeeded().Output);
        (JsonElement[] forward, JsonElement[] reverse) = (Rows("out.jsonl"), Rows("back.jsonl"));
        Assert.All([forward, reverse], rows => Assert.Equal(3, rows[299].GetProperty("mcs").GetInt32()));
        Assert.Equal(0, summary.GetProperty("reverse").GetProperty("goodput_mbps").GetDouble());

        // Some 200 independent fades give a correlation within 0.07 of zero, and this allows four times that.
        static IEnumerable<double> Snr(JsonElement[] rows) => rows.Select(row => row.GetProperty("snr_db").GetDouble());
        Assert.InRange(MathNet.Numerics.Statistics.Correlation.Pearson(Snr(forward), Snr(reverse)), -0.28, 0.28);
    }

    /// <summary>No machine makes 10^11 samples a second.</summary>
    [Fact]
    public async Task A_link_too_fast_for_the_machine_is_warned_of() =>
        Assert.Contains("keep up", (await Idle("--rate 100G --duration 0.3s")).Succeeded().Error);

    private async Task<Outcome> Idle(string options)
    {
        using var target = new UdpClient(AnyPort);
        return await Ghclink($"net --udp 127.0.0.1:0={target.Client.LocalEndPoint} {options}");
    }
}
