using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>Parts of a message that could be samples or something else.</summary>
public sealed class SocketPartTests : SocketRig
{
    [SkippableTheory, InlineData(2, ""), InlineData(2, "k"), InlineData(4, "k"), InlineData(8, "")]
    public void Samples_that_spell_text_are_kept(int sampleBytes, string key)
    {
        byte[] level = Text(new string('@', 200));
        ZeroMQSource source = Publish(sampleBytes, key, level, level);

        Assert.Equal([.. level, .. level], Read(source, 50));
        AssertWarnings("is taken for samples");
        Assert.Equal((0, false), Lost);
    }

    [SkippableFact]
    public void A_key_that_could_be_samples_is_a_possible_loss()
    {
        AssertCounting(0, 9, Read(Publish(2, "", Text("antenna0"), Counting(0, 9)), 9));
        AssertWarnings("'antenna0', is taken for a key");
        Assert.Equal((0, true), Lost);
    }

    [SkippableTheory, InlineData(2, "{\"t\": 1}", false), InlineData(2, "odd", false), InlineData(8, "antenna0", true)]
    public void A_label_after_a_chosen_key_is_left_out(int sampleBytes, string label, bool mayBeSamples)
    {
        AssertCounting(0, 9, Read(Publish(sampleBytes, "k", Text(label), Counting(0, 9)), 9));
        AssertWarnings("parts that are text");
        Assert.Equal((0, mayBeSamples), Lost);
    }

    [SkippableFact]
    public void A_part_that_may_be_a_counter_is_kept_and_named()
    {
        AssertCounting(0, 10, Read(Publish(8, "k", Counting(0, 1), Counting(1, 9)), 10));
        AssertWarnings("8 bytes is taken for samples, though it may be a counter");
    }

    private ZeroMQSource Publish(int sampleBytes, string key, params byte[][] parts)
    {
        LibZmq publisher = Peer("XPUB", "bind");
        ZeroMQSource source = Source("sub", key.Length == 0 ? "" : $"?key={key}", sampleBytes);
        publisher.Receive();
        publisher.Send(key.Length == 0 ? parts : [Text(key), .. parts]);
        return source;
    }
}
