using GhcLink.IO;

namespace GhcLink.Tests.IO;

public sealed class SocketSampleTests : SocketRig
{
    private readonly string second = FreeAddress();
    private readonly IqBuffer buffer = new(1000, 2);

    [SkippableFact]
    public void Several_sources_give_what_all_have_delivered_and_a_stop_counts_the_rest()
    {
        (LibZmq one, LibZmq two) = (Peer("PUSH", "bind"), Own(new LibZmq("PUSH", "bind", second)));
        IqInputs inputs = Own(new IqInputs([Address, second], null, Context));
        one.Send(Ramp(0, 10));
        two.Send(Ramp(100, 3));
        Assert.Equal(3, inputs.Read(buffer, 1000));

        two.Send(Ramp(103, 20));
        Assert.Equal(7, inputs.Read(buffer, 1000));
        Assert.Equal([3, 4, 5, 6, 7, 8, 9], buffer[0].I[..7].ToArray());
        Assert.Equal([103, 104, 105, 106, 107, 108, 109], buffer[1].I[..7].ToArray());

        Stop();
        Assert.Equal(0, inputs.Read(buffer, 1000));
        inputs.Dispose();
        Assert.Equal((13, false), Lost);
        AssertWarnings("stopped before every sample");
    }

    [SkippableFact]
    public void One_antenna_may_send_several_replies_before_the_other_sends_any()
    {
        (LibZmq one, LibZmq two) = (Peer("REP", "bind"), Own(new LibZmq("REP", "bind", second)));
        IqInputs inputs = Own(new IqInputs([$"req+{Address}", $"req+{second}"], null, Context));
        for (int first = 0; first < 50; first += 10)
        {
            two.Receive();
            two.Send(Ramp(first, 10));
        }

        // Its next request shows that the last reply has arrived.
        two.Receive();
        one.Receive();
        one.Send(Ramp(0, 50));
        Assert.Equal(50, inputs.Read(buffer, 1000));
        Assert.Equal(buffer[0].ToArray(), buffer[1].ToArray());
    }

    [SkippableFact]
    public void Samples_that_are_not_finite_become_zeros_and_are_counted()
    {
        LibZmq sender = Peer("PUSH", "bind");
        IqInputs inputs = Own(new IqInputs([Address], null, Context));
        float[] sent = [.. Enumerable.Repeat(1f, 2 * 35)];
        (sent[2], sent[3], sent[9], sent[69]) = (float.NaN, float.NaN, float.NegativeInfinity, 2e15f);
        sender.Send(Plain.AsBytes(sent));

        Assert.Equal(35, inputs.Read(buffer, 1000));
        Assert.Equal(
            Enumerable.Range(0, 35).Select(n => n is 1 or 4 or 34 ? Complex.Zero : new Complex(1, 1)),
            buffer[0][..35].ToArray()
        );
        Assert.Equal(3, Context.Losses.NotFinite);
        Assert.Equal((0, false), Lost);
        AssertWarnings("sample 1 is NaN");
    }

    private static byte[] Ramp(int first, int count) =>
        Plain.AsBytes([.. Enumerable.Range(first, count).SelectMany(n => new float[] { n, -n })]);
}
