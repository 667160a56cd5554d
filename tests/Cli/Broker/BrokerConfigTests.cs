using GhcLink.IO;

namespace GhcLink.Tests.Cli;

/// <summary>In these configs ' stands for a quote, and @ for the start of a loopback address.</summary>
public sealed class BrokerConfigTests : Scratch
{
    [Fact]
    public void The_stored_config_gives_each_direction_its_own_values_over_the_shared_ones()
    {
        var config = BrokerConfig.Read(Repo.Fixture("v1/broker.json"), new IqContext(Assert.Fail));
        Route[] routes = [.. config.Downlinks, .. config.Uplinks];
        Assert.Equal(23.04e6, config.SampleRate);
        Assert.Equal([25, 20, 15, 20], routes.Select(route => route.Setup.Settings.SnrDb));
        Assert.Equal([0.04, 1, 0.5, 1], routes.Select(route => Math.Round(route.ReferencePower, 3)));
        Assert.Equal([(2, 2), (2, 1), (1, 1), (1, 1)], routes.Select(each => (each.Setup.Inputs, each.Setup.Outputs)));
        Assert.Equal([0, 2, 0, 1], routes.Select(route => route.Setup.Config.Changes.Count));
        Assert.Equal([1UL, 2, 3, 4], routes.Select(route => route.Setup.Settings.Seed));
        Assert.Equal(["req+tcp://127.0.0.1:2101"], config.Uplinks[0].From.Tx);
        Assert.Equal(["rep+tcp://127.0.0.1:2001"], config.Uplinks[0].To.Rx);
    }

    [Theory]
    [InlineData("'doppler-hz': 5, 'fading': 'none'", "'a': doppler-hz: has no effect")]
    [InlineData("'uplink': {'doppler-hz': 5, 'fading': 'none'}", "uplink: doppler-hz: has no effect")]
    [InlineData("'doppler-hz': 5, 'uplink': {'fading': 'none'}", null)]
    public void A_setting_is_warned_of_once_if_no_direction_uses_it(string settings, string? expected)
    {
        List<string> warnings = [];
        string terminal = $"{{'name': 'a', 'rx': '@3', 'tx': '@4', {settings}}}";
        Read(Config("'tx': '@1', 'rx': '@2'", terminal), warnings.Add);
        Assert.Equal(expected is null ? 0 : 1, warnings.Count);
        Assert.All(warnings, warning => Assert.Contains(expected!, warning));
    }

    [Theory]
    [InlineData("'snrr': 3", "terminal 1: unknown key 'snrr'; did you mean 'snr'?")]
    [InlineData("'downlink': {'rx': '@9'}", "'a': downlink: unknown key 'rx'")]
    [InlineData("'snr': 'loud'", "'a': snr: 'loud'")]
    [InlineData("'downlink': {'snr': 900}", "'a': downlink: snr: 900 is out of range")]
    [InlineData("'reference-power': 0", "'a': reference-power: 0 is out of range")]
    [InlineData("'profile': 'TDL-C'", "'a': downlink: delay-spread")]
    [InlineData("'clock-offset': 2", "'a': clock-offset: would add or drop samples")]
    [InlineData("'downlink': {'ClockOffset': 2}", "downlink: clock-offset: would add")]
    [InlineData("'changes': [{'time': 1, 'clock-offset': 2}]", "change 1: clock-offset: would add")]
    [InlineData("'changes': [{'time': 1, 'qam': 4}]", "change 1: unknown key 'qam'")]
    [InlineData("'changes': [{'time': 1, 'seed': 4}]", "change 1: seed: cannot change")]
    [InlineData("'sample-rate': '2M'", "sample-rate: every radio has the same rate")]
    [InlineData("'rx-antennas': 2", "rx-antennas: is 2, and the number of rx addresses of a is 1")]
    [InlineData("'uplink': {'snr': 3}", "uplink: has no use, since the terminal has no 'tx'")]
    [InlineData("'tx': '@3'", "'a': tx: has no other end, since the base station has no 'rx'")]
    public void A_wrong_setting_is_named_with_its_place(string setting, string message) =>
        AssertRefused(Config("'tx': '@1'", $"{{'name': 'a', 'rx': '@2', {setting}}}"), message);

