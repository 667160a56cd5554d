using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.Pipeline;
using MathNet.Numerics;

namespace GhcLink.Tests.Pipeline;

public sealed class FrontEndLinkTests
{
    private static readonly LinkSettings Awgn = new()
    {
        Fading = FadingKind.None,
        Qam = 4,
        SnrDb = 9,
    };

    private static readonly LinkSettings Impaired = new()
    {
        FrameSymbols = 250,
        Csi = CsiMode.Pilots,
        Impairments = new()
        {
            GainDb = -2,
            NoiseBandwidthHz = 700e3,
            CarrierOffsetHz = 90,
            ClockOffsetPpm = 100,
            PhaseNoise = new PhaseNoiseMask((100, -60), (1e5, -110)),
            IqImbalance = new IqMismatch(0.5, 2),
            DcOffset = new DcLevel(-30),
        },
    };

    /// <summary>Each gives over 10,000 independent errors, so 4% is four sigma.</summary>
    [Theory, InlineData(-3, null), InlineData(0, 250e3), InlineData(4, 100e3)]
    public async Task Gain_and_bandwidth_move_the_snr(double gainDb, double? bandwidth)
    {
        LinkSettings settings = Awgn with
        {
            Impairments = new() { GainDb = gainDb, NoiseBandwidthHz = bandwidth },
        };
        double expected = Q(Math.Sqrt(Math.Pow(10, (9 + gainDb) / 10) * (bandwidth ?? 1e6) / 1e6));
        Plain.AssertRatio(expected, (await Links.BerAsync(settings, 500)).Ber, 0.04);
        Plain.AssertRatio(expected, new LinkTheory().Ber(settings)!.Value, 1e-6);
    }

    [Fact]
    public async Task A_carrier_offset_costs_what_its_drift_within_a_frame_does()
    {
        LinkSettings settings = Awgn with { Impairments = new() { CarrierOffsetHz = 80 } };
        double Turned(double angle) => Q(Math.Sqrt(2 * Math.Pow(10, 0.9)) * Math.Sin(Math.PI / 4 + angle));

        // With one path, the combiner sees each slot as a QPSK symbol of its own, turned one way or the other.
        settings = settings with
        {
            Antennas = 2,
            CustomCodebook = new Codebook("plain", [new Precoder([1, 0], [0, 1])]),
            CustomFading = () => new FixedChannel([Math.Sqrt(2), 0]),
        };
        double expected = Enumerable
            .Range(0, 1024)
            .Select(n => Math.Tau * 80e-6 * n)
            .Average(angle => (Turned(angle) + Turned(-angle)) / 2);

        // Over 15,000 errors in each, so 4% is five sigma.
        Plain.AssertRatio(expected, (await Links.BerAsync(settings, 500)).Ber, 0.04);
        SweepResult swept = BerSweep.Run([settings], new() { Precision = 0.015 })[0];
        Plain.AssertRatio(expected, swept.Ber.Ber, 0.04);
        Assert.Null(new LinkTheory().Ber(Awgn with { Impairments = settings.Impairments }));
    }

    [Fact]
    public async Task The_true_channel_follows_the_gain_and_the_carrier_through_changes()
    {
        List<Complex> seen = [];
        await new Link(Awgn, new() { Frames = 40 })
            .Schedule(10, s => s with { Impairments = new() { CarrierOffsetHz = 30, GainDb = 20 } })
            .Schedule(20, s => s with { Impairments = new() { CarrierOffsetHz = -140, SampleRate = 2e6 } })
            .Schedule(30, s => s with { Impairments = Impairments.None })
            .Observe((in _, frame) => seen.Add(frame.Channel[0]))
            .MetricsAsync();
        Complex Expected(int n) =>
            seen[0]
            * (n is >= 10 and < 20 ? 10 : 1)
            * Signals.ToneAt(1024e-6, 30 * Math.Clamp(n - 10, 0, 10) - 70 * Math.Clamp(n - 20, 0, 10));
        Plain.AssertClose([.. Enumerable.Range(0, 40).Select(Expected)], seen, 1e-9);
    }

    [Fact]
    public async Task Perfect_knowledge_includes_the_slow_part_of_phase_noise()
    {
        // About a radian of wander in all, but under 0.01 within a frame.
        var wander = new Impairments { PhaseNoise = new PhaseNoiseMask((0.5, 0), (500, -120), (5e3, -160)) };
        Assert.Equal(0, (await Links.BerAsync(Awgn with { SnrDb = 30, Impairments = wander }, 2000)).Errors);
    }

    [Fact]
    public async Task Frames_do_not_depend_on_threads_or_on_where_the_run_starts()
    {
        static Task<List<FrameMetrics>> Run(long start, int threads) =>
            new Link(Impaired, new() { StartFrame = start, Frames = 600 - start, Threads = threads })
                .Schedule(200, s => s with { Impairments = s.Impairments with { CarrierOffsetHz = -40, GainDb = 1 } })
                .MetricsAsync();
        List<FrameMetrics> whole = await Run(0, 1);
        Assert.Equal(whole, await Run(0, 2));
        Assert.Equal(whole[450..], await Run(450, 2));
    }

    [Fact]
    public async Task The_link_does_what_the_public_stages_do()
    {
        Impairments on = Impaired.Impairments;
        IStage<Frame>[] beforeNoise =
        [
            new PathGain(on.GainDb),
            new ClockOffset(on.ClockOffsetPpm),
            new CarrierOffset(on.CarrierOffsetHz, 1e6),
            new PhaseNoise(on.PhaseNoise!, 1e6, Impaired.Seed),
            new NoiseBandwidth(on.NoiseBandwidthHz!.Value, 1e6),
        ];
        Link own = new Link(Impaired with { Impairments = Impairments.None }, new() { Frames = 100 })
            .InsertAfter(LinkStage.Noise, new IqImbalance(on.IqImbalance!.Value))
            .InsertAfter(LinkStage.Noise, new DcOffset(on.DcOffset!.Value));
        Array.ForEach(beforeNoise, stage => own.InsertAfter(LinkStage.Channel, stage));
        Assert.Equal(await own.MetricsAsync(), await Links.MetricsAsync(Impaired, 100));
    }

    [Fact]
    public async Task They_still_act_when_the_channel_and_the_noise_are_replaced()
    {
        var noise = new NoiseSource(Impaired.Seed);
        Link link = new Link(Impaired, new() { Frames = 50 })
            .Replace(LinkStage.Channel, new AntennaMixer())
            .Replace(
                LinkStage.Noise,
                Stage.From<Frame>(
                    async Task (frame) =>
                    {
                        await Task.Yield();
                        noise.Process(frame);
                    }
                )
            );
        Assert.Equal(await Links.MetricsAsync(Impaired, 50), await link.MetricsAsync());
    }

    private static double Q(double x) => SpecialFunctions.Erfc(x / Math.Sqrt(2)) / 2;
}
