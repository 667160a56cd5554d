using System.IO.Hashing;
using System.Runtime.InteropServices;
using GhcLink.Channel;
using GhcLink.Pipeline;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Tests.Pipeline;

/// <summary>The OFDM signal path against plain references.</summary>
public sealed class OfdmKernelTests
{
    public static readonly LinkSettings Small = new() { Waveform = Waveform.Ofdm, ResourceBlocks = 11 };

    [SkippableFact]
    public void The_numerology_is_NR_s() => Assert.All(Links.Table(Repo.Shared("wideband/nr_numerology.csv")), row =>
        {
            var format = new OfdmFormat(1000 * (int)row.Number("scs_khz"), (int)row.Number("resource_blocks"));
            Assert.Equal(row.Number("sample_rate_msps"), format.SampleRate / 1e6);
            Assert.Equal(
                row.Number("samples_per_14_symbol_slot"),
                format.StartOf(13) + format.PrefixOf(13) + format.FftSize
            );
            Assert.All(Enumerable.Range(0, 14), symbol =>
                Assert.Equal(
                    row.Number(symbol % row.Number("long_cp_every_symbols") == 0 ? "long_cp_samples" : "cp_samples"),
                    format.PrefixOf(symbol)
                )
            );
        });

    [Theory, InlineData(1), InlineData(2), InlineData(8)]
    public async Task Each_antenna_sends_its_subband_s_precoded_codewords_after_a_cyclic_prefix(int antennas)
    {
        LinkSettings link = Small with
        {
            Antennas = antennas,
            SubbandBlocks = 4,
            Delay = 0,
            Codebook = "dft",
            Profile = DelayProfile.Standard("ETU"),
        };
        OfdmFormat format = link.Ofdm!;
        void Check(in FrameMetrics metrics, Frame frame)
        {
            (Complex[] sent, Complex[] symbols) = (new Complex[frame.SampleCount], new Complex[frame.SymbolCount]);
            frame.Symbols.CopyTo(symbols);
            frame.Transmitted[antennas - 1].CopyTo(sent);
            foreach ((int row, int symbol) in Enumerable.Range(0, 14).Except([2, 11]).Index())
            {
                (int start, int prefix) = (format.StartOf(symbol), format.PrefixOf(symbol));
                Complex[] bins = sent[(start + prefix)..(start + prefix + 256)];
                Assert.Equal(bins[^prefix..], sent[start..(start + prefix)]);
                Fourier.Forward(bins, FourierOptions.NoScaling);
                Complex[] own = symbols[(132 * row)..(132 * row + 132)],
                    expected =

                    [
                        .. own.Chunk(48)
                            .Index()
                            .SelectMany(part =>
                                antennas == 1
                                    ? part.Item
                                    : Plain.Alamouti(
                                        part.Item,
                                        frame.PrecoderOf(part.Index)[antennas - 1, 0],
                                        frame.PrecoderOf(part.Index)[antennas - 1, 1]
                                    )
                            ),
                    ];
                Plain.AssertClose(
                    [.. expected[66..], .. new Complex[124], .. expected[..66]],
                    [.. bins.Select(bin => bin * Math.Sqrt(132) / 256)],
                    1e-5
                );
            }
        }

        Assert.Equal(3, (await new Link(link, new RunOptions { Frames = 3 }).Observe(Check).RunAsync()).Frames);
    }

    /// <summary>The echo of 40.5 samples outlasts the prefix, and so crosses from slot to slot.</summary>
    [Fact]
    public async Task The_received_stream_is_the_sent_one_through_its_paths()
    {
        (double Delay, double Share)[] paths = [(0, 0.5), (3.3, 0.3), (40.5, 0.2)];
        var profile = new DelayProfile(
            "rays",
            paths.Select(path => new ChannelPath(path.Delay / 3.84e6, 10 * Math.Log10(path.Share))
            {
                RayDoppler = path.Share,
            })
        );
        List<Complex> sent = [],
            received = [];
        void Keep(in FrameMetrics metrics, Frame frame)
        {
            var samples = new Complex[frame.SampleCount];
            frame.Transmitted[0].CopyTo(samples);
            sent.AddRange(samples);
            frame.Received.CopyTo(samples);
            received.AddRange(samples);
        }

        await new Link(
            Small with
            {
                Antennas = 1,
                Profile = profile,
                Doppler = 0.3,
                SnrDb = 200,
            },
            new RunOptions { Frames = 3 }
        )
            .Observe(Keep)
            .RunAsync();
        Complex Delayed(int n, double delay) =>
            Enumerable
                .Range(-60, 121)
                .Select(k => k + (int)delay)
                .Aggregate(Complex.Zero, (sum, lag) =>
                    sum
                    + sent[n - lag]
                        * MathNet.Numerics.Trig.Sinc(lag - delay)
                        * Math.Pow(Math.Cos(Math.PI * (lag - delay) / 124), 2)
                );
        double Miss(int n) =>
            Math.Pow(
                (
                    received[n]
                    - paths.Aggregate(Complex.Zero, (sum, path) =>
                        sum
                        + Complex.FromPolarCoordinates(Math.Sqrt(path.Share), Math.Tau * 0.3 * path.Share * n / 3840)
                            * Delayed(n, path.Delay)
                    )
                ).Magnitude,
                2
            );

        // The symbols' edges put a little power where the fractional delays are not exact.
        Assert.InRange(Enumerable.Range(200, 11_000).Average(Miss), 0, 1e-4);
        Assert.InRange(Enumerable.Range(3840, 40).Average(Miss), 0, 2e-3);
    }

    [Theory, InlineData(1, 1, 15_000), InlineData(2, 2, 30_000), InlineData(4, 4, 15_000), InlineData(8, 2, 15_000)]
    public async Task Without_noise_the_symbols_come_back_to_a_part_in_a_hundred(
        int antennas,
        int receiveAntennas,
        int spacing
    )
    {
        LinkSettings link = Small with
        {
            ResourceBlocks = 25,
            Antennas = antennas,
            ReceiveAntennas = receiveAntennas,
            SubcarrierSpacingHz = spacing,
            Profile = DelayProfile.Standard("TDLB100"),
            Doppler = 0.001,
            SnrDb = 100,
            Qam = 256,
            SubbandBlocks = 3,
        };
        foreach (CsiMode csi in Enum.GetValues<CsiMode>())
        {
            Assert.InRange((await Links.MetricsAsync(link with { Csi = csi }, 5)).Max(row => row.EvmPercent), 0, 1);
        }
    }

    /// <summary>The digest was taken with AVX-512, and CI runs this at each narrower width.</summary>
    [Fact]
    public async Task Every_vector_width_gives_the_same_soft_bits()
    {
        var hash = new XxHash3();
        LinkSettings link = Small with
        {
            ReceiveAntennas = 2,
            Profile = DelayProfile.Standard("TDLC300"),
            Csi = CsiMode.Pilots,
            Mcs = LinkSettings.AutoMcs,
            Harq = 2,
            Codebook = "ghc-tracking",
            SubbandBlocks = 4,
            SnrDb = 6,
        };
        await new Link(link, new RunOptions { Frames = 40 })
            .Observe((in _, frame) => hash.Append(MemoryMarshal.AsBytes(frame.Llrs)))
            .RunAsync();
        Assert.Equal(2189312884359454421UL, hash.GetCurrentHashAsUInt64());
    }
}