    [Theory]
    [InlineData("'tx': '@1'", "", "terminals: 0 is out of range")]
    [InlineData("'tx': '@1'", "{'rx': '@2'}", "terminal 1: needs 'name'")]
    [InlineData("'tx': '@1'", "{'name': 'a'}", "'a': needs 'tx' or 'rx'")]
    [InlineData("'tx': '@1'", "{'name': 'a', 'rx': '@2'}, {'name': 'a', 'rx': '@3'}", "another terminal is named")]
    [InlineData("'tx': '@1'", "{'name': 'a', 'rx': '@1'}", "is also used by base-station: tx")]
    [InlineData("'tx': '@1'", "{'name': 'a', 'rx': ['@2', 'tcp://localhost:2']}", "is also used by terminal 'a': rx")]
    [InlineData("'tx': '@1'", "{'name': 'a', 'rx': 'tcp://*:1'}", "is also used by")]
    [InlineData("'tx': '@1'", "{'name': 'a', 'rx': ['@2', '@3', '@4', '@5', '@6']}", "the limit is 4 antennas")]
    [InlineData("'tx': 'in.cf32'", "{'name': 'a', 'rx': '@2'}", "tx: 'in.cf32' is not an address")]
    [InlineData("'tx': 'rep+@1'", "{'name': 'a', 'rx': '@2'}", "use req+tcp://")]
    [InlineData("'tx': '@1'", "{'name': 'a', 'rx': 'req+@2'}", "use rep+tcp://")]
    [InlineData("'tx': 'tcp://e_1:5'", "{'name': 'a', 'rx': 'tcp://e_1:5'}", "is also used by")]
    [InlineData("'tx': '@1', 'rx': '@3'", "{'name': 'a', 'rx': '@2'}", "rx: has no other end")]
    [InlineData("'tx': '@1', 'snr': 3", "{'name': 'a', 'rx': '@2'}", "base-station: unknown key 'snr'")]
    public void Radios_that_do_not_fit_together_are_refused(string station, string terminals, string message) =>
        AssertRefused(Config(station, terminals), message);

    [Theory]
    [InlineData("{'version': 2, 'cells': []}", "has format version 2")]
    [InlineData("{'terminals': []}", "needs 'sample-rate'")]
    [InlineData("{'sample-rate': 1}", "needs 'base-station'")]
    [InlineData("[]", "expected a JSON object")]
    public void A_file_that_is_no_config_is_refused(string text, string message) => AssertRefused(text, message);

    [Fact]
    public void One_publisher_may_carry_several_antennas()
    {
        string config = Config("'tx': ['sub+@1?key=A', 'sub+@1?key=B']", "{'name': 'a', 'rx': '@2'}");
        Assert.Equal(2, Read(config, Assert.Fail).Downlinks[0].Setup.Inputs);
    }

    [Fact]
    public void Uplinks_with_one_seed_get_a_warning()
    {
        List<string> warnings = [];
        Read(
            Config("'rx': '@1'", "{'name': 'a', 'tx': '@2', 'seed': 7}, {'name': 'b', 'tx': '@3', 'seed': 7}"),
            warnings.Add
        );
        Assert.Contains("the uplinks of a and b share the seed 7", Assert.Single(warnings));
    }

    private static string Config(string station, string terminals) =>
        $"{{'sample-rate': '1M', 'base-station': {{{station}}}, 'terminals': [{terminals}]}}";

    private BrokerConfig Read(string text, Action<string> warn) =>
        BrokerConfig.Read(
            Save("broker.json", text.Replace('\'', '"').Replace("@", "tcp://127.0.0.1:")),
            new IqContext(warn) { Resolver = host => host == "localhost" ? [System.Net.IPAddress.Loopback] : [] }
        );

    private void AssertRefused(string text, string message)
    {
        string actual = Assert.Throws<InvalidInputException>(() => Read(text, Assert.Fail)).ToolMessage;
        Assert.StartsWith(In("broker.json"), actual);
        Assert.Contains(message, actual);
    }
}
