using System.Runtime.InteropServices;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>One sample at a time never fills a vector, so it takes the plain path that the others must match.</summary>
public sealed class SampleKernelTests
{
    private static readonly NumberType Cs16 = SampleFormats.Parse("cs16");

    [Fact]
    public void Every_16_bit_code_decodes_exactly()
    {
        short[] codes = [.. Enumerable.Range(short.MinValue, (1 << 16) + 6).Select(code => (short)code)];
        var values = new float[codes.Length];
        Cs16.Decode(MemoryMarshal.AsBytes(codes.AsSpan()), values);
        Assert.Equal(codes.Select(code => code / 32768f), values);
    }

    [Fact]
    public void Ties_limits_and_non_numbers_encode_as_they_do_one_at_a_time()
    {
        float[] odd = [float.NaN, float.PositiveInfinity, float.NegativeInfinity, float.MaxValue, -0f, 1e-40f];
        float[] values = [.. odd, .. odd, .. Enumerable.Range(-132_001, 264_002).Select(n => n / 131072f)];
        new Random(1).Shuffle(values);
        (byte[] together, byte[] singly) = (new byte[2 * values.Length], new byte[2 * values.Length]);
        int clipped = Enumerable
            .Range(0, values.Length / 2)
            .Sum(n => Cs16.Encode(values.AsSpan(2 * n, 2), singly.AsSpan(4 * n)));

        Assert.Equal(clipped, Cs16.Encode(values, together));
        Assert.Equal(singly.AsSpan(), together.AsSpan());
    }

    [Fact]
    public void Planes_of_any_length_interleave_and_come_back()
    {
        for (int length = 0; length < 70; length++)
        {
            float[] values = [.. Enumerable.Range(1, 2 * length).Select(n => n / 7f)];
            IqSpan samples = new IqBuffer(length + 1)[0][1..];
            samples.CopyFrom(values);
            Assert.Equal(values.Where((_, index) => index % 2 == 0), samples.I.ToArray());

            var back = new float[values.Length + 1];
            samples.CopyTo(back);
            Assert.Equal([.. values, 0], back);
        }
    }
}
