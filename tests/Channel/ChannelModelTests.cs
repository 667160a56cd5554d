using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Channel;

public sealed class ChannelModelTests
{
    private static readonly AntennaArray Single = new(1, 1, 1);

    /// <summary>The reference is good to 0.03. Here 1500 draws at 16 places leave about 0.01.</summary>
    [SkippableTheory]
    [Trait("Speed", "Slow")]
    [InlineData("CDL-A")]
    [InlineData("CDL-C")]
    [InlineData("CDL-D")]
    public void CDL_has_the_covariances_that_Sionna_has(string name)
    {
        const int Draws = 1500,
            Places = 16,
            QuarterWavelength = 8;
        var rows = Links
            .Table(Repo.Shared("geometry/cdl_correlation.csv"))
            .Where(row => row["model"] == name)
            .ToArray();
        static AntennaArray Parse(string text) =>
            text.Split('x').Select(int.Parse).ToArray() is var sizes ? new(sizes[0], sizes[1], sizes[2]) : null!;
        (AntennaArray transmit, AntennaArray receive) = (Parse(rows[0]["tx_array"]), Parse(rows[0]["rx_array"]));
        var model = new ClusteredDelayLine(name, 0, rows[0].Number("heading_deg"));
        var cells = Array.ConvertAll(rows, row =>
            (
                Later: row.Number("wavelengths_travelled") > 0 ? 1 : 0,
                One: (int)(row.Number("rx") * transmit.Ports + row.Number("tx")),
                Other: (int)(row.Number("other_rx") * transmit.Ports + row.Number("other_tx"))
            )
        );
        var sums = new Complex[rows.Length];
        IqBuffer sent = new(QuarterWavelength, transmit.Ports),
            heard = new(QuarterWavelength, receive.Ports);
        for (ulong seed = 0; seed < Draws; seed++)
        {
            var settings = new WidebandSettings
            {
                SampleRate = 4 * QuarterWavelength,
                DopplerHz = 1,
                Model = model,
                Inputs = transmit.Ports,
                Outputs = receive.Ports,
                TransmitArray = transmit,
                ReceiveArray = receive,
                Seed = seed,
            };

            // Each antenna sends one sample while the receiver stands, and another a quarter of a wavelength on.
            var channel = new WidebandChannel(settings with { DopplerHz = 0 });
            void Travel(double wavelengths)
            {
                channel.Change(settings with { DopplerHz = wavelengths * settings.SampleRate / QuarterWavelength });
                channel.Process(sent, QuarterWavelength, heard);
                channel.Change(settings with { DopplerHz = 0 });
            }

            Complex[] Sound()
            {
                for (int port = 0; port < transmit.Ports; port++)
                {
                    sent[port].I[port] = 1;
                }

                channel.Process(sent, transmit.Ports, heard);
                return
                [
                    .. Enumerable.Range(0, receive.Ports).SelectMany(port => heard[port][..transmit.Ports].ToArray()),
                ];
            }

            for (int place = 0; place < Places; place++)
            {
                Complex[] first = Sound();
                Travel(0.25);
                Complex[][] both = [first, Sound()];
                Travel(3.7);
                for (int i = 0; i < sums.Length; i++)
                {
                    sums[i] += both[cells[i].Later][cells[i].One] * Complex.Conjugate(first[cells[i].Other]);
                }
            }
        }

        double worst = rows.Zip(sums)
            .Max(each =>
                (
                    each.Second / (Draws * Places) - new Complex(each.First.Number("re"), each.First.Number("im"))
                ).Magnitude
            );
        Assert.InRange(worst, 0, 0.05);
    }

