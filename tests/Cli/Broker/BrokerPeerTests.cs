using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json;
using GhcLink.IO;
using GhcLink.Tests.IO;
using static GhcLink.Tests.IO.SocketRig;

namespace GhcLink.Tests.Cli;

/// <summary>One downlink that changes nothing, so that every sample shows where it came from.</summary>
public sealed class BrokerPeerTests : Scratch
{
    private const string Clear = """ "fading": "none", "snr": 300 """;

    private readonly string tx = FreeAddress();
    private readonly string rx = FreeAddress();

    [SkippableFact]
    public async Task The_stream_goes_on_after_either_radio_restarts()
    {
        using var transmitter = new LibZmq("REP", "bind", tx);
        using var receiver = new LibZmq("REQ", "connect", rx);
        Process broker = StartBroker(tx, rx);
        Pass(transmitter, receiver, 0, 333);

        // It goes with the broker's request unanswered.
        transmitter.Receive();
        transmitter.Close();
        using var secondTransmitter = new LibZmq("REP", "bind", tx);
        Pass(secondTransmitter, receiver, 333, 1);

        receiver.Close();
        using var secondReceiver = new LibZmq("REQ", "connect", rx);
        Pass(secondTransmitter, secondReceiver, 334, 23_040);

        (JsonElement downlink, string messages) = await Stop(broker);
        Assert.Equal(23_374, downlink.GetProperty("samples").GetInt64());
        Assert.Equal(0, downlink.GetProperty("lost_samples").GetInt64());
        Assert.True(downlink.GetProperty("uncounted_losses").GetBoolean());
        Assert.Contains("the sender restarted", messages);
    }

    [SkippableFact]
    public void A_long_reply_is_passed_on_in_ones_that_srsRAN_takes()
    {
        const int Samples = 1_500_000;
        using var transmitter = new LibZmq("REP", "bind", tx);
        using var receiver = new LibZmq("REQ", "connect", rx);
        StartBroker(tx, rx);
        transmitter.Receive();
        transmitter.Send(Ramp(0, Samples));
        transmitter.Receive();
        for (int first = 0, count; first < Samples; first += count)
        {
            receiver.Send([0]);
            byte[] reply = Assert.Single(receiver.Receive());
            count = reply.Length / 8;
            Assert.InRange(count, 1, 614_400);
            Assert.Equal(Ramp(first, count).AsSpan(), reply.AsSpan());
        }
    }

    [SkippableFact]
    public async Task Other_kinds_of_socket_can_be_named()
    {
        using var transmitter = new LibZmq("PUSH", "connect", tx);
        using var receiver = new LibZmq("PULL", "connect", rx);
        Process broker = StartBroker($"pull+{tx}?bind", $"push+{rx}");
        transmitter.Send(Ramp(0, 100));
        Assert.Equal(Ramp(0, 100), receiver.ReceiveBytes(800));
        receiver.Close();
        Assert.Equal(100, (await Stop(broker)).Downlink.GetProperty("samples").GetInt64());
    }

    [SkippableFact]
    public async Task A_stop_counts_every_sample_that_a_missing_receiver_did_not_get()
    {
        const int Samples = 1_000_000;
        using var transmitter = new LibZmq("REP", "bind", tx);
        Process broker = StartBroker(tx, rx);
        transmitter.Receive();
        transmitter.Send(Ramp(0, Samples));
        transmitter.Receive();

        (JsonElement downlink, string messages) = await Stop(broker);
        Assert.Equal(Samples, downlink.GetProperty("lost_samples").GetInt64());
        Assert.Contains("stopped before every sample that had been sent was read", messages);
    }

    [SkippableFact]
    public async Task A_fault_in_one_direction_ends_both()
    {
        using var transmitter = new LibZmq("PUSH", "bind", tx);
        Save(
            "broker.json",
            $$"""
            { "sample-rate": "1M", "base-station": { "tx": "{{FreeAddress()}}", "rx": "{{rx}}" },
              "terminals": [{ "name": "ue", "tx": "pull+{{tx}}", "rx": "{{FreeAddress()}}" }] }
            """
        );
        Task<Outcome> broker = Ghclink("broker --config broker.json");
        transmitter.SendCounting(messages: 1, ZeroMQSource.MaxMessageBytes / 8 + 1);
        Assert.Equal(2, (await broker).ExitCode);
        Assert.Contains("the limit is 64 MiB", (await broker).Error);
    }

