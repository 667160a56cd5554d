using GhcLink.Channel;
using GhcLink.Pipeline;
using GhcLink.Rx;

namespace GhcLink.Tests.Modem;

public sealed class SynchroniserTests
{
    [Theory]
    [InlineData(6, 15_000, 50_000, 50), InlineData(6, 15_000, -50_000, -50), InlineData(25, 15_000, 7_500, -50)]
    [InlineData(52, 15_000, -22_500, 50), InlineData(106, 15_000, -50_000, 50), InlineData(273, 30_000, 100_000, -50)]
    public void The_top_MCS_arrives_from_the_first_frame_and_the_offsets_are_measured(
        int blocks,
        int spacing,
        double hertz,
        double ppm
    )
    {
        ModemRig rig = ModemRig.Of(blocks, mcs: 0, spacing) with
        {
            Transmitter = new() { Mcs = 27, McsTable = 2 },
            SnrDb = 32,
            Impairments = new() { CarrierOffsetHz = hertz, ClockOffsetPpm = ppm },
        };
        byte[] payload = rig.Blocks(10);
        ModemOutcome heard = rig.Carry(payload);
        Assert.Equal(payload, heard.Bytes);
        Assert.Empty(heard.Gaps);
        Assert.Equal(1, heard.Receiver.Status.Locks);

        // The hertz are of the receiver's clock in the channel, and of the transmitter's here: 5 Hz apart at most.
        ReceivedFrame last = heard.Frames[^1];
        Assert.Equal(hertz, last.Found.CarrierOffsetHz, 10.0);
        Assert.Equal(ppm, last.Found.ClockOffsetPpm, blocks < 25 ? 3.0 : 1.0);
        Assert.Equal(32, heard.Frames.Average(frame => frame.SnrDb), 1.5);
    }

    [Theory, InlineData(-140), InlineData(120)]
    public void The_level_makes_no_difference(double gainDb)
    {
        ModemRig rig = ModemRig.Of(6, mcs: 20) with { Impairments = new() { GainDb = gainDb } };
        byte[] payload = rig.Blocks(5);
        ModemOutcome heard = rig.Carry(payload);
        Assert.Equal(payload, heard.Bytes);
        Assert.Equal(gainDb, heard.Frames.Average(frame => frame.Found.LevelDb), 0.2);
    }

    [Theory, InlineData(-35), InlineData(-28), InlineData(-22), InlineData(-10), InlineData(6)]
    public void A_radios_DC_spike_does_no_harm(double decibels)
    {
        ModemRig rig = ModemRig.Of(25, mcs: 26) with
        {
            SnrDb = 22,
            Impairments = new() { DcOffset = new DcLevel(decibels, 30), CarrierOffsetHz = 4000 },
        };
        byte[] payload = rig.Blocks(40);
        Assert.Equal(payload, rig.Carry(payload).Bytes);
    }

    /// <summary>
    /// The told link's BLER passes 0.1 at these SNRs. The modem has both offsets at their limits, and must do no worse
    /// with 0.5 dB more in noise, where that is worth a factor of five or more, and 1 dB more in fading.
    /// </summary>
    [Theory]
    [InlineData(6, 1, 0, null, -4.9, 0.5, 300), InlineData(25, 1, 0, null, -5.8, 0.5, 200)]
    [InlineData(25, 1, 28, null, 19.5, 0.5, 200), InlineData(6, 4, 10, "TDLC300", 9, 1, 3000)]
    [Trait("Speed", "Slow")]
    public async Task Synchronising_costs_under_a_decibel(
        int blocks,
        int antennas,
        int mcs,
        string? profile,
        double snrDb,
        double allowedDb,
        int frames
    )
    {
        ModemRig rig = ModemRig.Of(blocks, mcs) with
        {
            Transmitter = new() { Mcs = mcs, Antennas = antennas },
            SnrDb = snrDb,
            Profile = profile,
            DopplerHz = profile is null ? 0 : 150,
            Impairments = new() { CarrierOffsetHz = -50_000, ClockOffsetPpm = 50 },
        };
        double told = await rig.ToldBlerAsync(frames);
        Assert.InRange(told, 0.04, 0.25);
        Assert.InRange((rig with { SnrDb = snrDb + allowedDb }).Bler(frames), 0, told);
    }

    [Fact]
    public void A_frame_too_weak_for_the_search_is_read_once_a_later_one_has_been_found()
    {
        ModemRig rig = ModemRig.Of(6, mcs: 0) with { SnrDb = -3.5 };
        byte[] payload = rig.Blocks(2);

        // Alone, a chirp of 72 subcarriers is missed about one time in ten here, and a block fails one in a thousand.
        Assert.All(Enumerable.Range(1, 60), seed =>
            Assert.Equal(payload, (rig with { Seed = (ulong)seed }).Carry(payload).Bytes)
        );
    }

