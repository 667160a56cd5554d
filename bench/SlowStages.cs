using GhcLink.Pipeline;

namespace GhcLink.Bench;

/// <summary>
/// Whether stages that block overlap, and what one that cannot keep up shows, at 150 frames a second.
/// </summary>
internal static class SlowStages
{
    private static readonly RunOptions Options = new()
    {
        Paced = true,
        SampleRate = 150 * 1024,
        Frames = 900,
    };

    public static async Task ReportAsync()
    {
        static IStage<Frame> Blocks(int milliseconds) => Stage.From<Frame>(_ => Thread.Sleep(milliseconds));
        Console.WriteLine("| Inserted stages | Late frames of 900 | Largest backlog |\n| --- | --- | --- |");
        await RowAsync(
            "three that each block for 4 ms",
            Blocks(4),
            LinkStage.Mapper,
            LinkStage.Noise,
            LinkStage.Receiver
        );
        await RowAsync("one that blocks for 8 ms, after the counter", Blocks(8), LinkStage.Counter);
        await RowAsync("the same inside the feedback loop", Blocks(8), LinkStage.Noise);
    }

    private static async Task RowAsync(string name, IStage<Frame> stage, params LinkStage[] places)
    {
        var link = new Link(options: Options);
        Array.ForEach(places, place => link.InsertAfter(place, stage));
        Task<LinkStatus> run = link.RunAsync();
        int backlog = 0;
        while (await Task.WhenAny(run, Task.Delay(50)) != run)
        {
            IEnumerable<StageLoad> inserted = link.Status.Stages.Where(load =>
                load.Name.StartsWith("custom", StringComparison.Ordinal)
            );
            backlog = Math.Max(backlog, inserted.Max(load => load.QueueDepth));
        }

        Console.WriteLine($"| {name} | {(await run).LateFrames} | {backlog} |");
    }
}
