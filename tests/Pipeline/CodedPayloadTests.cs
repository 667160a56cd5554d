using GhcLink.Feedback;
using GhcLink.IO;
using GhcLink.Pipeline;
using NAudio.Wave;

namespace GhcLink.Tests.Pipeline;

public sealed class CodedPayloadTests
{
    private static readonly byte[] Data = Plain.Bytes(100_003);
    private static readonly LinkSettings Coded = new()
    {
        Mcs = 10,
        Harq = 8,
        SnrDb = 3,
    };

    [Theory, InlineData(10), InlineData(LinkSettings.AutoMcs)]
    public async Task A_file_crosses_intact_where_every_uncoded_frame_is_damaged(int mcs)
    {
        (LinkStatus uncoded, _) = await CarryAsync(new() { SnrDb = 3 }, Data);
        Assert.Equal(uncoded.Frames, uncoded.DamagedFrames);
        (LinkStatus status, byte[] output) = await CarryAsync(Coded with { Mcs = mcs }, Data);
        Assert.Equal(Data, output);
        Assert.Equal((LinkState.InputEnded, Data.Length, 0), (status.State, status.PayloadBytes, status.DamagedFrames));
        Assert.InRange(status.Blocks!.Bler, 0.05, 0.9);
    }

    [Theory, InlineData(0), InlineData(1), InlineData(177), InlineData(5000)]
    public async Task The_run_ends_with_the_frame_that_completes_the_data_even_if_that_is_all_zeros(int length)
    {
        // A block of MCS 10 has 1416 bits.
        (LinkStatus status, byte[] output) = await CarryAsync(Coded with { SnrDb = 30 }, new byte[length]);
        Assert.Equal(new byte[length], output);
        Assert.Equal((length + 176) / 177, status.Frames);
    }

    [Fact]
    public async Task Blocks_that_are_given_up_come_out_in_their_place_and_are_counted()
    {
        LinkSettings lossy = Coded with { Harq = 2, SnrDb = -1, FeedbackBer = 0.05 };
        (LinkStatus status, byte[] output) = await CarryAsync(lossy, Data);
        Assert.Equal(Data.Length, output.Length);
        int wrong = Data.Chunk(177).Zip(output.Chunk(177)).Count(pair => !pair.First.SequenceEqual(pair.Second));
        Assert.InRange(wrong, 20, 400);
        Assert.InRange(status.DamagedFrames - wrong, 0, 3);
        Assert.InRange(
            Data.Zip(output).Average(pair => byte.PopCount((byte)(pair.First ^ pair.Second)) / 8.0),
            0,
            0.15
        );
        (LinkStatus again, byte[] same) = await CarryAsync(lossy, Data, new RunOptions { Threads = 1, QueueDepth = 1 });
        Assert.Equal(output, same);
        Assert.Equal((status.Frames, status.Blocks), (again.Frames, again.Blocks));
    }

    [Fact]
    public async Task An_early_end_delivers_every_block_that_was_begun()
    {
        (LinkStatus status, byte[] output) = await CarryAsync(
            Coded with
            {
                SnrDb = 0,
            },
            Data,
            new RunOptions { Frames = 100 }
        );
        Assert.Equal((LinkState.Completed, 177 * status.Blocks!.Blocks), (status.State, output.Length));
        Assert.Equal(status.Blocks.Blocks - status.Blocks.DeliveredBits / 1416, status.DamagedFrames);
        Assert.InRange(status.DamagedFrames, 1, 12);
    }

    [Fact]
    public async Task Neither_a_restart_nor_changes_lose_a_block()
    {
        const int Start = BlockScheduler.RestartInterval - 200;
        using var output = new MemoryStream();
        LinkStatus status = await new Link(
            Coded with
            {
                Harq = 16,
                FrameSymbols = 64,
                Iterations = 5,
                SnrDb = 5,
            },
            new RunOptions { StartFrame = Start }
        )
            .Schedule(Start + 100, now => now with { Delay = 50, Mcs = LinkSettings.AutoMcs })
            .Schedule(Start + 300, now => now with { Delay = 0, Mcs = 25 })
            .Schedule(Start + 400, now => now with { Delay = 7, McsTable = 2, Mcs = 5 })
            .Carry(new MemoryStream(Data[..10_000]), output)
            .RunAsync();
        Assert.Equal(Data[..10_000], output.ToArray());
        Assert.Equal(4, status.Segments.Count);
    }

    [Fact]
    public void Audio_comes_through_the_sample_provider_unchanged()
    {
        var format = new WaveFormat(8000, 16, 2);
        float[] Read(Func<ISampleProvider, ISampleProvider> through)
        {
            var samples = new float[30_000];
            return samples[
                ..through(new RawSourceWaveStream(Data, 0, 40_000, format).ToSampleProvider()).Read(samples)
            ];
        }

        Assert.Equal(
            Read(source => source),
            Read(source => new LinkSampleProvider(source, Coded with { Mcs = LinkSettings.AutoMcs }))
        );
    }

    private static async Task<(LinkStatus Status, byte[] Output)> CarryAsync(
        LinkSettings settings,
        byte[] data,
        RunOptions? options = null
    )
    {
        using var output = new MemoryStream();
        LinkStatus status = await new Link(settings, options)
            .Carry(new MemoryStream(data), output)
            .RunAsync()
            .WaitAsync(Links.Hang);
        return (status, output.ToArray());
    }
}
