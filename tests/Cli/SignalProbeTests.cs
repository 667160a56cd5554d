using System.Text.Json.Nodes;
using GhcLink.Channel;

namespace GhcLink.Tests.Cli;

public sealed class SignalProbeTests
{
    private const int ToneBin = 100;

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    [InlineData(16_384)]
    public void A_tone_reads_its_power_and_noise_its_density_whatever_the_blocks(int blockSamples)
    {
        var rig = new Rig("""{"fading": "none", "snr": 30}""", inputs: 1, blockSamples);
        Assert.Null(rig.Read()["spectrum"]);
        rig.Pass(2 * SignalProbe.StretchSamples);

        JsonObject state = rig.Read();
        double[] input = Levels(state["spectrum"]!["input"]![0]!);
        double[] output = Levels(state["spectrum"]!["output"]![0]!);
        const int Peak = Spectrum.Bins / 2 + ToneBin;
        bool IsClear(double _, int bin) => Math.Abs(bin - Peak) > 1;
        Assert.Equal(-6.02, input[Peak], 0.01);
        Assert.Equal(-6.02, output[Peak], 0.05);
        Assert.All(input.Where(IsClear), level => Assert.True(level < -130));
        Plain.AssertRatio(1e-3 * 1.5 / Spectrum.Bins, output.Where(IsClear).Average(Decibels.ToPower), 0.05);
        Assert.Equal(-6.02, (double)state["input_power_db"]![0]!, 0.01);
        Assert.Equal(Decibels.FromPower(0.251), (double)state["output_power_db"]![0]!, 0.02);
        Assert.Null(rig.Read()["output_power_db"]);
    }

    [Fact]
    public void The_paths_are_those_of_each_pair_of_antennas_after_the_block()
    {
        var rig = new Rig("""{"rx-antennas": 2, "doppler-hz": 300, "profile": "EVA"}""", inputs: 3, blockSamples: 100);
        rig.Pass(1000);
        rig.Read();
        rig.Pass(100);
        double Gain(int path) => Decibels.FromPower(rig.Channel.Gain(path, input: 2, output: 1).Power());
        Assert.Equal(
            Enumerable.Range(0, 9).Select(path => Math.Round(100 * Gain(path)) / 100),
            Levels(rig.Read()["paths"]!["now"]![1]![2]!)
        );
    }

    [Fact]
    public void Without_a_reader_it_allocates_nothing()
    {
        var probe = new SignalProbe(2);
        var block = new IqBuffer(SignalProbe.StretchSamples, 2);
        probe.Observe(block, block.Length);
        long before = GC.GetAllocatedBytesForCurrentThread();
        probe.Observe(block, block.Length);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void Silence_and_the_loudest_samples_have_finite_powers()
    {
        var buffer = new IqBuffer(100, 2);
        buffer[1].I.Fill(1e30f);
        var meter = new PowerMeter(2);
        Func<double[]?> read = meter.AddReader();
        meter.Add(buffer, 100);
        Assert.Equal([Decibels.Floor, 600], read()!.Select(level => Math.Round(level)));
    }

    private static double[] Levels(JsonNode hundredths) =>
        [.. hundredths.AsArray().Select(level => (int)level! / 100.0)];

    /// <summary>A channel with a page, and a tone of amplitude 0.5 at its first input.</summary>
    private sealed class Rig : RunReadings
    {
        private readonly LiveChannel live;
        private readonly ChannelPanel panel;
        private readonly SampleBlock block;
        private readonly Dashboard dashboard;

        public Rig(string settings, int inputs, int blockSamples)
            : base("test", name: null)
        {
            var members = System.Text.Json.JsonElement.Parse(settings).EnumerateObject();
            var values = SettingValues.From(
                members.Select(each => KeyValuePair.Create(each.Name, each.Value)),
                "test",
                null
            );
            live = new ChannelSetup(values, inputs, 1e6, Assert.Fail).CreateChannel(referencePower: 1);
            panel = new ChannelPanel(live);
            block = new([new(blockSamples, inputs)], [new(Channel.MostOutput(blockSamples), live.Setup.Outputs)]);
            dashboard = new Dashboard(this, stop: () => { });
        }

        public WidebandChannel Channel => live.Channel;

        public override void Serve(Dashboard page) => panel.Show(this, page);

        public override string? Summarise(Messages messages) => null;

        public JsonObject Read()
        {
            dashboard.Sample();
            return ToJson(Outlets.Page);
        }

        public void Pass(int samples)
        {
            block.InputCount = block.Inputs[0].Length;
            for (int start = 0; start < samples; start += block.InputCount)
            {
                Complex Tone(int n) => Complex.FromPolarCoordinates(0.5, 2 * Math.PI * ToneBin * n / Spectrum.Bins);
                block.Inputs[0][0].CopyFrom(Enumerable.Range(start, block.InputCount).Select(Tone).ToArray());
                block.OutputCount = live.Process(block.Inputs[0], block.InputCount, block.Outputs[0]);
                panel.Observe(block);
            }
        }
    }
}