    [Theory]
    [InlineData(-80, 0), InlineData(-60, 0), InlineData(80, 0)]
    [InlineData(0, 400), InlineData(0, -1000), InlineData(0, 1556), InlineData(0, 2500), InlineData(0, -30_000)]
    public void A_jump_of_level_or_carrier_costs_at_most_the_frame_that_it_falls_in(double decibels, double hertz)
    {
        ModemRig rig = ModemRig.Of(25, mcs: 16);
        byte[] payload = rig.Blocks(30);
        int at = 20 * rig.Format.FrameSamples - 3000;
        Complex Jump(int n) =>
            n < at ? 1 : Complex.FromPolarCoordinates(Math.Pow(10, decibels / 20), Math.Tau * hertz * n / 7.68e6);
        Complex[] sent = ModemSignals.WithNoise(ModemSignals.Send(rig, payload), 0.3);
        ModemOutcome heard = ModemSignals.Hear(rig.Format, [.. sent.Select((sample, n) => sample * Jump(n))]);
        Assert.All(heard.Gaps, gap => Assert.Equal((19, 19), (gap.FirstFrame, gap.LastFrame)));
        Assert.Equal(ModemSignals.Without(payload, heard.Gaps), heard.Bytes);
    }

    [Fact]
    public void An_echo_that_is_stronger_than_the_first_path_and_nearly_a_prefix_late_is_covered()
    {
        ModemRig rig = ModemRig.Of(25, mcs: 26);
        byte[] payload = rig.Blocks(5);
        Complex[] sent = ModemSignals.Send(rig, payload);
        Complex[] echoed = [.. sent.Select((sample, n) => 0.3 * sample + (n < 28 ? 0 : sent[n - 28]))];
        ModemOutcome heard = ModemSignals.Hear(rig.Format, echoed);
        Assert.Equal(payload, heard.Bytes);
        Assert.All(heard.Frames, frame => Assert.InRange(frame.EvmPercent, 0, 2));
    }

    [Fact]
    public void What_is_found_does_not_depend_on_how_the_stream_is_cut_up()
    {
        ModemRig rig = ModemRig.Of(6, mcs: 9);
        Complex[] sent = ModemSignals.Send(rig, rig.Blocks(30)),
            stream = ModemSignals.WithNoise([.. new Complex[50_000], .. sent[..70_000], .. sent[99_999..]], 0.5);
        List<ReceivedFrame> whole = ModemSignals.Hear(rig.Format, stream, piece: stream.Length).Frames;
        Assert.InRange(whole.Count, 25, 32);
        Assert.All([1, 1000, 16_384], piece =>
            Assert.Equal(whole, ModemSignals.Hear(rig.Format, stream, piece).Frames)
        );
    }

    [Theory]
    [InlineData("silence"), InlineData("tone"), InlineData("clicks"), InlineData("chirps"), InlineData("extremes")]
    public void A_signal_without_frames_gives_nothing(string kind)
    {
        var format = new ModemFormat(new OfdmFormat(15_000, 6));
        Complex[] chirps = ModemSignals.Send(ModemRig.Of(6, 0), [])[..format.PreambleSamples];
        chirps.AsSpan(format.SymbolSamples..^format.SymbolSamples).Clear();
        double[] extremes = [0, 1e-40, float.MaxValue, double.NaN, double.PositiveInfinity, 1];
        Complex At(int n) =>
            kind switch
            {
                "silence" => 0,
                "tone" => Complex.FromPolarCoordinates(1, 0.1 * n),
                "clicks" => n % 1009 == 0 ? 1 : 0,
                "chirps" => chirps[n % chirps.Length],
                _ => chirps[n % chirps.Length] * extremes[n / 7001 % extremes.Length],
            };
        ModemOutcome heard = ModemSignals.Hear(format, [.. Enumerable.Range(0, 500_000).Select(At)]);
        Assert.Equal((0, 0, 0), (heard.Frames.Count, heard.Bytes.Length, heard.Gaps.Count));
    }

    [Fact]
    public void Samples_that_are_no_numbers_cost_only_their_own_frames()
    {
        ModemRig rig = ModemRig.Of(6, mcs: 9);
        byte[] payload = rig.Blocks(12);
        Complex[] stream = ModemSignals.Send(rig, payload);
        stream.AsSpan(3 * rig.Format.FrameSamples + 3500, 2000).Fill(double.NaN);
        stream.AsSpan(7 * rig.Format.FrameSamples + 200, 5000).Fill(3e38);
        ModemOutcome heard = ModemSignals.Hear(rig.Format, stream);
        Assert.Equal([(3, 3), (7, 7)], heard.Gaps.Select(gap => (gap.FirstFrame, gap.LastFrame ?? -1)));
        Assert.Equal(ModemSignals.Without(payload, heard.Gaps), heard.Bytes);
    }

    [Fact]
    public void A_locked_synchroniser_allocates_nothing()
    {
        ModemRig rig = ModemRig.Of(25, mcs: 16) with { SnrDb = 20 };
        var transmitter = new ModemTransmitter(rig.Format, rig.Transmitter);
        var synchroniser = new FrameSynchroniser(rig.Format);
        transmitter.Send(rig.Blocks(1), isAll: false);
        long Run(int frames)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            for (int frame = 0; frame < frames; frame++)
            {
                synchroniser.Write(transmitter.Samples, rig.Format.FrameSamples);
                while (synchroniser.Next() != SyncResult.NeedsSamples) { }
            }

            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        Run(60);
        Assert.Equal((0, 1), (Run(60), synchroniser.Locks));
    }
}
