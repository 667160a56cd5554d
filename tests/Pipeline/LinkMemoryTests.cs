using GhcLink.Analysis;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Pipeline;

public sealed class LinkMemoryTests : Scratch
{
    private const string Wide = "--waveform ofdm --scs 30k --resource-blocks 273 --antennas 8 --rx-antennas 4";

    private static readonly MemoryLimit Small = new(10_000_000);

    /// <summary>Its predictors take 3 MB at this delay, and 31 MB at one of 10,000.</summary>
    private static readonly LinkSettings Predicting = new()
    {
        Antennas = 8,
        ReceiveAntennas = 4,
        FrameSymbols = 64,
        Predictor = PredictorKind.Adaptive,
        Delay = 300,
    };

    [Theory]
    [InlineData("--frame-symbols 1048576 --antennas 8 --rx-antennas 4")]
    [InlineData("--frame-symbols 200000 --antennas 1 --mcs 27 --mcs-table 2")]
    [InlineData("--frame-symbols 16384 --mcs 3 --harq 2 --delay 100")]
    [InlineData("--frame-symbols 4096 --mcs 20 --harq 4 --delay 200 --snr 30")]
    [InlineData("--antennas 8 --rx-antennas 4 --predictor adaptive --delay 10000")]
    [InlineData("--waveform ofdm --resource-blocks 52 --rx-antennas 2 --predictor wiener --delay 2000")]
    [InlineData("--waveform ofdm --resource-blocks 52 --antennas 2 --rx-antennas 4 --predictor adaptive")]
    [InlineData("--waveform ofdm --resource-blocks 106 --subband 1 --codebook ghc-tracking")]
    [InlineData("--waveform ofdm --profile TDLC300 --rx-antennas 2 --csi pilots --mcs 16 --harq 4 --delay 40")]
    [InlineData(Wide + " --profile TDLA30 --csi pilots", 0.5)]
    public void The_estimate_is_a_little_below_what_the_stages_allocate(string flags, double leastShare = 0.9)
    {
        var values = new SettingValues();
        foreach (string[] pair in flags.Split(' ').Chunk(2))
        {
            values[pair[0][2..]] = new SettingValue(pair[1], pair[0]);
        }

        LinkSettings link = new ConfigFile(values, null).Build(Assert.Fail).Link;
        long Allocated(int frames)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            var chain = new SignalChain(new LinkTimeline(link));
            Enumerable.Range(0, frames).ToList().ForEach(frame => chain.Run(frame));
            return GC.GetAllocatedBytesForCurrentThread() - before;
        }

