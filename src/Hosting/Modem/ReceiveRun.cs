namespace GhcLink.Hosting;

/// <summary>Feeds an input to a modem's receiver.</summary>
internal sealed class ReceiveRun(IqInputs input, ModemReceiver receiver) : SampleRun
{
    public ModemReceiver Receiver => receiver;

    /// <summary>The most samples to read.</summary>
    public long Limit { get; init; } = long.MaxValue;

    protected override int BlockSamples => PacedSamples(16_384);

    protected override (string, Action<SampleBlock>)[] Steps =>
        [("receive", block => receiver.Write(block.Inputs[0], block.InputCount))];

    /// <summary>The receiver is one step, and times its own stages.</summary>
    public override StageLoad[] Loads() => receiver.Loads();

    protected override SampleBlock CreateBlock() => new([new(BlockSamples, input.Streams)], []);

    protected override int Read(SampleBlock block, CancellationToken stop)
    {
        int most = (int)Math.Min(BlockSamples, Limit - receiver.Status.Samples);
        return most == 0 || receiver.HasStopped ? 0 : input.Read(block.Inputs[0], most);
    }

    protected override void Finish() => receiver.Complete();
}