    [SkippableFact]
    public void The_cluster_tables_are_the_standard_s()
    {
        var rows = Links.Table(Repo.Shared("geometry/cdl_clusters.csv")).ToLookup(row => row["model"]);
        foreach (
            var (table, parameters) in ClusterTable.All.Zip(Links.Table(Repo.Shared("geometry/cdl_parameters.csv")))
        )
        {
            static Angles Read(Func<string, double> cell, string names) =>
                names.Split(' ').Select(cell).ToArray() is var x ? new(x[0], x[1], x[2], x[3]) : default;
            Assert.Equal(Read(name => parameters.Number($"c_{name}_deg"), "asd asa zsd zsa"), table.Spreads);
            Assert.Equal(parameters.Number("xpr_db"), -Decibels.FromPower(table.CrossPolarPower), 1e-9);
            Assert.Equal(
                rows[table.Name]
                    .Select(row =>
                        (
                            row.Number("delay_normalised"),
                            row.Number("power_db"),
                            Read(name => row.Number($"{name}_deg"), "aod aoa zod zoa")
                        )
                    ),
                table.Profile.Paths.Zip(table.Clusters, (path, cluster) =>
                    (path.DelaySeconds, path.PowerDb, cluster.Angles)
                )
            );

            // CDL-D as printed has 0.9937 of the spread.
            Plain.AssertRatio(300e-9, new ClusteredDelayLine(table.Name, 300e-9).MeanProfile.RmsDelaySeconds, 0.007);
        }
    }

    [Fact]
    public void Any_slot_of_CDL_can_be_drawn_alone_and_late_ones_move_as_smoothly()
    {
        var format = new OfdmFormat(30_000, 2);
        MultipathFading Fading() =>
            MultipathFading.Of(format, new ClusteredDelayLine("cdl-b", 100e-9), new(2, 8, 2), new(1, 2, 2), 0.002, 5);
        static Complex[] Slot(MultipathFading fading, long frame)
        {
            var gains = new Complex[2 * 128];
            fading.Sample(frame, gains);
            return gains;
        }

        const long Late = 1_000_000_000_000_000;
        MultipathFading walked = Fading();
        Complex[] before = Slot(walked, Late),
            after = Slot(walked, Late + 1);
        Assert.Equal(Slot(Fading(), Late + 1), after);
        double change = before.Zip(after, (a, b) => (a - b).Power()).Sum() / before.Sum(gain => gain.Power());
        Assert.InRange(Math.Sqrt(change), 0.1 * Math.Tau * 0.002, Math.Tau * 0.002);
    }

    /// <summary>10,000 times the inverse of the spread leave a standard error of 0.007.</summary>
    [Theory]
    [InlineData("CCIR-good", 0.5e-3, 0.1)]
    [InlineData("CCIR-moderate", 1e-3, 0.5)]
    [InlineData("CCIR-poor", 2e-3, 1)]
    public void A_short_wave_channel_has_a_Gaussian_correlation_and_two_equal_paths(
        string name,
        double delay,
        double spread
    )
    {
        const int Count = 400_000;
        WattersonChannel model = WattersonChannel.Standard.Single(each => each.Name == name);
        var settings = new WidebandSettings { SampleRate = 20, Model = model };
        int stride = (int)Math.Round(1 / spread);
        Complex[] heard = ModelRig.Send(settings, Count * stride / 2, _ => 1)[0];
        foreach (int lag in (int[])[0, 3, 6, 9, 14])
        {
            Complex sum = 0;
            for (int n = 100; n + lag * stride < heard.Length; n++)
            {
                sum += heard[n + lag * stride] * Complex.Conjugate(heard[n]);
            }

            double theory = Math.Exp(-2 * Math.Pow(Math.PI * spread / 2 * lag * stride / settings.SampleRate, 2));
            Assert.InRange((sum / heard.Length - theory).Magnitude, 0, 0.03);
        }

        Complex[] echo = ModelRig.Send(settings with { SampleRate = 8000 }, 40, n => n == 0 ? 1 : 0)[0];
        Assert.Equal([0, (int)(delay * 8000)], Enumerable.Range(0, 40).Where(n => echo[n] != 0));
    }

