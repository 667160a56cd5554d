using GhcLink.Coding;

namespace GhcLink.Tests.Coding;

public sealed class SoftDecodingTests
{
    private static readonly TransportFormat HalfRate = new(496, 0.5, 1024, 2);
    private static readonly TransportFormat HighRate = new(4480, 0.85, 5280, 2);
    private readonly Random random = new(1);
    private readonly TransportDecoder decoder = new();

    /// <summary>
    /// Sionna's belief propagation loses 1% of these blocks at 1.61 dB. A decoder that is 0.25 dB worse would lose 30
    /// of 3000 here, give or take 5.
    /// </summary>
    [Theory]
    [InlineData(1f)]
    [InlineData(1e-20f)]
    [InlineData(0.4f)]
    [InlineData(3f)]
    [InlineData(1e20f)]
    public void The_decoder_is_within_a_quarter_of_a_decibel_of_belief_propagation_at_any_scale(float scale)
    {
        byte[] block = random.Payload(HalfRate.BlockBits);
        byte[] coded = Blocks.Encode(HalfRate, block);
        float[] Received() => Array.ConvertAll(random.Noisy(coded, HalfRate.CodedBits, 1.86), llr => llr * scale);
        Assert.InRange(
            Enumerable.Range(0, 3000).Count(_ => !Decodes(Blocks.Buffer(HalfRate, Received()), block)),
            0,
            29
        );
    }

    /// <summary>Belief propagation would lose under one of these blocks; beliefs that leak lose about 15.</summary>
    [Fact]
    [Trait("Speed", "Slow")]
    public void There_is_no_floor_just_past_the_waterfall()
    {
        var format = new TransportFormat(2032, 1 / 3.0, 6156, 2);
        byte[] block = random.Payload(format.BlockBits);
        byte[] coded = Blocks.Encode(format, block);
        bool Fails(int _) => !Decodes(Blocks.Buffer(format, random.Noisy(coded, format.CodedBits, -0.9)), block);
        Assert.InRange(Enumerable.Range(0, 7000).Count(Fails), 0, 4);
    }

    /// <summary>One transmission needs 5.5 dB. Sixteen at -8 dB add up to 4 dB, but at a rate near 1/3.</summary>
    [Theory]
    [InlineData(-8, new[] { 0, 2, 3, 1 })]
    [InlineData(-5.5, new[] { 0 })]
    public void Sixteen_very_weak_transmissions_add_up(double snrDb, int[] versions)
    {
        byte[] block = random.Payload(HighRate.BlockBits);
        var buffer = new SoftBuffer();
        buffer.Reset(HighRate);
        for (int sent = 0; sent < 16; sent++)
        {
            Assert.False(sent is 1 or 4 && Decodes(buffer, block));
            int version = versions[sent % versions.Length];
            buffer.Add(random.Noisy(Blocks.Encode(HighRate, block, version), HighRate.CodedBits, snrDb), version);
        }

        Assert.True(Decodes(buffer, block));
    }

    [Theory]
    [InlineData(1, 1e20f)]
    [InlineData(2, 1e20f)]
    [InlineData(2, 30f)]
    public void A_strong_transmission_that_fails_alone_does_not_drown_a_weak_one(int version, float size)
    {
        byte[] block = random.Payload(HighRate.BlockBits);
        float[] strong = Blocks.Clean(Blocks.Encode(HighRate, block, version), HighRate.CodedBits, size);
        SoftBuffer buffer = Blocks.Buffer(HighRate, strong, version);
        Assert.False(Decodes(buffer, block));
        buffer.Add(random.Noisy(Blocks.Encode(HighRate, block), HighRate.CodedBits, snrDb: 0), 0);
        Assert.True(Decodes(buffer, block));
    }

    [Fact]
    public void A_faded_transmission_does_not_spoil_a_good_one()
    {
        byte[] block = random.Payload(HighRate.BlockBits);
        SoftBuffer buffer = Blocks.Buffer(
            HighRate,
            random.Noisy(Blocks.Encode(HighRate, block), HighRate.CodedBits, 6.3)
        );
        buffer.Add(random.Noisy(Blocks.Encode(HighRate, block, 1), HighRate.CodedBits, snrDb: -30), 1);
        buffer.Add(random.Noisy(Blocks.Encode(HighRate, block, 2), HighRate.CodedBits, snrDb: -30), 2);
        Assert.True(Decodes(buffer, block));
    }