    [SkippableFact]
    public async Task A_route_takes_rays_and_ends_with_them()
    {
        using var transmitter = new LibZmq("REP", "bind", tx);
        Save("rays.csv", "time_us,delay_ns,gain_db\n0,500,-90\n10,500.1,-90");
        Process broker = StartBroker(tx, rx, """ "rays": "rays.csv", "carrier-frequency": "2G" """);
        transmitter.Receive();
        transmitter.Send(Ramp(0, 500));

        Outcome outcome = (await Finish(broker)).Succeeded();
        Assert.Contains("the ray file has ended", outcome.Error);
        Assert.Equal(90, Downlink(outcome).GetProperty("ray_scale_db").GetDouble(), 1e-9);
    }

    [SkippableFact]
    public async Task The_end_of_a_channel_trace_ends_the_run()
    {
        using var transmitter = new LibZmq("REP", "bind", tx);
        Save("gains.cf32", Plain.AsBytes([1, 0, 1, 0]));
        Process broker = StartBroker(tx, rx, """ "channel-trace": "gains.cf32", "frame-symbols": 10 """);
        transmitter.Receive();
        transmitter.Send(Ramp(0, 50));

        Outcome outcome = (await Finish(broker)).Succeeded();
        Assert.Contains("the channel trace has ended", outcome.Error);
        Assert.Equal(20, Downlink(outcome).GetProperty("samples").GetInt64());
    }

    [Fact]
    public async Task A_duration_ends_a_run_that_no_radio_joined()
    {
        Outcome outcome = (await Finish(StartBroker(tx, rx, options: "--duration 50ms"))).Succeeded();
        Assert.Equal(0, Downlink(outcome).GetProperty("samples").GetInt64());
        Assert.Equal(JsonValueKind.Null, Downlink(outcome).GetProperty("input_power_db").ValueKind);
        Assert.Equal(0, JsonElement.Parse(outcome.Output).GetProperty("uplink").GetArrayLength());
    }

    [Theory, InlineData(true), InlineData(false)]
    public async Task A_port_in_use_is_named_with_its_place(bool forInput)
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        string address = $"tcp://{taken.LocalEndpoint}";
        Outcome outcome = await Finish(forInput ? StartBroker($"{address}?bind", rx) : StartBroker(tx, address));
        outcome.Refused(forInput ? "base-station: tx" : "terminal 'ue': rx", address, "in use");
    }

    [SkippableFact]
    public async Task The_channel_command_also_stands_between_a_replier_and_a_requester()
    {
        using var transmitter = new LibZmq("REP", "bind", tx);
        using var receiver = new LibZmq("REQ", "connect", rx);
        Process tool = Start($"channel --input req+{tx} --output rep+{rx} --fading none --snr 300 --samples 20007");
        transmitter.Receive();
        transmitter.Send(Plain.AsBytes([.. Enumerable.Repeat(float.NaN, 2 * 6)]));
        Assert.Equal(8 * 6, receiver.ReceiveBytes(8 * 6).Length);
        Pass(transmitter, receiver, 0, 1);
        Pass(transmitter, receiver, 1, 20_000);
        receiver.Close();
        Assert.Contains("become zeros", (await Finish(tool)).Succeeded().Error);
    }

    /// <summary>No part is zero, so noise at -300 dB changes no bit.</summary>
    private static byte[] Ramp(int first, int count) =>
        Plain.AsBytes([.. Enumerable.Range(first + 1, count).SelectMany(n => new float[] { n, -n })]);

    private static void Pass(LibZmq transmitter, LibZmq receiver, int first, int count)
    {
        transmitter.Receive();
        transmitter.Send(Ramp(first, count));
        Assert.Equal(Ramp(first, count).AsSpan(), receiver.ReceiveBytes(8 * count).AsSpan());
    }

    private static JsonElement Downlink(Outcome outcome) =>
        JsonElement.Parse(outcome.Output).GetProperty("downlink")[0];

    private Process StartBroker(string from, string to, string channel = Clear, string options = "")
    {
        Save(
            "broker.json",
            $$"""
            { "sample-rate": "1M", "base-station": { "tx": "{{from}}" },
              "terminals": [{ "name": "ue", "rx": "{{to}}", {{channel}} }] }
            """
        );
        return Start($"broker --config broker.json --json {options}");
    }

    private async Task<(JsonElement Downlink, string Messages)> Stop(Process broker)
    {
        await Signal(broker, "TERM");
        Outcome outcome = (await Finish(broker)).Succeeded();
        return (Downlink(outcome), outcome.Error);
    }
}
