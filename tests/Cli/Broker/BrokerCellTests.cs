using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using GhcLink.IO;
using GhcLink.Tests.IO;
using static GhcLink.Tests.IO.SocketRig;

namespace GhcLink.Tests.Cli;

/// <summary>Radios on libzmq that count their samples from zero in both directions, as srsRAN's do.</summary>
public sealed class BrokerCellTests : Scratch
{
    private const string Clear = """ "fading": "none", "snr": 300 """;

    private readonly string[] ports = [.. Enumerable.Range(0, 40).Select(_ => FreeAddress()).Distinct().Take(6)];

    /// <summary>The first sample that the new radio sends belongs with the first that it hears.</summary>
    [SkippableTheory]
    [InlineData(true, 400, 600, 0), InlineData(true, 1300, 0, 300), InlineData(false, 400, 600, 0)]
    [InlineData(false, 1300, 0, 300)]
    public async Task A_restarted_radio_keeps_its_timing(bool isTerminal, int sent, int filled, int dropped)
    {
        Process broker = StartBroker($$"""{ "name": "a", "tx": "{{ports[2]}}", "rx": "{{ports[3]}}", {{Clear}} }""");
        (int own, int other) = isTerminal ? (2, 0) : (0, 2);
        using var steady = new Radio(ports[other], ports[other + 1]);
        using (var first = new Radio(ports[own], ports[own + 1]))
        {
            steady.Send(Ramp(0, 1000));
            first.Receive(1000);
            first.Send(Ramp(0, sent));
            steady.Receive(sent);
        }

        // Radios in lock step wait for what is filled in before they send more.
        using var second = new Radio(ports[own], ports[own + 1]);
        Assert.All(steady.Receive(filled), value => Assert.InRange(value, -1e-9, 1e-9));
        steady.Send(Ramp(1000, 500));
        second.Send(second.Receive(500));
        Assert.Equal(Ramp(1000 + dropped, 500 - dropped), steady.Receive(500 - dropped));

        (JsonElement summary, string messages) = await Stop(broker);
        JsonElement route = summary.GetProperty(isTerminal ? "uplink" : "downlink")[0];
        Assert.Equal(
            [1, filled, dropped],
            ((string[])["restarts", "filled_samples", "dropped_samples"]).Select(name =>
                route.GetProperty(name).GetInt32()
            )
        );
        Assert.Contains($"{filled} zeros are filled in and {dropped} samples dropped", messages);
    }

    [SkippableFact]
    public async Task A_radio_that_dies_between_its_antennas_comes_back_with_them_in_step()
    {
        Process broker = StartBroker(
            $$"""{ "name": "a", "rx": ["{{ports[2]}}", "{{ports[3]}}"], {{Clear}} }""",
            hasUplink: false
        );
        using var station = new Radio(ports[0], rx: null);
        using (Radio left = new(tx: null, ports[2]), right = new(tx: null, ports[3]))
        {
            station.Send(Ramp(0, 100));
            Assert.Equal(left.Receive(100), right.Receive(100));
            station.Send(Ramp(100, 100));
            left.Receive(100);
        }

        using Radio newLeft = new(tx: null, ports[2]), newRight = new(tx: null, ports[3]);
        station.Send(Ramp(200, 50));
        Assert.Equal(Ramp(200, 50), newRight.Receive(50));
        Assert.Equal(Ramp(200, 50), newLeft.Receive(50));
        await Stop(broker);
    }

    [Fact]
    public async Task A_new_connection_that_is_seen_before_the_old_one_ends_waits_for_that()
    {
        var radio = new RadioSockets("a", _ => { });
        (Place output, Place input) = (new() { Position = 1000 }, new() { Position = 400 });
        radio.Add(output, isOutput: true);
        radio.Add(input, isOutput: false);
        radio.Joined(output);
        radio.Joined(input);
        radio.Left(input);
        Task newReader = Task.Run(() =>
        {
            radio.Joined(output);
            output.Position += 77;
        });
        await Task.Delay(100);
        radio.Left(output);
        await newReader;
        Assert.Equal((1077, 1000), (output.Position, input.Position));
    }

    [SkippableTheory, InlineData(false), InlineData(true)]
    public async Task Strict_fails_for_a_restart_and_not_for_samples_under_way_at_the_stop(bool restarts)
    {
        string terminal = $$"""{ "name": "a", "rx": "{{ports[3]}}", {{Clear}} }""";
        Process broker = StartBroker(terminal, hasUplink: false, options: "--strict");
        using var listening = new Radio(tx: null, ports[3]);
        for (int start = 0; start <= (restarts ? 1 : 0); start++)
        {
            using var station = new Radio(ports[0], rx: null);
            station.Send(Ramp(0, 100));
            listening.Receive(100);
            station.Send(Ramp(100, 100));
            station.Send(Ramp(200, 100));
        }

        await Signal(broker, "TERM");
        Outcome outcome = await Finish(broker);
        Assert.NotEqual(
            0,
            JsonElement.Parse(outcome.Output).GetProperty("downlink")[0].GetProperty("lost_samples").GetInt32()
        );
        Assert.Equal(restarts ? 1 : 0, outcome.ExitCode);
        Assert.Equal(restarts, outcome.Error.Contains("a downlink restarts", StringComparison.Ordinal));
    }

