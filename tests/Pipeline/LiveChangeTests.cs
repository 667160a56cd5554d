using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class LiveChangeTests
{
    private static readonly LinkSettings Start = new() { FrameSymbols = 64, SnrDb = 200 };

    [Fact]
    public async Task A_change_reaches_every_stage_at_one_frame_and_starts_a_new_estimate()
    {
        var link = new Link(Start, new() { Frames = 300, Threads = 3 })
            .Schedule(101, now => now with { Qam = 256, Codebook = "dft", Delay = 5 })
            .Schedule(200, now => now with { SnrDb = 0 });
        List<FrameMetrics> rows = await link.MetricsAsync();

        // Had any stage changed a frame early or late, that frame would be garbled.
        Assert.All(rows[..200], row => Assert.Equal((row.Frame < 101 ? 256 : 512, 0), (row.Bits, row.BitErrors)));
        Assert.All(rows[200..], row => Assert.True(row.BitErrors > 50));
        Assert.Equal(
            [88, null, null, 101, 195],
            ((int[])[100, 101, 105, 106, 200]).Select(frame => rows[frame].FeedbackFrame)
        );
        Assert.Equal(
            [(0, 101, 0), (101, 99, 0), (200, 100, rows.Sum(row => row.BitErrors))],
            link.Status.Segments.Select(segment => (segment.FirstFrame, segment.Frames, segment.Ber.Errors))
        );
    }

    [Fact]
    public void A_slot_may_be_given_the_size_that_it_has_and_no_other()
    {
        var slots = new LinkSettings { Waveform = Waveform.Ofdm, ResourceBlocks = 6 };
        Assert.Equal(slots, slots with { FrameSymbols = slots.FrameSymbols });
        Assert.Equal(0, new Link(slots).Change(now => now with { FrameSymbols = 864, SnrDb = 3 }));
        Assert.Equal(864, new Link(
                new()
                {
                    FrameSymbols = 864,
                    Waveform = Waveform.Ofdm,
                    ResourceBlocks = 6,
                }
            ).Settings.FrameSymbols);
        Assert.Throws<InvalidInputException>(() => new Link(slots with { FrameSymbols = 866 }));
    }

    [Fact]
    public async Task The_fading_is_continuous_through_every_kind_of_change()
    {
        List<Complex> h = [];
        await new Link(Start, new() { Frames = 3000, Threads = 2 })
            .Schedule(1000, now => now with { Doppler = 0.002, Codebook = "nr" })
            .Schedule(2000, now => now with { Doppler = 0, Delay = 0 })
            .Observe((in _, frame) => h.Add(frame.Channel[0]))
            .RunAsync();

        // A step's RMS is 2 pi doppler / sqrt(2); a restart would jump by about 1.4.
        double[] steps = [.. h.Zip(h.Skip(1), (a, b) => (a - b).Magnitude)];
        Assert.InRange(steps[..1000].Max(), 0.03, 0.15);
        Assert.InRange(steps[1000..2000].Max(), 0.003, 0.03);
        Assert.Equal(0, steps[2000..].Max());
    }

    [Fact]
    public async Task A_live_change_is_the_scheduled_change_at_the_frame_that_it_reports()
    {
        static LinkSettings Change(LinkSettings now) => now with { SnrDb = 10, Delay = 0, Doppler = 0.05 };
        var live = new Link(Start, new() { Frames = 2000, Threads = 2 });
        long frame = 0;
        List<FrameMetrics> rows = await live.Observe(
                (in metrics, _) => frame = metrics.Frame == 500 ? live.Change(Change) : frame
            )
            .MetricsAsync();

        // The frames already admitted, at most a batch and three full queues, keep the old settings.
        Assert.InRange(frame, 501, 501 + 8 + 3 * 16);
        Assert.Equal(await new Link(Start, new() { Frames = 2000 }).Schedule(frame, Change).MetricsAsync(), rows);
    }

    [Fact]
    public void A_change_that_cannot_be_made_is_refused_and_changes_nothing()
    {
        var link = new Link(Start with { Csi = CsiMode.Pilots });
        Assert.Contains(
            "can change",
            Assert.Throws<InvalidInputException>(() => link.Change(now => now with { Antennas = 8 })).Message
        );
        Assert.Throws<InvalidInputException>(() => link.Change(now => now with { Delay = 0, SnrDb = 3 }));
        Assert.Throws<InvalidInputException>(() => link.Schedule(10, now => now).Schedule(9, now => now));
        Assert.Equal(Start with { Csi = CsiMode.Pilots }, link.Settings);
    }

    [Fact]
    public async Task A_live_change_that_would_spoil_a_planned_one_is_refused_and_the_run_goes_on()
    {
        var link = new Link(new() { FrameSymbols = 64, Mcs = 5 }, new() { Frames = 40 });
        link.Schedule(30, now => now with { Mcs = 28 });
        var error = Assert.Throws<InvalidInputException>(() => link.Change(now => now with { McsTable = 2 }));
        Assert.Contains("planned for frame 30, where mcs: 28 is not in table 2", error.Message);

        link.Change(now => now with { SnrDb = 7 });
        Assert.Equal(40, (await link.RunAsync()).Frames);
        Assert.Equal((28, 1, 7), (link.Settings.Mcs, link.Settings.McsTable, link.Settings.SnrDb));
    }

    [Fact]
    public void A_planned_change_is_checked_against_the_live_ones_before_it()
    {
        var link = new Link(new() { Mcs = 5 });
        link.Change(now => now with { McsTable = 2 });
        Assert.Throws<InvalidInputException>(() => link.Schedule(30, now => now with { Mcs = 28 }));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public void Soak_trials_keep_every_rule()
    {
        SoakTrial[] trials = [.. Enumerable.Range(1, 60).Select(seed => new LinkTrial(seed))];
        Parallel.ForEach(
            trials,
            new() { MaxDegreeOfParallelism = 4 },
            trial => trial.Run(TimeSpan.FromSeconds(0.5), CancellationToken.None)
        );
        Assert.True(trials.Sum(trial => trial.Frames) > 1000 && trials.Sum(trial => trial.Changes) > 0);
    }

    [Fact]
    public void Soak_trials_of_the_channel_keep_every_rule()
    {
        ChannelTrial[] trials = [.. Enumerable.Range(1, 30).Select(seed => new ChannelTrial(seed, Assert.Fail))];
        Parallel.ForEach(
            trials,
            new() { MaxDegreeOfParallelism = 4 },
            trial => trial.Run(TimeSpan.FromSeconds(0.5), CancellationToken.None)
        );
        Assert.True(trials.Sum(trial => trial.Samples) > 10_000);
    }
}
