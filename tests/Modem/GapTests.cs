using CsCheck;
using GhcLink.Pipeline;
using GhcLink.Rx;
using GhcLink.Tx;
using static GhcLink.Tests.Modem.ModemSignals;

namespace GhcLink.Tests.Modem;

public sealed class GapTests
{
    private const int Blocks = 20;

    private static readonly ModemRig Rig = ModemRig.Of(6, mcs: 16);
    private static readonly int Length = Rig.Format.FrameSamples;
    private static readonly byte[] Payload = Rig.Blocks(Blocks);
    private static readonly Complex[] Sent = Send(Rig, Payload);

    [Fact]
    [Trait("Speed", "Slow")]
    public void Wherever_a_stream_is_cut_only_the_frames_that_the_cut_touches_are_lost_and_they_are_named() =>
        Seeded.Check(
            Gen.Select(
                Gen.Int[0, 12 * Length],
                Gen.OneOf(Gen.Int[0, 40], Gen.Int[0, 6 * Length]),
                Gen.OneOf(Gen.Const(0), Gen.Int[0, 80 * Length])
            ),
            cut =>
            {
                (int at, int removed, int pause) = cut;
                Complex[] joined = [.. Sent[..at], .. new Complex[pause], .. Sent[(at + removed)..]];
                ModemOutcome heard = Hear(Rig.Format, WithNoise(joined, 0.1));
                Assert.Equal(Without(Payload, heard.Gaps), heard.Bytes);
                Assert.InRange(heard.Gaps.Count, 0, 1);
                foreach (PayloadGap gap in heard.Gaps)
                {
                    Assert.InRange(gap.FirstFrame, at / Length, gap.LastFrame!.Value);
                    Assert.InRange(gap.LastFrame.Value, gap.FirstFrame, (at + removed) / Length);
                    Assert.Equal(gap.FirstFrame * Payload.Length / Blocks, gap.FirstByte);
                    Assert.Equal((gap.LastFrame - gap.FirstFrame + 1) * Payload.Length / Blocks, gap.Bytes);
                }
            },
            cases: 100
        );

    [Fact]
    public void A_stream_that_stops_early_says_from_where_the_rest_is_missing()
    {
        ModemOutcome heard = Hear(Rig.Format, Sent[..(5 * Length)]);
        Assert.Equal([new PayloadGap(1, 5, null, 5 * Payload.Length / Blocks, null)], heard.Gaps);
        Assert.Equal(Without(Payload, heard.Gaps), heard.Bytes);
        Assert.False(heard.Receiver.Status.HasEnded);
    }

    [Fact]
    public void Transmissions_that_follow_each_other_on_other_carriers_come_out_in_turn()
    {
        byte[] other = ModemRig.RandomBytes(777);
        IEnumerable<Complex> shifted = Send(ModemRig.Of(6, mcs: 3), other)
            .Select((sample, n) => 0.1 * sample * Complex.FromPolarCoordinates(1, 0.05 * n));
        ModemOutcome heard = Hear(Rig.Format, [.. Sent, .. shifted, .. Sent[(2 * Length)..]]);
        Assert.Equal([.. Payload, .. other, .. Payload[(2 * Payload.Length / Blocks)..]], heard.Bytes);
        Assert.Equal([new PayloadGap(3, 0, 1, 0, 2 * Payload.Length / Blocks)], heard.Gaps);
    }

    [Fact]
    public void The_rest_of_another_transmission_does_not_pass_for_the_rest_of_this_one()
    {
        byte[] other = [.. Enumerable.Reverse(Payload)];
        ModemOutcome heard = Hear(Rig.Format, [.. Sent[..(5 * Length)], .. Send(Rig, other)[(8 * Length)..]]);
        int block = Payload.Length / Blocks;
        Assert.Equal([new(1, 5, null, 5 * block, null), new(2, 0, 7, 0, 8 * block)], heard.Gaps);
        Assert.Equal([.. Payload[..(5 * block)], .. other[(8 * block)..]], heard.Bytes);
    }

    [Theory]
    [InlineData(1), InlineData(3), InlineData(9)]
    public void Captures_that_overlap_give_each_byte_once(int frames)
    {
        ModemOutcome heard = Hear(Rig.Format, [.. Sent[..(10 * Length)], .. Sent[((10 - frames) * Length)..]]);
        Assert.Equal(Payload, heard.Bytes);
        Assert.Empty(heard.Gaps);
    }

    [Fact]
    public void An_empty_input_is_a_transmission_too()
    {
        ModemOutcome heard = Hear(Rig.Format, Send(Rig, []));
        Assert.Equal((0, 0, true), (heard.Bytes.Length, heard.Gaps.Count, heard.Receiver.Status.HasEnded));
    }

    [Theory]
    [InlineData("length"), InlineData("mcs"), InlineData("precoder"), InlineData("codebook"), InlineData("antennas")]
    [InlineData("transmission"), InlineData("first frame")]
    public void A_header_that_passes_its_CRC_and_lies_is_refused(string lie)
    {
        FrameHeader honest = Hear(Rig.Format, Sent).Frames[1].Found.Header;
        FrameHeader header = lie switch
        {
            "length" => honest with { Length = ushort.MaxValue },
            "mcs" => honest with { Mcs = 31 },
            "precoder" => honest with { Precoder = 63 },
            "codebook" => honest with { Antennas = 2, Codebook = "lte" },
            "antennas" => honest with { Antennas = 8 },
            "transmission" => honest with { Frame = 100, Transmission = 2 },
            _ => honest with { Transmission = 8, MaxTransmissions = 8, Delay = 256 },
        };
        var samples = new IqBuffer(Length);
        new Framer(Rig.Format).Write(
            header,
            new Frame(Codebooks.OneAntenna, Constellation.Qam(4), FrameShape.Slot(Rig.Format.Slot)),
            samples
        );
        Complex[] stream = [.. Sent];
        samples[0][..Rig.Format.PreambleSamples].ToArray().CopyTo(stream, Length);

        ModemOutcome heard = Hear(Rig.Format, stream);
        Assert.True(heard.Receiver.Status.HasRefusedHeader);
        Assert.Equal(1, Assert.Single(heard.Gaps).LastFrame);
        Assert.Equal(Without(Payload, heard.Gaps), heard.Bytes);
    }

    [Fact]
    public void Any_header_bits_are_either_refused_or_packed_again_as_they_were()
    {
        int read = 0;
        foreach (byte[] bits in ModemRig.RandomBytes(2000 * FrameHeader.Bytes).Chunk(FrameHeader.Bytes))
        {
            byte[] again = [.. bits];
            if (FrameHeader.Unpack(bits) is FrameHeader header)
            {
                Array.Clear(again);
                header.Pack(again);
                read++;
            }

            Assert.Equal(bits, again);
        }

        // A quarter have the version, 11 in 16 a codebook, 36 in 64 an order of transmissions, and half no end.
        Assert.InRange(read, 65, 130);
    }

    [Fact]
    public void A_transmitter_that_has_ended_takes_no_more()
    {
        var transmitter = new ModemTransmitter(Rig.Format, Rig.Transmitter);
        transmitter.Send([], isAll: true);
        Assert.Throws<InvalidOperationException>(() => transmitter.Send([1], isAll: true));
    }
}
