using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.Json;
using System.Text.RegularExpressions;
using GhcLink.Tests.IO;

namespace GhcLink.Tests.Cli;

/// <summary>
/// The stored config between radios that wait for each other. What each receives must be what
/// <c>channel</c> makes of the same samples in files.
/// </summary>
public sealed class BrokerLockStepTests : Scratch
{
    private const int Samples = 60_060;
    private const int NotFinite = 500;
    private const string Rate = "--sample-rate 23.04M";
    private const string Walker = $"{Rate} --profile EPA --doppler-hz 5";
    private const string Driver = $"{Rate} --profile TDL-C --delay-spread 300ns --doppler-hz 100";

    private readonly Dictionary<string, string> addresses = [];

    [SkippableTheory, InlineData(1001), InlineData(20_020)]
    [Trait("Speed", "Slow")]
    public async Task Each_terminal_gets_its_own_downlink_and_the_uplinks_are_added(int block)
    {
        LibZmq.Need();
        string stored = File.ReadAllText(Repo.Fixture("v1/broker.json"));
        Save("broker.json", Regex.Replace(stored, @"tcp://[\d.]+:(\d+)", match => Address(match.Groups[1].Value)));
        Save("station.tx0.cf32", Waveform(1, 0.1f, lead: float.NaN));
        Save("clean.cf32", Waveform(1, 0.1f, lead: 0));
        Save("station.tx1.cf32", Waveform(2, 0.1f));
        Save("walker.tx0.cf32", Waveform(3, 0.5f, lead: 0));
        Save("driver.tx0.cf32", Waveform(4, 60));

        Process broker = Start("broker --config broker.json --json");
        Outcome[] radios = await Task.WhenAll(
            Radio("station", "leads", block, ["2000", "2002"], ["2001"]),
            Radio("walker", "follows", block, ["2101"], ["2100", "2102"]),
            Radio("driver", "follows", block, ["2201"], ["2200"])
        );
        Array.ForEach(radios, radio => radio.Succeeded());
        await Signal(broker, "TERM");
        Outcome outcome = (await Finish(broker)).Succeeded();

        await AssertReceived();
        AssertSummary(JsonElement.Parse(outcome.Output));
        Assert.Collection(
            outcome.Error.Split('\n').Where(line => Regex.IsMatch(line, "^warning(?!.*the input is)")),
            line => Assert.Contains("sample 0 is NaN", line),
            line => Assert.Contains("driver downlink: the input was 14.0 dB below", line),
            line => Assert.Contains("driver uplink: the input was 38.6 dB above", line)
        );
    }

    /// <summary>I and Q are plus or minus the amplitude, after a lead-in if one is given.</summary>
    private static byte[] Waveform(int seed, float amplitude, float? lead = null)
    {
        float[] values = new Random(seed).GetItems([amplitude, -amplitude], 2 * Samples);
        values.AsSpan(0, lead is null ? 0 : 2 * NotFinite).Fill(lead ?? 0);
        return Plain.AsBytes(values);
    }

    private static void AssertSummary(JsonElement summary)
    {
        JsonElement[] rows =
        [
            .. summary.GetProperty("downlink").EnumerateArray(),
            .. summary.GetProperty("uplink").EnumerateArray(),
        ];
        IEnumerable<double> Column(string name) => rows.Select(row => Math.Round(row.GetProperty(name).GetDouble(), 1));
        Assert.Equal(["walker", "driver", "walker", "driver"], rows.Select(row => $"{row.GetProperty("terminal")}"));
        Assert.Equal([Samples, Samples, Samples, Samples], Column("samples"));
        Assert.Equal([1, 2, 3, 4], Column("seed"));
        Assert.Equal([-14, -14, -3, 38.6], Column("input_power_db"));
        Assert.Equal([0, 0, NotFinite, 0], Column("silent_samples"));
        Assert.Equal([NotFinite, NotFinite, 0, 0], Column("zeroed_samples"));
        Assert.Equal([0, 0, 0, 0], Column("lost_samples"));
        Assert.All(rows, row => Assert.False(row.GetProperty("uncounted_losses").GetBoolean()));
        Assert.All(Column("latency_samples"), latency => Assert.True(latency > 0));
    }

    private async Task AssertReceived()
    {
        const string Station = "channel --input clean.cf32 --input station.tx1.cf32";
        Save("down.json", """[{ "frame": 4, "doppler-hz": 300 }]""");
        Save("up.json", """[{ "time": "1ms", "snr": 10 }]""");
        await Json($"{Station} {Walker} --snr 25 --reference-power -14dB --seed 1 --output a0.cf32 --output a1.cf32");
        await Json($"{Station} {Driver} --scenario down.json --seed 2 --output b.cf32");

        // Each of two uplinks has half of its noise, and is scaled to the lowest of the two at the start: −20 dBFS.
        await Json(
            $"channel --input walker.tx0.cf32 {Walker} --snr 15 --reference-power 0.25 --seed 3 --output c.cf32"
        );
        await Json(
            $"channel --input driver.tx0.cf32 {Driver} --scenario up.json --reference-power 0.5 --seed 4 "
                + "--output d.cf32"
        );

        Assert.Equal(Floats("a0"), Floats("walker.rx0"));
        Assert.Equal(Floats("a1"), Floats("walker.rx1"));
        Assert.Equal(Floats("b"), Floats("driver.rx0"));
        double Scale(double noise) => Math.Sqrt(0.01 / noise);
        const int Changed = 2 * 23 * 1024;
        IEnumerable<double> sum = Floats("c")
            .Zip(Floats("d"))
            .Select(
                (each, n) => Scale(0.5 / Math.Pow(10, 1.5)) * each.First + Scale(n < Changed ? 0.01 : 0.1) * each.Second
            );
        Assert.All(sum.Zip(Floats("station.rx0")), each => Assert.Equal(each.First, each.Second, 1e-4));
    }

    private float[] Floats(string name)
    {
        float[] values = MemoryMarshal.Cast<byte, float>(File.ReadAllBytes(In($"{name}.cf32"))).ToArray();
        Assert.Equal(2 * Samples, values.Length);
        return values;
    }

    /// <summary>A free address in place of a port of the stored config.</summary>
    private string Address(string port)
    {
        while (!addresses.ContainsKey(port))
        {
            if (SocketRig.FreeAddress() is var free && !addresses.ContainsValue(free))
            {
                addresses[port] = free;
            }
        }

        return addresses[port];
    }

    private Task<Outcome> Radio(string name, string role, int block, string[] tx, string[] rx)
    {
        string script = Path.Combine(Repo.Root, "tests", "Cli", "Broker", "lock_step_radio.py");
        string List(string[] ports) => string.Join(',', ports.Select(Address));
        return Finish(StartProgram(LibZmq.Python, [script, name, role, $"{block}", List(tx), List(rx)]));
    }
}