    [SkippableFact]
    public async Task One_socket_that_reconnects_moves_nothing()
    {
        Process broker = StartBroker($$"""{ "name": "a", "tx": "{{ports[2]}}", "rx": "{{ports[3]}}", {{Clear}} }""");
        using Radio station = new(ports[0], ports[1]), listening = new(tx: null, ports[3]);
        station.Send(Ramp(0, 1000));
        listening.Receive(1000);
        for (int first = 0; first < 200; first += 100)
        {
            using var sending = new Radio(ports[2], rx: null);
            sending.Send(Ramp(first, 100));
            Assert.Equal(Ramp(first, 100), station.Receive(100));
        }

        Assert.Equal(0, (await Stop(broker)).Summary.GetProperty("uplink")[0].GetProperty("restarts").GetInt32());
    }

    /// <summary>Each terminal sends a constant in turn. 20,000 samples measure the noise to 0.03 dB.</summary>
    [SkippableFact]
    public async Task Each_uplink_has_its_own_SNR_over_one_noise_floor_and_a_change_moves_no_other()
    {
        const int Part = 20_480;
        Process broker = StartBroker(
            $$"""
            { "name": "near", "tx": "{{ports[2]}}", "fading": "none", "snr": 30 },
            { "name": "far", "tx": "{{ports[4]}}", "fading": "none", "snr": 5, "reference-power": "40dB",
              "changes": [{ "frame": 40, "snr": 12 }] }
            """,
            hasDownlink: false
        );
        using Radio station = new(tx: null, ports[1]), near = new(ports[2], rx: null), far = new(ports[4], rx: null);
        float[] Turns(float even, float odd) =>
            [.. Enumerable.Range(0, 4 * Part).Select(n => n / Part % 2 == 0 ? even : odd)];
        near.Send(Turns(1, 0));
        far.Send(Turns(0, 100));
        foreach ((float[] part, double snrDb) in station.Receive(4 * Part).Chunk(Part).Zip([30, 5, 30, 12]))
        {
            double mean = part.Average(),
                noise = 2 * part.Average(value => (value - mean) * (value - mean));
            Assert.Equal(-30, 10 * Math.Log10(noise), 0.2);
            Assert.Equal(snrDb, 10 * Math.Log10(mean * mean / noise), 0.2);
        }

        Assert.Contains("noise is -30 dBFS", (await Stop(broker)).Messages);
    }

    [SkippableFact]
    public async Task A_wrong_reference_power_is_named_while_the_broker_runs()
    {
        Process broker = StartBroker($$"""{ "name": "a", "rx": "{{ports[3]}}" }""", hasUplink: false);
        using var station = new Radio(ports[0], rx: null);
        station.Send([.. Enumerable.Repeat(1000f, 500)]);
        string? line;
        do
        {
            line = await broker.StandardError.ReadLineAsync().WaitAsync(Links.Hang);
        } while (!line!.StartsWith("warning", StringComparison.Ordinal));

        Assert.EndsWith("\"reference-power\": \"60.0dB\"", line, StringComparison.Ordinal);
        Assert.False(broker.HasExited);
    }

    /// <summary>No value is zero, so noise at -300 dB changes no bit.</summary>
    private static float[] Ramp(int first, int count) => [.. Enumerable.Range(first + 1, count).Select(n => (float)n)];

    private Process StartBroker(string terminals, bool hasDownlink = true, bool hasUplink = true, string options = "")
    {
        LibZmq.Need();
        string Port(bool has, int index) => has ? $"\"{ports[index]}\"" : "null";
        Save(
            "cell.json",
            $$"""
            { "sample-rate": "1M", "base-station": { "tx": {{Port(hasDownlink, 0)}}, "rx": {{Port(hasUplink, 1)}} },
              "terminals": [{{terminals}}] }
            """
        );
        return Start($"broker --config cell.json --json {options}");
    }

    private async Task<(JsonElement Summary, string Messages)> Stop(Process broker)
    {
        await Signal(broker, "TERM");
        Outcome outcome = (await Finish(broker)).Succeeded();
        return (JsonElement.Parse(outcome.Output), outcome.Error);
    }

    private sealed class Place : IRadioStream
    {
        public long Position { get; set; }

        public void Shift(long samples) => Position += samples;
    }

    /// <summary>It sends real numbers, and keeps the real part of what it receives.</summary>
    private sealed class Radio(string? tx, string? rx) : IDisposable
    {
        private readonly LibZmq? transmitter = tx is null ? null : new("REP", "bind", tx);
        private readonly LibZmq? receiver = rx is null ? null : new("REQ", "connect", rx);
        private readonly List<float> heard = [];

        public void Send(float[] values)
        {
            transmitter!.Receive();
            transmitter.Send(Plain.AsBytes([.. values.SelectMany(value => new[] { value, 0 })]));
        }

        public float[] Receive(int count)
        {
            while (heard.Count < count)
            {
                receiver!.Send([0xFF]);
                heard.AddRange(
                    MemoryMarshal.Cast<byte, float>(receiver.Receive()[0]).ToArray().Where((_, n) => n % 2 == 0)
                );
            }

            float[] values = [.. heard[..count]];
            heard.RemoveRange(0, count);
            return values;
        }

        public void Dispose()
        {
            foreach (LibZmq? socket in new[] { transmitter, receiver })
            {
                socket?.Close();
                socket?.Dispose();
            }
        }
    }
}
