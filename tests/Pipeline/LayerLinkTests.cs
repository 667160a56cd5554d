using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.Pipeline;
using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Tests.Pipeline;

/// <summary>Layers against a plain reference, another simulator and 3GPP's requirements.</summary>
public sealed class LayerLinkTests
{
    /// <summary>Each side has 60,000 channels, and so a standard error of under 0.7%.</summary>
    [Theory, InlineData(2, 2, 14), InlineData(2, 4, 8), InlineData(4, 4, 16)]
    [Trait("Speed", "Slow")]
    public async Task The_BER_on_Rayleigh_blocks_is_that_of_the_plain_filter(int layers, int antennas, double snrDb)
    {
        const int Channels = 60_000, Uses = 8;
        var random = new Random(5);
        double noise = Math.Pow(10, -snrDb / 10);
        Complex[] points = [.. Enumerable.Range(0, 16).Select(label => Plain.Point(16, label))];
        long errors = 0;
        for (int draw = 0; draw < Channels; draw++)
        {
            Matrix<Complex> channel = PlainLmmse.Rayleigh(random, antennas, layers);
            var plain = new PlainLmmse(channel, noise);
            for (int use = 0; use < Uses; use++)
            {
                int[] labels = random.GetItems([.. Enumerable.Range(0, 16)], layers);
                Vector<Complex> received =
                    channel * Vector<Complex>.Build.Dense(layers, layer => points[labels[layer]])
                    + Math.Sqrt(noise) * Vector<Complex>.Build.Dense(Plain.Gaussians(random, antennas));
                errors += plain
                    .Detect(received)
                    .Zip(labels, (x, label) =>
                        int.PopCount(label ^ points.IndexOf(points.MinBy(point => (point - x).Power())))
                    )
                    .Sum();
            }
        }

        var link = new LinkSettings
        {
            Antennas = layers,
            ReceiveAntennas = antennas,
            Layers = layers,
            Codebook = "none",
            Fading = FadingKind.Block,
            FrameSymbols = 32,
            SnrDb = snrDb,
        };
        Plain.AssertRatio(errors / (4.0 * Channels * Uses * layers), (await Links.BerAsync(link, Channels)).Ber, 0.03);
    }

    [Theory]
    [InlineData(1, 1, 1, null, 1), InlineData(2, 2, 2, 1, 1), InlineData(4, 4, 3, 2, 2), InlineData(8, 4, 4, 1, 3)]
    [InlineData(16, 2, 2, 3, 1), InlineData(32, 4, 4, null, 2)]
    public async Task Without_fading_each_layer_has_its_share_of_the_SNR(
        int antennas,
        int receiveAntennas,
        int layers,
        int? subband,
        int period
    )
    {
        var flat = new LinkSettings
        {
            Antennas = antennas,
            ReceiveAntennas = receiveAntennas,
            Layers = layers,
            Codebook = "dft",
            Fading = FadingKind.None,
            Delay = 2,
            ReportPeriod = period,
            SnrDb = 25,
        };
        LinkSettings slots = flat with { Waveform = Waveform.Ofdm, ResourceBlocks = 7, SubbandBlocks = subband };
        double expectedDb = 25 + 10 * Math.Log10((double)receiveAntennas / layers);
        foreach (
            LinkSettings link in (LinkSettings[])
                [flat, slots, flat with { Csi = CsiMode.Pilots }, slots with { Csi = CsiMode.Pilots }]
        )
        {
            List<FrameMetrics> frames = await Links.MetricsAsync(link, 24);
            Assert.All(frames, frame => Assert.Equal((layers, 0), (frame.Layers, frame.BitErrors)));
            Assert.Equal(expectedDb, frames.Average(frame => frame.SnrDb), 0.05);
            Assert.Equal(0, frames.Average(frame => frame.TxPowerDb), 0.1);

            // Six pilots of a beam in a subband, as with four layers on one block, cost 0.7 dB.
            double lossDb = expectedDb + 10 * Math.Log10(frames.Average(frame => Math.Pow(frame.EvmPercent / 100, 2)));
            Assert.InRange(lossDb, -0.15, link.Csi == CsiMode.Pilots ? 1.2 : 0.15);
        }
    }

    /// <summary>
    /// Smoothing across a subband's edge would leave an error floor, since neighbours' precoders differ.
    /// </summary>
    [Theory, InlineData(1, 2), InlineData(2, 4), InlineData(4, 2)]
    public async Task Precoded_pilots_follow_each_subband_and_sounding_shows_every_antenna(int layers, int subband)
    {
        LinkSettings link = Slots(4, 4, layers, "TDLC300", 0.001) with
        {
            ResourceBlocks = 23,
            SubbandBlocks = subband,
            Codebook = "grassmann",
            Selector = SelectorKind.Random,
            Mcs = LinkSettings.AutoMcs,
            SnrDb = 35,
        };
        async Task<List<FrameMetrics>> Run(CsiMode csi) => await Links.MetricsAsync(link with { Csi = csi }, 30);
        (List<FrameMetrics> known, List<FrameMetrics> estimated) = (
            await Run(CsiMode.Perfect),
            await Run(CsiMode.Pilots)
        );
        Assert.InRange(
            20 * Math.Log10(estimated.Sum(each => each.EvmPercent) / known.Sum(each => each.EvmPercent)),
            0,
            2.5
        );

        // One element in each resource block only just resolves so long a profile.
        Assert.InRange(estimated.Average(frame => frame.EstimationErrorDb!.Value), -40, -26);
    }

