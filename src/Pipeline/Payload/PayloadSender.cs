namespace GhcLink.Pipeline;

/// <summary>
/// The source stage of a link that carries a stream. Frames are full until the last, however the input is chunked.
/// </summary>
internal sealed class PayloadSender(Stream input, Timeline timeline, int blockSize, CancellationToken stop)
{
    private const int ReadAhead = 1 << 18;

    private readonly PayloadLayout layout = new(timeline.Current.Settings, blockSize);

    // A frame never holds more than a byte for each symbol, whatever the QAM order becomes.
    private readonly int largestFrame = timeline.Current.Settings.FrameSymbols;
    private readonly byte[] buffer = new byte[ReadAhead + timeline.Current.Settings.FrameSymbols];
    private int start;
    private int end;
    private bool ended;

    /// <summary>
    /// Waits for something to send, and says how many frames are sure of data. 0 at the end, or on a stop.
    /// </summary>
    public int WaitForFrames()
    {
        Buffer(1);
        return end == start || stop.IsCancellationRequested ? 0 : Math.Max(1, (end - start) / largestFrame);
    }

    public void Process(LinkFrame frame)
    {
        int capacity = layout.Capacity(frame);
        Buffer(capacity);
        int length = Math.Min(capacity, end - start);
        layout.Pack(buffer.AsSpan(start, length), frame);
        start += length;
    }

    private void Buffer(int wanted)
    {
        while (end - start < wanted && !ended)
        {
            buffer.AsSpan(start..end).CopyTo(buffer);
            (start, end) = (0, end - start);
            int read = input.ReadOrStop(buffer.AsMemory(end), stop);
            end += read;
            ended = read == 0;
        }
    }
}
