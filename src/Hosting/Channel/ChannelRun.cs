namespace GhcLink.Hosting;

/// <summary>Reads samples, applies a channel and writes them.</summary>
internal sealed class ChannelRun(IqInputs input, LiveChannel channel) : SampleRun
{
    /// <summary>
    /// With fewer paths over all inputs, moving a block to another core costs more than that core saves.
    /// </summary>
    private const int PathsForTwoThreads = 24;

    /// <summary>Null until the input has ended.</summary>
    private int? zerosLeft;

    public LiveChannel Channel => channel;

    /// <summary>The most input samples to read.</summary>
    public long Limit { get; init; } = long.MaxValue;

    /// <summary>Zeros to send after the input, to bring out what the channel still holds.</summary>
    public int Tail { get; init; }

    /// <summary>The options as they were given, to be stored with the channel's settings.</summary>
    public StreamOptions Options { get; init; } = new();

    public long SamplesRead { get; private set; }

    /// <summary>Whether the input has a known length, and more than was read.</summary>
    public bool HasUnreadFile => SamplesRead < input.Layout(1, null).MostSamples;

    public ActivePowerMeter InputPower { get; } = new();

    protected override int BlockSamples => PacedSamples(16_384);

    protected override (string, Action<SampleBlock>)[] Steps => [("channel", Process), ("write", WriteOutputs)];

    protected override bool IsPipelined =>
        input.Streams * channel.Channel.Settings.Model.PathCount >= PathsForTwoThreads;

    /// <summary>Reads an input to its end, for the power that it has while its signal is on.</summary>
    public static double MeasurePower(IqInputs input, long limit)
    {
        var meter = new ActivePowerMeter();
        var buffer = new IqBuffer(16_384, input.Streams);
        for (
            int count;
            limit > 0 && (count = input.Read(buffer, (int)Math.Min(buffer.Length, limit))) > 0;
            limit -= count
        )
        {
            meter.Add(buffer, count);
        }

        return meter.Read().Power;
    }

    protected override SampleBlock CreateBlock() =>
        new([new(BlockSamples, input.Streams)], [new(channel.Channel.MostOutput(BlockSamples), channel.Setup.Outputs)]);

    protected override int Read(SampleBlock block, CancellationToken stop)
    {
        if (zerosLeft is null && SamplesRead < Limit && ReadInput(block.Inputs[0]) is > 0 and int count)
        {
            return count;
        }

        int zeros = Math.Min(BlockSamples, zerosLeft ??= Tail);
        zerosLeft -= zeros;
        for (int stream = 0; stream < input.Streams; stream++)
        {
            block.Inputs[0][stream].Clear();
        }

        return zeros;
    }

    private int ReadInput(IqBuffer buffer)
    {
        int count = input.Read(buffer, (int)Math.Min(BlockSamples, Limit - SamplesRead));
        InputPower.Add(buffer, count);
        SamplesRead += count;
        return count;
    }

    private void Process(SampleBlock block) =>
        block.OutputCount = channel.Process(block.Inputs[0], block.InputCount, block.Outputs[0]);
}
