using GhcLink.Pipeline;
using GhcLink.Rx;

namespace GhcLink.Tests.Modem;

/// <summary>Most links have some 4 dB more SNR than their MCS needs, so no block fails by noise.</summary>
public sealed class InterferenceTests
{
    public static TheoryData<int, int, double, int, int> Links =>
        new()
        {
            { 6, 2, 1, 1, 1 },
            { 25, 22, 17.5, 1, 1 },
            { 25, 16, 10, 4, 2 },
            { 52, 10, 8, 2, 1 },
        };

    [Theory, MemberData(nameof(Links))]
    public void Tones_are_subtracted(int blocks, int mcs, double snrDb, int sending, int receiving)
    {
        ModemRig rig = Rig(blocks, mcs, snrDb, sending, receiving);
        OfdmFormat slot = rig.Format.Slot;
        AssertWhole(rig, InterferenceKinds.Tones, () =>
            Interferers.Tone(slot, 7.5, 25) + Interferers.Tone(slot, -20, 5)
        );
    }

    [Theory, MemberData(nameof(Links))]
    public void A_neighbour_is_filtered_out(int blocks, int mcs, double snrDb, int sending, int receiving)
    {
        ModemRig rig = Rig(blocks, mcs, snrDb, sending, receiving);
        OfdmFormat slot = rig.Format.Slot;
        AssertWhole(
            rig,
            InterferenceKinds.AdjacentChannel,
            () => Interferers.Band(slot, -slot.FftSize / 2, -slot.Subcarriers / 2 - 20, 40)
        );
    }

    [Theory, MemberData(nameof(Links))]
    public void Impulses_are_blanked(int blocks, int mcs, double snrDb, int sending, int receiving) =>
        AssertWhole(
            Rig(blocks, mcs, snrDb, sending, receiving),
            InterferenceKinds.Impulses,
            () => Interferers.Impulses(0.002, 40)
        );

    /// <summary>Spread evenly, this much noise would leave none of these links the SNR that it needs.</summary>
    [Theory, InlineData(6, 4, 4, 1, 10), InlineData(25, 16, 14, 1, 0), InlineData(52, 10, 9, 4, 5)]
    public void Subcarriers_under_narrowband_noise_are_distrusted(
        int blocks,
        int mcs,
        double snrDb,
        int sending,
        double db
    )
    {
        ModemRig rig = Rig(blocks, mcs, snrDb, sending, 1);
        AssertWhole(rig, InterferenceKinds.None, () => Interferers.Band(rig.Format.Slot, 10, 10 + blocks / 2, db));
    }

    /// <summary>Blanking them would take 3% of the signal, which 64-QAM at this rate cannot spare.</summary>
    [Fact]
    public void Pulses_outside_the_band_are_filtered_out_and_not_blanked()
    {
        ModemRig rig = Rig(25, 28, 24, 1, 1);
        AssertWhole(
            rig,
            InterferenceKinds.AdjacentChannel,
            () => Interferers.Keyed(Interferers.Tone(rig.Format.Slot, 215, 25), 0, period: 1501, length: 60)
        );
    }

    /// <summary>The pilots do not show where it hits the data.</summary>
    [Fact]
    public void A_weak_sweeping_carrier_counts_as_noise_on_every_subcarrier()
    {
        ModemRig rig = Rig(25, 12, 12.5, 1, 1) with { Interference = () => Interferers.Sweep(10_971, -13) };
        byte[] payload = rig.Blocks(20);
        ModemOutcome outcome = rig.Carry(payload);
        Assert.Equal(payload, outcome.Bytes);
        double expected = -10 * Math.Log10(Math.Pow(10, -1.25) + Math.Pow(10, -1.3));
        Assert.Equal(expected, outcome.Frames.Average(frame => frame.SnrDb), 0.8);
    }

    [Fact]
    public void Bursts_of_noise_on_one_antenna_do_not_spoil_the_other() =>
        AssertWhole(
            Rig(25, 16, 12, 1, 2),
            InterferenceKinds.None,
            () => Interferers.Keyed(Interferers.OnAntenna(0, 0, 15), 1, period: 9001, length: 1500)
        );

