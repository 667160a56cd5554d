namespace GhcLink.Hosting;

/// <summary>
/// Feeds an input to a receiver. A block holds what had arrived, however little, so that no report waits.
/// </summary>
internal sealed class ReceiveRun(IqInputs input, ModemReceiver receiver, SamplePacer pacer)
{
    private const int BlockSamples = 16_384;

    /// <summary>The most samples to read.</summary>
    public long Limit { get; init; } = long.MaxValue;

    /// <summary>Sees each block before the receiver does.</summary>
    public Action<IqBuffer, int>? Watcher { get; set; }

    /// <summary>Runs to the end or to a stop. What came before a fault in the input is delivered first.</summary>
    public void Run(CancellationToken stop)
    {
        var block = new IqBuffer(BlockSamples, input.Streams);
        while (!stop.IsCancellationRequested && Read(block) is > 0 and int count)
        {
            pacer.WaitUntilDue(count, stop);
            Watcher?.Invoke(block, count);
            receiver.Write(block, count);
            pacer.Start();
        }

        receiver.Complete();
    }

    private int Read(IqBuffer block)
    {
        int most = (int)Math.Min(pacer.BlockSamples(BlockSamples), Limit - receiver.Status.Samples);
        try
        {
            return most == 0 || receiver.HasStopped ? 0 : input.Read(block, most);
        }
        catch (Exception error) when (error is InvalidInputException or IOException)
        {
            receiver.Complete();
            throw;
        }
    }
}
