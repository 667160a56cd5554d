namespace GhcLink.Tests.Core;

public sealed class BufferTests
{
    [Fact]
    public void Samples_convert_to_and_from_interleaved_floats_and_complex_numbers()
    {
        var buffer = new IqBuffer(2, streams: 2);
        buffer[0].CopyFrom([1f, 2f, 3f, 4f]);
        buffer[1].CopyFrom([new Complex(5, 6), new Complex(7, 8)]);
        var interleaved = new float[4];
        buffer[1].CopyTo(interleaved);

        Assert.Equal([new Complex(1, 2), new Complex(3, 4)], buffer[0].ToArray());
        Assert.Equal([5f, 6f, 7f, 8f], interleaved);
    }

    [Fact]
    public void Lengths_that_do_not_match_are_refused_before_a_kernel_can_overrun()
    {
        var qam = Constellation.Qam(16);
        Precoder precoder = GhcLink.Tx.Codebooks.Create("dft")[0];
        Assert.Throws<ArgumentException>(() =>
        {
            _ = new IqSpan(new float[2], new float[3]);
        });
        Assert.Throws<ArgumentException>(() => GhcLink.Tx.QamMapper.Map(new byte[15], qam, Plain.Planes(32)));
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            GhcLink.Tx.AlamoutiTransmitter.Encode(Plain.Planes(32), precoder, new IqBuffer(16, 4))
        );
        Assert.Throws<ArgumentException>(() => GhcLink.Rx.QamDemapper.Decide(Plain.Planes(32), qam, new byte[15]));
        Assert.Throws<ArgumentException>(() =>
            GhcLink.Rx.AlamoutiCombiner.Combine(Plain.Planes(3), new Complex[4], precoder, Plain.Planes(3))
        );
        Assert.Throws<ArgumentOutOfRangeException>(() =>
            GhcLink.Channel.AntennaMixer.Mix(new IqBuffer(16), new Complex[1], Plain.Planes(32))
        );
    }
}