    [Fact]
    public void Sizes_from_a_tenth_to_1e20_decode_together()
    {
        byte[] block = random.Payload(HalfRate.BlockBits);
        byte[] coded = Blocks.Encode(HalfRate, block);
        (float[] weak, float[] sure) = (random.Noisy(coded, 1024, snrDb: -6), Blocks.Clean(coded, 1024, size: 10));
        float[] mixed = [.. weak.Select((llr, n) => n % 5 < 2 ? llr : sure[n] * MathF.Pow(10, n % 20))];
        Assert.True(Decodes(Blocks.Buffer(HalfRate, mixed), block));
    }

    [Fact]
    public void A_codeword_repeated_a_hundred_times_gains_twenty_decibels()
    {
        var format = new TransportFormat(240, 0.1, 100 * 1536, 2);
        byte[] block = random.Payload(format.BlockBits);
        Assert.True(
            Decodes(Blocks.Buffer(format, random.Noisy(Blocks.Encode(format, block), format.CodedBits, -22.5)), block)
        );
    }

    [Theory]
    [InlineData(0f, 1)]
    [InlineData(float.NaN, 1)]
    [InlineData(float.PositiveInfinity, 1)]
    [InlineData(float.NegativeInfinity, 1)]
    [InlineData(20f, 3)]
    [InlineData(20f, 100)]
    public void Too_little_to_go_on_never_passes_as_the_block_of_zeros(float value, int every)
    {
        foreach (TransportFormat format in new[] { HalfRate, HighRate, new(9000, 0.5, 18_000, 4) })
        {
            float[] llrs = [.. Enumerable.Range(0, format.CodedBits).Select(n => n % every == 0 ? value : 0)];
            Assert.False(decoder.Decode(Blocks.Buffer(format, llrs), new byte[format.BlockBytes]).Ok);
            Assert.False(
                new LdpcDecoder().Decode(format.Code, llrs.AsSpan(0, format.CodedBitsOf(0)), new byte[1056]).Ok
            );
        }
    }

    [Fact]
    public void A_block_of_zeros_that_was_really_sent_passes() =>
        Assert.True(Decodes(Blocks.Buffer(HalfRate, random.Noisy(new byte[128], 1024, snrDb: 4)), new byte[62]));

    [Fact]
    public void A_failed_block_is_no_worse_than_it_was_received()
    {
        var format = new TransportFormat(4480, 0.85, 5280, 1);
        (byte[] block, byte[] decoded) = (random.Payload(format.BlockBits), new byte[format.BlockBytes]);
        float[] llrs = random.Noisy(Blocks.Encode(format, block), format.CodedBits, snrDb: 2);
        Assert.Equal(
            new DecodeResult(false, decoder.MaxIterations),
            decoder.Decode(Blocks.Buffer(format, llrs), decoded)
        );
        int punctured = 2 * format.LiftingSize;
        byte[] heard = Blocks.Pack(format.BlockBits, n => n < punctured ? decoded.Bit(n)
            : llrs[n - punctured] < 0 ? 1
            : 0);

        // LLRs that round to zero are left to the decoder, and are coin tosses either way.
        Assert.InRange(Blocks.Errors(block, decoded), 1, Blocks.Errors(block, heard) + 20);
    }

    [Fact]
    public void A_code_block_that_has_passed_is_not_decoded_again()
    {
        var format = new TransportFormat(9000, 0.5, 18_000, 2);
        byte[] block = random.Payload(format.BlockBits);
        float[] llrs = Blocks.Clean(Blocks.Encode(format, block), format.CodedBits);
        SoftBuffer buffer = Blocks.Buffer(format, [.. llrs[..9000], .. new float[9000]]);
        Assert.False(Decodes(buffer, block));
        buffer.Add([.. llrs[..9000].Select(llr => -llr), .. llrs[9000..]], 0);
        Assert.True(Decodes(buffer, block));
        Assert.Equal(new DecodeResult(true, 0), decoder.Decode(buffer, block));
    }

    [Fact]
    public void Good_code_blocks_of_different_transport_blocks_do_not_pass_together()
    {
        var format = new TransportFormat(9000, 0.5, 18_000, 2);
        float[] Sent() => Blocks.Clean(Blocks.Encode(format, random.Payload(format.BlockBits)), format.CodedBits);
        Assert.False(decoder.Decode(Blocks.Buffer(format, [.. Sent()[..9000], .. Sent()[9000..]]), new byte[1125]).Ok);
    }

    private bool Decodes(SoftBuffer buffer, byte[] block)
    {
        var decoded = new byte[block.Length];
        bool ok = decoder.Decode(buffer, decoded).Ok;
        Assert.True(!ok || decoded.SequenceEqual(block), "A wrong block passed.");
        return ok;
    }
}
