using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class FeedbackTimingTests
{
    private static readonly LinkSettings Fast = new()
    {
        Codebook = "dft",
        Doppler = 0.1,
        FrameSymbols = 16,
        SnrDb = 10,
    };

    public static TheoryData<int> Delays => [0, 1, 2, 3, 7, 12, 17, 100, 10_000];

    [Theory, MemberData(nameof(Delays))]
    public async Task Frame_n_is_sent_with_the_choice_of_frame_n_minus_delay_at_every_depth(int delay)
    {
        foreach ((int depth, int threads) in from d in (int[])[1, 2, 5, 64] from t in (int[])[1, 2, 5] select (d, t))
        {
            var options = new RunOptions
            {
                Frames = delay + 300,
                QueueDepth = depth,
                Threads = threads,
            };
            List<FrameMetrics> rows = await new Link(Fast with { Delay = delay }, options).MetricsAsync();

            Assert.Equal(Enumerable.Range(0, delay + 300).Select(n => (long)n), rows.Select(row => row.Frame));
            Assert.Equal(
                rows.Select(row =>
                    row.Frame < delay
                        ? (0, null)
                        : (rows[(int)row.Frame - delay].BestPrecoder, (long?)row.Frame - delay)
                ),
                rows.Select(row => (row.Precoder, row.FeedbackFrame))
            );
        }
    }

    [Theory, InlineData(1, 3), InlineData(64, 3), InlineData(64, 8)]
    public async Task Random_stalls_in_every_stage_change_nothing(int depth, int threads)
    {
        LinkSettings settings = Fast with
        {
            Csi = CsiMode.Pilots,
            Predictor = PredictorKind.Wiener,
            FeedbackBer = 0.01,
        };
        var link = new Link(
            settings,
            new RunOptions
            {
                Frames = 1000,
                QueueDepth = depth,
                Threads = threads,
            }
        );
        foreach (LinkStage stage in Enum.GetValues<LinkStage>())
        {
            var random = new Random((int)stage);
            link.InsertAfter(stage, Stage.From<Frame>(_ => Thread.Sleep(random.Next(100) == 0 ? 1 : 0)));
        }

        Assert.Equal(await Links.MetricsAsync(settings, 1000), await link.MetricsAsync());
    }

    [Fact]
    public async Task Pacing_changes_nothing()
    {
        var paced = new Link(
            Fast,
            new RunOptions
            {
                Frames = 500,
                Paced = true,
                SampleRate = 50e3,
            }
        );
        Assert.Equal(await Links.MetricsAsync(Fast, 500), await paced.MetricsAsync());
    }

    [Theory]
    [InlineData(5, FadingKind.Jakes, PredictorKind.None), InlineData(1500, FadingKind.Block, PredictorKind.None)]
    [InlineData(1279, FadingKind.Jakes, PredictorKind.Wiener), InlineData(200, FadingKind.Jakes, PredictorKind.Wiener)]
    public async Task A_run_from_a_later_frame_gives_the_frames_of_a_run_from_zero(
        int start,
        FadingKind fading,
        PredictorKind predictor
    )
    {
        LinkSettings settings = Fast with
        {
            Doppler = 0.01,
            Fading = fading,
            Csi = CsiMode.Pilots,
            Predictor = predictor,
        };
        Assert.Equal(
            (await Links.MetricsAsync(settings, start + 200)).Skip(start),
            await Links.MetricsAsync(settings, 200, start)
        );
    }
}
