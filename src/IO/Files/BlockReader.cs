namespace GhcLink.IO;

/// <summary>Reads a file or pipe in blocks of one size. A short last block is padded with zeros.</summary>
internal sealed class BlockReader : IDisposable
{
    private readonly Stream input;
    private readonly LlrStream? llrs;
    private readonly CancellationToken stop;
    private bool ended;

    /// <param name="source">If it is a pipe, its reads must end at a stop.</param>
    /// <param name="name">For messages.</param>
    /// <param name="isPipe">Whether the bytes arrive as they are made.</param>
    /// <param name="stop">Ends the input.</param>
    public BlockReader(Stream source, string name, bool isPipe, CancellationToken stop)
    {
        Name = name;
        IsPipe = isPipe;
        this.stop = stop;
        llrs = source as LlrStream;
        input = new BufferedStream(source, 1 << 16);
    }

    public string Name { get; }

    /// <summary>A pipe's writer may be waiting for the answer to what it has sent.</summary>
    public bool IsPipe { get; }

    /// <summary>The blocks read, including a short last one.</summary>
    public long Blocks { get; private set; }

    /// <summary>How many bytes the last block was short of.</summary>
    public int MissingBytes { get; private set; }

    /// <summary>How many more bytes the input would have given if it had the length that its header states.</summary>
    public long CutBytes => stop.IsCancellationRequested ? 0 : sizeof(float) * (llrs?.MissingValues ?? 0);

    public static BlockReader Open(string path, CancellationToken stop)
    {
        Stream opened = StandardStreams.OpenInput(path);
        bool isPipe = !opened.CanSeek;
        return new(isPipe ? new StoppableStream(opened, stop) : opened, StandardStreams.InputName(path), isPipe, stop);
    }

    /// <summary>False at the end of the input, or after a stop.</summary>
    /// <param name="block">Where the block goes.</param>
    /// <param name="valueBytes">The size of a value, so that a partial value can be zeroed.</param>
    public bool Read(Span<byte> block, int valueBytes = 1)
    {
        int read = ended || stop.IsCancellationRequested ? 0 : input.ReadAtLeast(block, block.Length, false);
        ended = read < block.Length;
        if (read == 0)
        {
            return false;
        }

        block[(read - read % valueBytes)..].Clear();
        MissingBytes = block.Length - read;
        Blocks++;
        return true;
    }

    public void Dispose() => input.Dispose();
}