        // The first frame of a process also builds tables that every link shares.
        Allocated(1);
        long allocated = Allocated(link.Harq > 1 ? link.Delay + 2 : 2),
            estimate = LinkMemory.Of(link).Total;
        Assert.InRange((double)estimate / allocated, leastShare, 1);
    }

    [Fact]
    public async Task A_link_that_does_not_fit_is_refused_by_the_setting_that_would_make_it()
    {
        var link = new Link(Predicting with { Delay = 10_000 }, new() { Frames = 1 }) { MemoryLimit = Small };
        InvalidInputException error = await Assert.ThrowsAsync<InvalidInputException>(() => link.RunAsync());
        Assert.Equal(
            "Delay: the link needs at least 31 MB of memory, and may use 10 MB; lower --delay or --rx-antennas or "
                + "--antennas",
            error.Message
        );

        link = new Link(new() { FrameSymbols = 1 << 20 }, new() { Frames = 1 }) { MemoryLimit = Small };
        Assert.Equal("--frame-symbols", Assert.Throws<InvalidInputException>(link.LeadIn).Place);
    }

    [Theory]
    [InlineData(10, true), InlineData(11, false)]
    public void A_planned_change_counts_only_if_the_run_reaches_it(long frames, bool fits)
    {
        var link = new Link(Predicting, new() { Frames = frames }) { MemoryLimit = Small };
        link.Schedule(10, now => now with { Delay = 10_000 });
        Exception? error = Record.Exception(link.LeadIn);
        Assert.Equal(fits, error is null);
        Assert.Equal(fits, error?.Message.StartsWith("Delay: from frame 10 the", StringComparison.Ordinal) != true);
    }

    [Fact]
    public void A_short_run_needs_only_a_soft_buffer_for_each_of_its_frames()
    {
        var settings = new LinkSettings { FrameSymbols = 16_384, Mcs = 20, Harq = 4, Delay = 1000 };
        new Link(settings, new() { Frames = 10 }) { MemoryLimit = new(20_000_000) }.LeadIn();
        var longer = new Link(settings, new() { Frames = 100 }) { MemoryLimit = new(20_000_000) };
        Assert.Throws<InvalidInputException>(longer.LeadIn);
    }

    [Theory]
    [InlineData(1000, true), InlineData(10_000, false)]
    public void The_machine_s_memory_need_hold_only_the_history_that_a_run_writes(long frames, bool fits)
    {
        var link = new Link(Predicting with { Delay = 10_000 }, new() { Frames = frames })
        {
            MemoryLimit = Small with { IsOnHeap = false },
        };
        Assert.Equal(fits, Record.Exception(link.LeadIn) is null);
    }

    [Fact]
    public void A_live_change_is_refused_if_it_or_a_planned_one_after_it_would_not_fit()
    {
        var link = new Link(Predicting) { MemoryLimit = Small };
        Assert.Throws<InvalidInputException>(() => link.Change(now => now with { Delay = 10_000 }));
        link.Change(now => now with { Delay = 1000 });
        Assert.Equal(1000, link.Settings.Delay);

        link = new Link(Predicting with { Predictor = PredictorKind.None }) { MemoryLimit = Small };
        link.Schedule(50, now => now with { Delay = 10_000 }).LeadIn();
        InvalidInputException error = Assert.Throws<InvalidInputException>(() =>
            link.Change(now => now with { Predictor = PredictorKind.Adaptive })
        );
        Assert.Contains("planned for frame 50", error.Message, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(100_000_000, 8), InlineData(10_000_000, 2), InlineData(3_000_000, 1)]
    public void A_sweep_uses_as_many_threads_as_fit(long limit, int threads) =>
        Assert.Equal(threads, SweepMemory.Threads([new(), Predicting], new() { Threads = 8 }, new(limit)));

    [Fact]
    public void A_sweep_warns_if_the_loops_of_a_long_coded_point_may_not_fit()
    {
        LinkSettings[] points = [Predicting with { Mcs = 4 }];
        Assert.Contains("--max-bits", SweepMemory.Risk(points, new(), new(20_000_000)), StringComparison.Ordinal);
        Assert.Null(SweepMemory.Risk(points, new() { MaxBits = 1_000_000 }, new(20_000_000)));
    }

    [Theory]
    [InlineData("run --metrics m.csv --delay 3000 --frames 2")]
    [InlineData("sweep --out m.csv --delay 12,3000")]
    [InlineData("net --udp 127.0.0.1:0=127.0.0.1:9 --metrics m.csv --delay 100 --mcs off")]
    [Trait("Speed", "Slow")]
    public async Task Each_command_refuses_before_it_writes_anything(string command)
    {
        // One of net's two links would fit.
        Variables["DOTNET_GCHeapHardLimit"] = "0x30000000";
        (await Ghclink($"{command} {Wide} --predictor adaptive")).Refused("needs at least", "--resource-blocks");
        Assert.False(File.Exists(In("m.csv")));
    }

    [Fact]
    [Trait("Speed", "Slow")]
    public async Task A_coded_sweep_holds_soft_buffers_for_its_threads_and_not_for_its_replications()
    {
        // The 32 replications' own buffers would take 40 MB.
        Variables["DOTNET_GCHeapHardLimit"] = "0x1800000";
        const string Link = "--mcs 20 --harq 2 --delay 16 --snr 30 --doppler 0.1 --antennas 1";
        Outcome sweep = await Ghclink($"sweep {Link} --precision 0.0001 --max-bits 3e8 --threads 2");
        Assert.Contains("budget", sweep.Succeeded().Output, StringComparison.Ordinal);
    }
}