    [Theory, InlineData(0), InlineData(0.001)]
    public void An_antenna_that_is_stuck_at_a_value_is_left_out(double blips) =>
        AssertWhole(Rig(25, 16, 12, 1, 2), InterferenceKinds.None, () =>
        {
            var random = new Random(1);
            return (samples, count) =>
                samples[1]
                    [..count]
                    .CopyFrom([
                        .. Enumerable
                            .Range(0, count)
                            .Select(_ => new Complex(random.NextDouble() < blips ? 0.15 : 0.1, 0.05)),
                    ]);
        });

    [Fact]
    public void All_kinds_at_once_on_a_fading_channel_cost_few_blocks()
    {
        ModemRig rig = Rig(25, 8, 18, 2, 2) with { Profile = "TDLC300", DopplerHz = 100 };
        OfdmFormat slot = rig.Format.Slot;
        rig = rig with
        {
            Interference = () =>
                Interferers.Tone(slot, 33.3, 5)
                + Interferers.Band(slot, 180, 250, 10)
                + Interferers.Impulses(0.001, 40),
        };
        Assert.InRange(rig.Bler(100), 0, 0.02);
    }

    /// <summary>Maximum-ratio combining adds the antennas' SNRs. The mean of 30 frames scatters by 0.05 dB.</summary>
    [Theory]
    [
        InlineData(0, 6),
        InlineData(0, 25),
        InlineData(40, 43),
        InlineData(-30, -27),
        InlineData(-300, 0),
        InlineData(80, 100),
        InlineData(-300, 90)
    ]
    public void Two_antennas_give_the_sum_of_their_SNRs(double gainDb, double noiseDb)
    {
        // The second antenna's own share of the rig's noise is scaled with its signal.
        ModemRig rig = Rig(25, 16, 10, 1, 2) with
        {
            Interference = () => Interferers.OnAntenna(1, gainDb, noiseDb - 10 + 2.32),
        };
        byte[] payload = rig.Blocks(30);
        ModemOutcome outcome = rig.Carry(payload);
        double second = 1 / (1 + Math.Pow(10, (noiseDb - gainDb) / 10));
        Assert.Equal(payload, outcome.Bytes);
        Assert.Equal(10 + 10 * Math.Log10(1 + second), outcome.Frames.Average(frame => frame.SnrDb), 0.25);
    }

    /// <summary>Alone, the good antenna loses a tenth of its blocks at −5.8 dB, and none at −5.</summary>
    [Theory, InlineData(0), InlineData(50), InlineData(double.NegativeInfinity)]
    public void Three_deaf_antennas_do_not_spoil_the_weakest_signal_on_a_fourth(double noiseDb)
    {
        Interferer Deaf(int antenna) => Interferers.OnAntenna(antenna, double.NegativeInfinity, noiseDb + 7.3);
        ModemRig rig = Rig(25, 0, -5, 1, 4) with { Interference = () => Deaf(0) + Deaf(1) + Deaf(3) };
        Assert.InRange(rig.Bler(100), 0, 0.03);
    }

    [Fact]
    public void A_loud_deaf_antenna_does_not_choose_the_precoder()
    {
        ModemRig alone = Rig(25, 4, 10, 4, 1) with { Profile = "TDLA30", DopplerHz = 2 };
        alone = alone with { Transmitter = alone.Transmitter with { ClosedLoop = true, Codebook = "dft" } };
        ModemRig both = alone with { ReceiveAntennas = 2, Interference = () => Interferers.OnAntenna(1, -300, 30) };
        ModemRig quiet = both with
        {
            Interference = () => Interferers.OnAntenna(1, double.NegativeInfinity, double.NegativeInfinity),
        };
        double MeanSnrDb(ModemRig rig) => rig.Carry(rig.Blocks(200)).Frames.Average(frame => frame.SnrDb);
        Assert.Equal(MeanSnrDb(quiet), MeanSnrDb(both), 0.2);
    }

