using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace GhcLink.Hosting;

/// <summary>Some samples on their way through a <see cref="SampleRun"/>.</summary>
/// <param name="inputs">A buffer for each radio that sends, with a stream for each of its antennas.</param>
/// <param name="outputs">The same for each radio that receives.</param>
internal sealed class SampleBlock(IqBuffer[] inputs, IqBuffer[] outputs)
{
    public IqBuffer[] Inputs { get; } = inputs;

    public IqBuffer[] Outputs { get; } = outputs;

    public int InputCount { get; set; }

    public int OutputCount { get; set; }

    /// <summary>The timestamp at which it had been read and was due.</summary>
    public long ReleasedAt { get; set; }
}

/// <summary>
/// Runs blocks of samples on the engine: a read, and then the steps that a command names. A block holds what had
/// arrived, however little, since a radio in lock step sends no more until it has been answered.
/// </summary>
internal abstract class SampleRun : IFeed<SampleBlock>
{
    /// <summary>A paced block lasts about as long as a sound card's.</summary>
    private const double PacedBlockSeconds = 0.005;

    private Engine<SampleBlock>? engine;
    private Pacer? pacer;
    private ExceptionDispatchInfo? readError;
    private long transitTicks;
    private bool countsLateness;
    private bool ended;

    /// <summary>Samples per second; null runs as fast as the input and the output allow.</summary>
    public double? Rate { get; init; }

    /// <summary>One for all antennas, or one for each, with the name that the user gave it.</summary>
    public List<(string Name, IqWriter Writer)> Outputs { get; } = [];

    /// <summary>Sees each block after the first of the <see cref="Steps"/>, on the thread that ran it.</summary>
    public Action<SampleBlock>? Watcher { get; set; }

    /// <summary>Samples that were released more than <see cref="Pacer.LateSeconds"/> after they were due.</summary>
    public long LateSamples { get; private set; }

    /// <summary>How long the latest block took once it was released; null before the first.</summary>
    public double? TransitSeconds => transitTicks > 0 ? (double)transitTicks / Stopwatch.Frequency : null;

    /// <summary>The most samples that a block is to hold.</summary>
    protected abstract int BlockSamples { get; }

    /// <summary>What is done to a block once it has been read, in order.</summary>
    protected abstract (string Name, Action<SampleBlock> Process)[] Steps { get; }

    /// <summary>Whether steps may work on different blocks at once, and not on one block after another.</summary>
    protected virtual bool IsPipelined => false;

    public virtual StageLoad[] Loads() => engine?.Loads() ?? [];

    /// <summary>Runs to the end or to a stop. What was read before a fault in the input is passed on first.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        using var clock = new Pacer(TimeProvider.System, BlockSamples / Rate, duration: null);
        pacer = clock;
        engine = new Engine<SampleBlock>(this, [ReadStep(stop), .. Steps.Select(LaterStep)], Plan());
        clock.Changed = engine.Wake;
        using (stop.Register(clock.Stop))
        {
            await engine.RunAsync(first: () => { }, interrupt: () => { }).ConfigureAwait(false);
        }

        Finish();
        readError?.Throw();
    }

    Supply IFeed<SampleBlock>.Fill(Span<SampleBlock?> items, int most, int runningSlots, bool timed)
    {
        // The first block waits for the input and compiles the steps, so the schedule runs from its end.
        countsLateness = Volatile.Read(ref transitTicks) > 0;
        items[0] ??= CreateBlock();
        return ended || pacer!.Stopped ? Supply.End : pacer.Due(1, out _);
    }

    /// <summary>A block of at most <paramref name="most"/> samples that is short enough to pace evenly.</summary>
    protected int PacedSamples(int most) => (int)Math.Clamp(Rate * PacedBlockSeconds ?? most, 1, most);

    protected abstract SampleBlock CreateBlock();

    /// <summary>Waits for samples, and returns how many the block has. 0 ends the run.</summary>
    protected abstract int Read(SampleBlock block, CancellationToken stop);

    protected void WriteOutputs(SampleBlock block)
    {
        for (int i = 0; i < Outputs.Count && block.OutputCount > 0; i++)
        {
            Outputs[i].Writer.Write(block.Outputs[0], i, block.OutputCount);
        }
    }

    /// <summary>Called once the last block is through, unless a step has failed.</summary>
    protected virtual void Finish() { }

    private Step<SampleBlock> ReadStep(CancellationToken stop) =>
        new("read", block =>
        {
            block.InputCount = TryRead(block, stop);
            block.ReleasedAt = Stopwatch.GetTimestamp();
            ended = block.InputCount == 0;
            bool isLate = pacer!.Release((double)block.InputCount / BlockSamples, block.ReleasedAt) > 0;
            LateSamples += isLate && countsLateness ? block.InputCount : 0;
            return true;
        })
        {
            MayBlock = IsPipelined,
        };

    private int TryRead(SampleBlock block, CancellationToken stop)
    {
        try
        {
            return Read(block, stop);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return 0;
        }
        catch (Exception error) when (error is InvalidInputException or IOException)
        {
            readError = ExceptionDispatchInfo.Capture(error);
            return 0;
        }
    }

    private Step<SampleBlock> LaterStep((string Name, Action<SampleBlock> Process) step, int index)
    {
        bool isLast = index == Steps.Length - 1;
        Action<SampleBlock> process = step.Process + (index == 0 ? Watcher : null) + (isLast ? Retire : null);
        return new(step.Name, block =>
        {
            if (block.InputCount > 0)
            {
                process(block);
            }

            return true;
        })
        {
            MayBlock = IsPipelined && isLast,
            Fused = !IsPipelined,
        };
    }

    private void Retire(SampleBlock block)
    {
        if (transitTicks == 0)
        {
            pacer!.FirstItemIsOut();
        }

        Volatile.Write(ref transitTicks, Math.Max(1, Stopwatch.GetTimestamp() - block.ReleasedAt));
    }

    private EnginePlan Plan() =>
        new()
        {
            QueueDepth = 2,
            BatchItems = 1,
            MaxItems = IsPipelined ? 6 : 1,
            RunningSlots = IsPipelined ? Math.Min(2, Environment.ProcessorCount) : 1,
            MaxThreads = IsPipelined ? null : 1,
        };
}
