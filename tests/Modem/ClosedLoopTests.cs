using GhcLink.Feedback;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Modem;

public sealed class ClosedLoopTests
{
    private static readonly TransmitterSettings Closed = new()
    {
        Mcs = 10,
        ClosedLoop = true,
        Delay = 4,
    };
    private static readonly ModemRig Fading = ModemRig.Of(6, mcs: 10) with { Profile = "TDLA30", DopplerHz = 60 };

    [Fact]
    public void HARQ_brings_a_file_through_fades_that_take_headers_too()
    {
        ModemRig rig = Fading with { SnrDb = 8, Transmitter = Closed with { Harq = 8 } };
        byte[] payload = Fading.Blocks(400);
        ModemOutcome heard = rig.Carry(payload);
        Assert.Equal(payload, heard.Bytes);
        Assert.Empty(heard.Gaps);
        Assert.True(heard.Receiver.Status.MissedFrames > 5);
        Assert.True(heard.Sent is { Retransmissions: > 80, UnacknowledgedBlocks: 0, LateReports: 0 });
    }

    [Fact]
    public void Soft_bits_of_several_transmissions_are_combined()
    {
        // MCS 10 needs 3.3 dB alone, and two transmissions are worth at least 3 dB.
        ModemRig rig = ModemRig.Of(6, mcs: 10) with { SnrDb = 1.5, Transmitter = Closed with { Harq = 2 } };
        byte[] payload = Fading.Blocks(30);
        ModemOutcome heard = rig.Carry(payload);
        Assert.Equal(payload, heard.Bytes);
        Assert.Equal((30, 30), (heard.Receiver.Status.BlockErrors, heard.Sent.Retransmissions));
    }

    [Fact]
    public void Blocks_that_are_given_up_are_the_gaps_at_the_other_end()
    {
        ModemRig rig = Fading with { SnrDb = 2, Transmitter = Closed with { Harq = 2 } };
        byte[] payload = Fading.Blocks(300);
        ModemOutcome heard = rig.Carry(payload);
        Assert.Equal(ModemSignals.Without(payload, heard.Gaps), heard.Bytes);
        Assert.InRange(heard.Sent.UnacknowledgedBlocks, 20, 150);
        Assert.Equal(heard.Sent.UnacknowledgedBlocks * payload.Length / 300, payload.Length - heard.Bytes.Length);
    }

    [Theory, InlineData(0, 4, 6), InlineData(12, 19, 21)]
    public void The_MCS_settles_near_the_one_that_the_SNR_carries(double snrDb, int lowest, int highest)
    {
        ModemRig rig = ModemRig.Of(6, mcs: 0) with
        {
            SnrDb = snrDb,
            Transmitter = Closed with { Mcs = LinkSettings.AutoMcs, Harq = 4 },
        };
        byte[] payload = ModemRig.Of(6, lowest).Blocks(400);
        ModemOutcome heard = rig.Carry(payload);
        Assert.Equal(payload, heard.Bytes);
        Assert.InRange(heard.Frames[100..300].Average(frame => frame.Found.Header.Mcs), lowest, highest);
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Reports_steer_the_precoder_and_prediction_helps_in_fast_fading()
    {
        ModemRig open =
                Fading with
                {
                    SnrDb = 3,
                    DopplerHz = 10,
                    Transmitter = new()
                    {
                        Mcs = 10,
                        Antennas = 4,
                        Codebook = "dft",
                    },
                },
            closed = open with { Transmitter = open.Transmitter with { ClosedLoop = true, Delay = 4 } };
        byte[] payload = Fading.Blocks(1500);
        double MeanSnr(ModemRig rig) =>
            Decibels.FromPower(rig.Carry(payload).Frames.Average(frame => Decibels.ToPower(frame.SnrDb)));

        // Two of four dimensions, chosen perfectly, are worth 3 dB. The two runs meet the same fades.
        Assert.InRange(MeanSnr(closed) - MeanSnr(open), 1.5, 3);
        ModemRig fast = closed with { DopplerHz = 50, SnrDb = 15 };
        Assert.InRange(MeanSnr(fast with { Predictor = PredictorKind.Adaptive }) - MeanSnr(fast), 0.7, 3);
    }

    [Fact]
    public void Reports_that_are_late_missing_or_of_no_frame_never_stop_the_transmitter()
    {
        var transmitter = new ModemTransmitter(Fading.Format, Closed with { Harq = 2 });
        transmitter.Report(null);
        transmitter.Report(new FeedbackReport(0, 0, Ack: true, 5));
        Assert.Equal(3, transmitter.Send([1, 2, 3], isAll: true));
        transmitter.Report(new FeedbackReport(1_000_000, 0, Ack: true, 5));
        while (!transmitter.IsFinished)
        {
            transmitter.Send([], isAll: true);
        }

        transmitter.Report(new FeedbackReport(0, 0, Ack: true, 5));
        Assert.True(transmitter.Status is { Frames: 9, Retransmissions: 1, UnacknowledgedBlocks: 1, LateReports: 5 });
    }
}
