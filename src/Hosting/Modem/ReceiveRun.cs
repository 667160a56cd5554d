namespace GhcLink.Hosting;

/// <summary>Feeds an input to a modem's receiver.</summary>
internal sealed class ReceiveRun(IqInputs input, ModemReceiver receiver, ModemFormat format) : SampleRun
{
    private static readonly TimeSpan GoneAfter = TimeSpan.FromSeconds(2);

    public ModemReceiver Receiver => receiver;

    /// <summary>The most samples to read.</summary>
    public long Limit { get; init; } = long.MaxValue;

    protected override int BlockSamples => PacedSamples(16_384);

    protected override (string, Action<SampleBlock>)[] Steps =>
        [("receive", block => receiver.Write(block.Inputs[0], block.InputCount))];

    /// <summary>The receiver is one step, and times its own stages.</summary>
    public override StageLoad[] Loads() => receiver.Loads();

    /// <summary>
    /// Waits for the run to end, and gives false; or for a transmitter to have gone, and the frames that it left on
    /// their way to have run out, and gives true.
    /// </summary>
    public async Task<bool> OutlastsTransmitterAsync(Task running, ReportSender reports)
    {
        // A paced input may take longer for a frame than the wait, so samples that still flow must be many, too.
        const int Frames = 64;
        (ReceiverStatus quietSince, long lastSamples) = (default, 0);
        for (bool wasGone = false; await Task.WhenAny(running, Task.Delay(GoneAfter)).ConfigureAwait(false) != running;)
        {
            ReceiverStatus now = receiver.Status;
            bool isGone = reports is { HasConnected: true, IsConnected: false };
            if (!wasGone || !isGone || now.Frames > quietSince.Frames)
            {
                quietSince = now;
            }
            else if (now.Samples == lastSamples || now.Samples - quietSince.Samples > Frames * format.FrameSamples)
            {
                return true;
            }

            (wasGone, lastSamples) = (isGone, now.Samples);
        }

        return false;
    }

    protected override SampleBlock CreateBlock() => new([new(BlockSamples, input.Streams)], []);

    protected override int Read(SampleBlock block, CancellationToken stop)
    {
        int most = (int)Math.Min(BlockSamples, Limit - receiver.Status.Samples);
        return most == 0 || receiver.HasStopped ? 0 : input.Read(block.Inputs[0], most);
    }

    protected override void Finish() => receiver.Complete();
}
