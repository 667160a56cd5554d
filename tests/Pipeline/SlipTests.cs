using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.IO;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;

namespace GhcLink.Tests.Pipeline;

/// <summary>What a new user may get wrong in setting up a link. None of it may pass in silence or flatter.</summary>
public sealed class SlipTests : Scratch
{
    private static readonly LinkSettings Small = new() { FrameSymbols = 64, SnrDb = 10 };
    private static readonly IStage<Frame> Nothing = Stage.From<Frame>(_ => { });

    /// <summary>A receiver that leaves the estimates and the soft bits to others.</summary>
    private static readonly IStage<Frame> PlainReceiver = Stage.From<Frame>(frame =>
    {
        AlamoutiCombiner.Combine(frame.Received, frame.Channel, frame.Codebook[frame.PrecoderIndex], frame.Equalized);
        QamDemapper.Decide(frame.Equalized, frame.Constellation, frame.DecidedBits);
    });

    [Fact]
    public async Task LLRs_are_the_same_without_soft_output_and_after_a_replaced_receiver()
    {
        float[] expected = await Llrs(Short(Small with { SoftOutput = true }));
        Assert.DoesNotContain(0f, expected);
        Assert.Equal(expected, await Llrs(Short(Small)));
        Assert.Equal(expected, await Llrs(Short(Small).Replace(LinkStage.Receiver, PlainReceiver)));
    }

    [Fact]
    public async Task A_receiver_s_own_LLRs_stay_and_one_with_no_soft_values_is_named()
    {
        LinkSettings soft = Small with { SoftOutput = true };
        Link own = Short(soft).Replace(LinkStage.Receiver, Stage.From<Frame>(frame => frame.Llrs.Fill(7)));
        Assert.Equal([7], (await Llrs(own)).Distinct());
        Assert.Equal([float.NaN], (await Llrs(Short(Small).Replace(LinkStage.Receiver, Nothing))).Distinct());
        await AssertFails("neither Frame.Equalized nor Frame.Llrs", Short(soft).Replace(LinkStage.Receiver, Nothing));
    }

    [Fact]
    public async Task The_payload_s_LLRs_have_the_signs_of_its_bits_in_the_library_and_the_tool()
    {
        byte[] data = Plain.Bytes(1000);
        IEnumerable<bool> ones = data.SelectMany(value =>
            Enumerable.Range(0, 8).Select(bit => (value << bit & 128) != 0)
        );
        List<float> llrs = [];
        await new Link(Small with { SnrDb = 60, Qam = 64, FrameSymbols = 206 })
            .Carry(new MemoryStream(data))
            .Observe((in _, frame) => llrs.AddRange(frame.PayloadLlrs))
            .RunAsync();
        Assert.Equal(ones, llrs.Select(float.IsNegative));

        Save("in.bin", data);
        await Json("run --snr 60 --rate max --input in.bin --tap payload-llr=soft.f32");
        Assert.Equal(ones, File.ReadAllBytes(In("soft.f32")).Chunk(4).Select(number => number[3] >= 128));
        (await Ghclink("run --frames 1 --tap payload-llr=other.f32")).Refused("--input");
    }

    [Fact]
    public async Task Parts_that_would_never_be_used_are_refused()
    {
        Assert.Throws<InvalidOperationException>(() =>
            new Link().Replace(LinkStage.Source, Nothing).Carry(Stream.Null)
        );
        Assert.Throws<InvalidOperationException>(() =>
            new Link().Carry(Stream.Null).Replace(LinkStage.Source, Nothing)
        );
        Assert.Throws<InvalidOperationException>(() => new Link().Carry(Stream.Null).Carry(Stream.Null));
        Assert.Throws<InvalidOperationException>(() =>
            new Link(new() { KFactor = 3 }).Replace(LinkStage.Fading, Nothing)
        );
        await AssertFails(
            "after the AntennaMixer",
            Short(Small).InsertAfter(LinkStage.Transmitter, new NoiseSource(5))
        );
        await AssertFails("before the Receiver", Short(Small).InsertAfter(LinkStage.Receiver, new NoiseSource(5)));
        await AssertFails("too late", Short(Small).Observe((in _, frame) => frame.SetMetric("mine", 1)));
        await AssertFails("No stage has set Errors", Short(Small).Replace(LinkStage.Counter, Nothing));
    }

    [Theory, InlineData("dft", 64), InlineData("ghc-real", 6)]
    public async Task A_change_that_names_a_codebook_leaves_the_custom_one(string name, int entries)
    {
        LinkSettings custom = Small with { CustomCodebook = Codebooks.Create("lte") };
        List<int> sizes = [];
        await Short(custom)
            .Schedule(1, now => now with { SnrDb = 5 })
            .Schedule(2, _ => custom with { SnrDb = 6 })
            .Schedule(3, now => now with { Codebook = name })
            .Observe((in _, frame) => sizes.Add(frame.Codebook.Count))
            .RunAsync();
        Assert.Equal([16, 16, 16, entries], sizes[..4]);
        Assert.Throws<InvalidInputException>(() => new Link(custom).Schedule(1, now => now with { Codebook = "dtf" }));
    }