    [Theory]
    [InlineData(0.9, -23e-6)]
    [InlineData(1e-3, 100e-6)]
    public void A_moving_delay_shifts_and_stretches_a_signal_exactly(double delay, double rate)
    {
        const double SampleRate = 200e3,
            Carrier = 400e6;
        var settings = new WidebandSettings { SampleRate = SampleRate, Model = new Receding(delay, rate, Carrier) };
        static Complex Signal(double seconds) =>
            ModelRig.Tone(0.39 * SampleRate, seconds) + ModelRig.Tone(-0.17 * SampleRate, seconds);
        int count = (int)(SampleRate * (delay + 0.1));
        Complex[] heard = ModelRig.Send(settings, count, n => Signal(n / SampleRate))[0];
        double Error(int n)
        {
            double late = delay + rate * n / SampleRate;
            return (heard[n] - Signal((n - 16) / SampleRate - late) * ModelRig.Tone(-Carrier, late)).Power() / 2;
        }

        Assert.InRange(Decibels.FromPower(Enumerable.Range(count - 10_000, 10_000).Average(Error)), -200, -60);
        Assert.Equal(heard, ModelRig.Send(settings, count, n => Signal(n / SampleRate), block: 333)[0]);
    }

    /// <summary>256-QAM without errors needs the known channel to be right to about −30 dB.</summary>
    [Theory]
    [InlineData(1e-6, 1e-8, false)]
    [InlineData(5e-3, 23e-6, true)]
    public async Task A_link_knows_the_channel_of_a_user_s_model_and_ends_with_it(
        double delay,
        double rate,
        bool follows
    )
    {
        var settings = new LinkSettings
        {
            Waveform = Waveform.Ofdm,
            ResourceBlocks = 6,
            Antennas = 1,
            Qam = 256,
            SnrDb = 60,
            ChannelModel = new Receding(delay, rate, 2e9) { Echo = 0.4 },
        };
        var shared = new SharedDelay(settings.ChannelModel, settings.Ofdm!);
        Assert.Equal((follows, follows), (shared.TimingFollows, shared.CarrierFollows));

        var link = new Link(settings, new RunOptions { StartFrame = 1950 });
        await link.RunAsync();
        Assert.Equal((LinkState.ChannelEnded, 50, 0), (link.Status.State, link.Status.Frames, link.Status.Ber.Errors));
    }

    [Fact]
    public void A_model_that_breaks_its_own_limits_is_stopped()
    {
        var settings = new WidebandSettings { SampleRate = 1e3, Model = new Receding(0, 1e-6, 1e6) };
        Assert.Contains(
            "LongestDelay",
            Assert.Throws<InvalidOperationException>(() => ModelRig.Send(settings, 4000, _ => 1)).Message
        );
        Assert.Throws<ArgumentException>(() =>
            new WidebandChannel(settings with { Inputs = 2, TransmitArray = Single })
        );
    }

    /// <summary>
    /// For two seconds, a path whose delay changes evenly, and perhaps an echo a microsecond after it.
    /// </summary>
    private sealed class Receding(double delay, double rate, double carrier) : ChannelModel, IPathSource
    {
        public double Echo { get; init; }

        public override string Name => "receding";

        public override int PathCount => 2;

        public override double Duration => 2;

        public override double ShortestDelay => delay + Math.Min(0, 2.1 * rate);

        public override double LongestDelay => delay + Math.Max(0, 2.1 * rate) + 1e-6;

        public override double? OwnDopplerHz => 0;

        public override DelayMotion Motion => new(carrier, Math.Abs(rate), 0, 1e-6);

        public override IPathSource Open(ChannelEnds ends) => this;

        public void Sample(ChannelTime time, Span<double> delays, Span<Complex> gains)
        {
            (delays[0], delays[1]) = (delay + rate * time.Seconds, delay + rate * time.Seconds + 1e-6);
            (gains[0], gains[1]) = (1, Echo);
        }
    }
}
