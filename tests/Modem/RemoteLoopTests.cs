using GhcLink.Feedback;
using GhcLink.Pipeline;
using GhcLink.Tx;

namespace GhcLink.Tests.Modem;

public sealed class RemoteLoopTests
{
    [Theory, InlineData(-1, 0), InlineData(0, 16)]
    public async Task A_report_that_is_refused_leaves_its_frame_to_be_answered(int precoder, int cqi)
    {
        ModemRig rig = ModemRig.Of(blocks: 6, mcs: 4);
        var transmitter = new ModemTransmitter(rig.Format, rig.Transmitter with { ClosedLoop = true });
        transmitter.Send([1, 2, 3], isAll: true);
        Assert.Throws<ArgumentOutOfRangeException>(() => transmitter.Report(new(0, precoder, Ack: true, cqi)));

        await Task.Run(() => transmitter.Report(new(0, 0, Ack: true, 0))).WaitAsync(Links.Hang);
        Assert.All(Enumerable.Range(0, 3), _ => transmitter.Send([], isAll: true));
        Assert.True(transmitter.IsFinished);
        Assert.Equal(0, transmitter.Status.UnacknowledgedBlocks);
    }

    [Fact]
    public void A_chain_with_a_remote_selector_can_use_its_frames_again()
    {
        var back = new BackChannel();
        var line = new DelayLine(back, delay: 2);
        var remote = new RemoteSelector(back);
        var source = new FrameSource(Codebooks.Create("dft", 4), Constellation.Qam(4), snrDb: 10, symbols: 16);
        List<int> used = [];
        for (Frame? frame = null; used.Count < 6;)
        {
            frame = source.Next(frame);
            Assert.True(line.TryProcess(frame));
            used.Add(frame.PrecoderIndex);
            remote.Deliver(new(frame.Index, 10 + (int)frame.Index, Ack: true, Cqi: 0));
        }

        Assert.Equal([0, 0, 10, 11, 12, 13], used);
    }
}