    /// <summary>Each side is given its 95% interval.</summary>
    [SkippableFact]
    [Trait("Speed", "Slow")]
    public void The_BLER_is_between_0_2_dB_behind_Sionna_s_and_0_8_dB_ahead()
    {
        foreach (Dictionary<string, string> row in Links.Table(Repo.Shared("mimo/sionna_bler.csv")))
        {
            int layers = (int)row.Number("layers");
            LinkSettings link = Slots(layers, (int)row.Number("rx"), layers, row["profile"], 0.05) with
            {
                Mcs = (int)row.Number("mcs"),
            };
            IReadOnlyList<SweepResult> points = BerSweep.Run(
                ((double[])[0.2, -0.8]).Select(shift => link with { SnrDb = row.Number("snr_db") + shift }),
                new SweepOptions { Precision = 1e-3, MaxBits = 8000L * 864 * 4 * layers }
            );
            (double theirs, double spread) = (
                row.Number("failed") / row.Number("slots"),
                2 / Math.Sqrt(row.Number("failed"))
            );
            Assert.InRange(points[0].Blocks!.BlerLow, 0, theirs * (1 + spread));
            Assert.InRange(points[1].Blocks!.BlerHigh, theirs * (1 - spread), 1);
        }
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task The_requirements_of_38_104_and_38_101_4_are_met()
    {
        var rows = Links.Table(Repo.Shared("mimo/layer_requirements.csv")).Where(row => row["rx"] != "8").ToList();
        Assert.Equal(6, rows.Count);
        foreach (Dictionary<string, string> row in rows)
        {
            int layers = (int)row.Number("layers");
            LinkSettings link = Slots(
                2,
                (int)row.Number("rx"),
                layers,
                row["profile"],
                row.Number("doppler_hz") / 1000
            ) with
            {
                ResourceBlocks = (int)row.Number("resource_blocks"),
                Csi = CsiMode.Pilots,
                Mcs = (int)row.Number("mcs"),
                Harq = 4,
                Delay = 4,
                SnrDb = row.Number("snr_db_for_70_percent"),
            };
            link =
                layers == 2 ? link : link with { Codebook = "nr", Selector = SelectorKind.Random, SubbandBlocks = 2 };
            LinkStatus status = await new Link(link, new RunOptions { Frames = layers == 2 ? 500 : 4000 }).RunAsync();
            Assert.InRange(status.Blocks!.ThroughputShare!.Value, 0.7, 1);
        }
    }

    /// <summary>All see the same 2000 frames after the outer loop has settled.</summary>
    [Theory, InlineData(-5), InlineData(5), InlineData(12), InlineData(20), InlineData(30)]
    [Trait("Speed", "Slow")]
    public async Task An_adapted_rank_has_nearly_the_goodput_of_the_best_fixed_one(double snrDb)
    {
        LinkSettings link = Slots(4, 4, 1, "TDLA30", 0.02) with
        {
            Codebook = "nr",
            Csi = CsiMode.Pilots,
            Mcs = LinkSettings.AutoMcs,
            Harq = 4,
            Delay = 4,
            SnrDb = snrDb,
        };
        double[] goodputs = await Task.WhenAll(
            ((int[])[LinkSettings.AutoLayers, 1, 2, 3, 4]).Select(async layers =>
                (
                    await new Link(link with { Layers = layers }, new RunOptions { Frames = 2500 })
                        .Schedule(500, now => now)
                        .RunAsync()
                )
                    .Segments[^1]
                    .Blocks!
                    .SpectralEfficiency
            )
        );
        Assert.InRange(goodputs[0] / goodputs[1..].Max(), 0.97, 1.3);
    }

    [Fact]
    public async Task The_Alamouti_code_through_the_seam_decides_as_its_own_stages_do()
    {
        var link = new LinkSettings { ReceiveAntennas = 2, Codebook = "dft", SnrDb = 8 };
        List<FrameMetrics> own = await Links.MetricsAsync(link, 200),
            general = await Links.MetricsAsync(link with { CustomScheme = SpatialScheme.Alamouti }, 200);
        Assert.InRange(own.Sum(frame => frame.BitErrors), 10_000, 100_000);
        Assert.All(own.Zip(general), pair =>
        {
            Assert.Equal(pair.First.SnrDb, pair.Second.SnrDb, 0.001);
            Assert.InRange(pair.First.BitErrors - pair.Second.BitErrors, -1, 1);
        });
    }

    internal static LinkSettings Slots(int antennas, int receiveAntennas, int layers, string profile, double doppler) =>
        new()
        {
            Waveform = Waveform.Ofdm,
            ResourceBlocks = 6,
            Antennas = antennas,
            ReceiveAntennas = receiveAntennas,
            Layers = layers,
            Codebook = "none",
            Profile = DelayProfile.Standard(profile),
            Doppler = doppler,
        };
}
