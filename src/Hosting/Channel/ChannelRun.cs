using System.Diagnostics;
using System.Numerics.Tensors;
using System.Runtime.ExceptionServices;

namespace GhcLink.Hosting;

/// <summary>Some samples on their way through a <see cref="ChannelRun"/>.</summary>
internal sealed class SignalBlock(IqBuffer input, IqBuffer output)
{
    public IqBuffer Input { get; } = input;

    public IqBuffer Output { get; } = output;

    public int InputCount { get; set; }

    public int OutputCount { get; set; }

    /// <summary>The timestamp at which it was read and due.</summary>
    public long ReleasedAt { get; set; }
}

/// <summary>
/// Reads, applies the channel and writes, as three steps of the engine. A block holds what had arrived, however little.
/// </summary>
/// <param name="input">The transmit antennas.</param>
/// <param name="channel">What to apply.</param>
/// <param name="writers">One for all receive antennas, or one for each.</param>
internal sealed class ChannelRun(IqInputs input, LiveChannel channel, IReadOnlyList<IqWriter> writers)
    : IFeed<SignalBlock>
{
    private const int BlockSamples = 16_384;

    /// <summary>
    /// With fewer paths over all inputs, moving a block to another core costs more than that core saves.
    /// </summary>
    private const int PathsForTwoLanes = 24;

    private Engine<SignalBlock>? engine;
    private CancellationToken stop;
    private ExceptionDispatchInfo? readError;
    private long transitTicks;
    private long? zerosLeft;
    private bool ended;

    /// <summary>The most input samples to read.</summary>
    public long Limit { get; init; } = long.MaxValue;

    /// <summary>Zeros to send after the input, to bring out what the channel still holds.</summary>
    public int Tail { get; init; }

    /// <summary>Paces the input.</summary>
    public SamplePacer Pace { get; init; } = new(rate: null);

    /// <summary>Sees each block after the channel, on the thread that processes.</summary>
    public Action<SignalBlock>? Watcher { get; set; }

    public long SamplesRead { get; private set; }

    /// <summary>That of the samples read, summed over the streams.</summary>
    public double InputEnergy { get; private set; }

    /// <inheritdoc cref="SamplePacer.LateSamples"/>
    public long LateSamples => Pace.LateSamples;

    /// <summary>How long the latest block took from its release until it was written; null before the first.</summary>
    public double? TransitSeconds => transitTicks > 0 ? (double)transitTicks / Stopwatch.Frequency : null;

    public StageLoad[] Loads() => engine?.Loads() ?? [];

    /// <summary>Runs to the end or to a stop. What was read before a fault in the input is written first.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        this.stop = stop;
        engine = new Engine<SignalBlock>(
            this,
            [new("read", Read) { MayBlock = true }, new("channel", Process), new("write", Write) { MayBlock = true }],
            Plan()
        );
        await engine.RunAsync(first: () => { }, interrupt: () => { }).ConfigureAwait(false);
        readError?.Throw();
    }

    Supply IFeed<SignalBlock>.Fill(Span<SignalBlock?> items, int most, int runningSlots, bool timed)
    {
        if (ended || stop.IsCancellationRequested)
        {
            return Supply.End;
        }

        items[0] ??= new SignalBlock(
            new IqBuffer(BlockSamples, input.Streams),
            new IqBuffer(channel.Channel.MostOutput(BlockSamples), channel.Channel.Settings.Outputs)
        );
        return new Supply(1);
    }

    private EnginePlan Plan()
    {
        bool alone = input.Streams * channel.Channel.Settings.Profile.Paths.Count < PathsForTwoLanes;
        return new EnginePlan
        {
            QueueDepth = 2,
            BatchItems = 1,
            MaxItems = alone ? 1 : 6,
            RunningSlots = alone ? 1 : Math.Min(2, Environment.ProcessorCount),
            Governed = false,
            MaxThreads = alone ? 1 : null,
            Busy = false,
            SpinTime = TimeSpan.Zero,
        };
    }

    private bool Read(SignalBlock block)
    {
        int most = Pace.BlockSamples(BlockSamples);
        block.InputCount = zerosLeft is null ? ReadInput(block.Input, most) : 0;
        if (block.InputCount == 0)
        {
            zerosLeft ??= readError is null ? Tail : 0;
            block.InputCount = (int)Math.Min(most, zerosLeft.Value);
            zerosLeft -= block.InputCount;
            ended = zerosLeft == 0;
            for (int stream = 0; stream < input.Streams; stream++)
            {
                block.Input[stream].Clear();
            }
        }

        Pace.WaitUntilDue(block.InputCount, stop);
        block.ReleasedAt = Stopwatch.GetTimestamp();
        return true;
    }

    private int ReadInput(IqBuffer buffer, int most)
    {
        int count = 0;
        try
        {
            count = SamplesRead < Limit ? input.Read(buffer, (int)Math.Min(most, Limit - SamplesRead)) : 0;
        }
        catch (Exception error) when (error is InvalidInputException or IOException)
        {
            readError = ExceptionDispatchInfo.Capture(error);
        }

        for (int stream = 0; stream < input.Streams; stream++)
        {
            IqSpan samples = buffer[stream][..count];
            InputEnergy += (double)TensorPrimitives.SumOfSquares(samples.I) + TensorPrimitives.SumOfSquares(samples.Q);
        }

        SamplesRead += count;
        return count;
    }

    private bool Process(SignalBlock block)
    {
        block.OutputCount = channel.Process(block.Input, block.InputCount, block.Output);
        Watcher?.Invoke(block);
        return true;
    }

    private bool Write(SignalBlock block)
    {
        for (int i = 0; i < writers.Count && block.OutputCount > 0; i++)
        {
            writers[i].Write(block.Output, i, block.OutputCount);
        }

        Pace.Start();
        transitTicks = Stopwatch.GetTimestamp() - block.ReleasedAt;
        return true;
    }
}