    [Theory, InlineData(6, null, -4), InlineData(25, null, 60), InlineData(25, "TDLC300", 25)]
    public void A_clean_signal_has_next_to_nothing_taken_out(int blocks, string? profile, double snrDb)
    {
        ModemRig rig = Rig(blocks, 0, snrDb, 2, 2) with { Profile = profile, DopplerHz = 100 };
        List<ReceivedFrame> frames = rig.Carry(rig.Blocks(300)).Frames;
        Assert.InRange(frames.Count, 300, 310);
        Assert.InRange(frames.Count(frame => frame.Found.Interference != InterferenceKinds.None), 0, 3);
    }

    [Theory, InlineData("tone"), InlineData("neighbour"), InlineData("impulses"), InlineData("antenna")]
    public async Task The_links_receiver_does_the_same_and_leaves_the_received_samples_alone(string kind)
    {
        var settings = new LinkSettings
        {
            Waveform = Waveform.Ofdm,
            ResourceBlocks = 25,
            ReceiveAntennas = 2,
            Csi = CsiMode.Pilots,
            Codebook = "none",
            Fading = FadingKind.None,
            Mcs = 16,
            SnrDb = 14,
        };
        async Task<(double Bler, double Energy)> Run(bool rejects)
        {
            Interferer interferer = kind switch
            {
                "tone" => Interferers.Tone(settings.Ofdm!, -41.4, 10),
                "neighbour" => Interferers.Band(settings.Ofdm!, 175, 250, 28),
                "impulses" => Interferers.Impulses(0.001, 35),
                _ => Interferers.OnAntenna(0, 0, 10),
            };
            double energy = 0;
            LinkStatus status = await new Link(settings, new RunOptions { Frames = 30 })
                .InsertAfter(
                    LinkStage.Noise,
                    Stage.From<Frame>(frame => interferer(frame.AllReceived, frame.SampleCount))
                )
                .Replace(LinkStage.Receiver, new OfdmReceiver { RejectsInterference = rejects })
                .Observe((in _, frame) => energy += frame.AllReceived[0].ToArray().Sum(sample => sample.Power()))
                .RunAsync();
            return (status.Blocks!.Bler, energy);
        }

        (double bler, double energy) = await Run(rejects: false);
        Assert.InRange(bler, 0.8, 1);
        Assert.Equal((0, energy), await Run(rejects: true));
    }

    [Theory, InlineData(-154, 0), InlineData(3.3, 0), InlineData(154, 0), InlineData(166, -74), InlineData(-240.5, -74)]
    public void The_channel_filter_passes_the_band_without_delay_and_stops_the_rest(double subcarrier, double gainDb)
    {
        var format = new OfdmFormat(15_000, 25);
        Complex[] tone = Signals.Tone(subcarrier / format.FftSize, 5000);
        IqBuffer samples = Signals.Buffer(tone);
        new ChannelFilter(format).Apply(samples[0]);
        Assert.All(samples[0].ToArray().Zip(tone).Skip(128).SkipLast(128), pair =>
            Assert.InRange((pair.First - (gainDb == 0 ? pair.Second : 0)).Magnitude, 0, gainDb == 0 ? 1e-3 : 2e-4)
        );
    }

    private static ModemRig Rig(int blocks, int mcs, double snrDb, int sending, int receiving)
    {
        ModemRig rig = ModemRig.Of(blocks, mcs) with { SnrDb = snrDb, ReceiveAntennas = receiving };
        return rig with
        {
            Transmitter = rig.Transmitter with { Antennas = sending },
            Impairments = new() { CarrierOffsetHz = -21_000, ClockOffsetPpm = 20 },
        };
    }

    private static void AssertWhole(ModemRig rig, InterferenceKinds kind, Func<Interferer> interference)
    {
        byte[] payload = rig.Blocks(20);
        ModemOutcome outcome = (rig with { Interference = interference }).Carry(payload);
        Assert.Equal(payload, outcome.Bytes);
        Assert.All(outcome.Frames, frame => Assert.Equal(kind, frame.Found.Interference & kind));
    }
}