    [Fact]
    public async Task A_second_noise_source_with_the_link_s_seed_doubles_the_noise_power()
    {
        // Repeated noise would make it four times. 40 frames of 1024 samples measure a power to 0.5%.
        LinkSettings awgn = new() { Fading = FadingKind.None };
        List<FrameMetrics> rows = await Short(awgn).InsertAfter(LinkStage.Noise, new NoiseSource(1)).MetricsAsync();
        Plain.AssertRatio(0.02, rows.Average(row => row.MeanSquareError), 0.02);
    }

    [Fact]
    public async Task Power_that_a_stage_adds_is_reported()
    {
        var amplifier = Stage.From<Frame>(frame =>
        {
            for (int antenna = 0; antenna < 4; antenna++)
            {
                frame.Transmitted[antenna].CopyFrom([.. frame.Transmitted[antenna].ToArray().Select(x => 2 * x)]);
            }
        });
        LinkStatus plain = await Short(Small).RunAsync(),
            louder = await Short(Small).InsertAfter(LinkStage.Transmitter, amplifier).RunAsync();
        Assert.Equal(20 * Math.Log10(2), louder.TxPowerDb - plain.TxPowerDb, 1e-6);

        // 16,000 symbols measure a power to 0.02 dB.
        var options = new SweepOptions
        {
            MaxBits = 64_000,
            Stages = stages => stages.InsertAfter(LinkStage.Transmitter, Stage.From<Frame>(amplifier.Process)),
        };
        Assert.Equal(6.02, BerSweep.Run([Small], options)[0].TxPowerDb, 0.1);
        Assert.Throws<InvalidOperationException>(() =>
            BerSweep.Run([Small], options with { Stages = stages => stages.InsertAfter(LinkStage.Noise, amplifier) })
        );
    }

    [Fact]
    public async Task Fading_that_is_slower_than_the_settings_say_does_not_narrow_the_interval()
    {
        LinkSettings open = Small with { Codebook = "none" };
        double truth = BerTheory.OpenLoopRayleigh(Constellation.Qam(16), 10);
        int covered = 0;
        for (ulong seed = 0; seed < 40; seed++)
        {
            var slow = new FadingStage(new JakesFading(4, doppler: seed % 2 == 0 ? 5e-5 : 1e-3, seed));
            BerEstimate ber = (
                await new Link(open, new() { Frames = 8000 }).Replace(LinkStage.Fading, slow).RunAsync()
            ).Ber;
            covered += ber.Low <= truth && truth <= ber.High ? 1 : 0;
        }

        // At 95%, fewer than 35 of 40 has a chance of 1.4%.
        Assert.InRange(covered, 35, 40);
    }

    [Fact]
    public async Task The_selector_follows_a_replaced_fading_and_not_the_block_model() =>
        Assert.Equal(
            await Links.MetricsAsync(Small, 40),
            await Short(Small with { Fading = FadingKind.Block })
                .Replace(LinkStage.Fading, new FadingStage(new JakesFading(4, 0.01, 1)))
                .MetricsAsync()
        );

    [Fact]
    public void No_error_of_the_library_names_a_flag()
    {
        Save("taken.cf32", [0]);
        Save("unnamed.bin", [0]);
        (string Word, Action Slip)[] slips =
        [
            ("SnrDb:", () => _ = new Link(new() { SnrDb = 400 })),
            ("KFactor:", () => _ = new Link(new() { KFactor = 1, Fading = FadingKind.None })),
            ("Doppler:", () => _ = new Link(new() { Doppler = 50 })),
            ("Delay:", () => _ = new Link(new() { Delay = 0, Csi = CsiMode.Pilots })),
            ("Predictor:", () => _ = new Link(new() { Predictor = PredictorKind.Wiener, Fading = FadingKind.Block })),
            ("Codebook:", () => _ = new Link(new() { Codebook = "dtf" })),
            ("QueueDepth:", () => _ = new Link(options: new() { QueueDepth = 0 })),
            ("FrameSymbols:", () => new Link(new() { FrameSymbols = 8 }).Carry(Stream.Null)),
            ("FeedbackBer", () => new Link().Change(now => now with { Seed = 2 })),
            ("order:", () => Constellation.Qam(8)),
            ("antennas:", () => WeightedCodebook.Create(2, 1)),
            ("MaxBits:", () => BerSweep.Run([Small], new() { MaxBits = 1 })),
            ("delete it", () => IqWriter.Create(In("taken.cf32"))),
            ("sampleRate", () => IqWriter.Create(In("new.wav"))),
            ("format:", () => IqWriter.Create(In("new.bin"), format: "x")),
            ("add format", () => IqReader.Open(In("unnamed.bin"))),
        ];
        Assert.All(slips, each =>
        {
            string message = Assert.Throws<InvalidInputException>(each.Slip).Message;
            Assert.Contains(each.Word, message);
            Assert.DoesNotContain("--", message);
        });
    }

    private static Link Short(LinkSettings settings) => new(settings, new() { Frames = 40 });

    private static async Task<float[]> Llrs(Link link)
    {
        List<float> llrs = [];
        await link.Observe((in _, frame) => llrs.AddRange(frame.Llrs)).RunAsync();
        return [.. llrs];
    }

    private static async Task AssertFails(string words, Link link) =>
        Assert.Contains(words, (await Assert.ThrowsAsync<InvalidOperationException>(() => link.RunAsync())).Message);
}
