namespace GhcLink.IO;

/// <summary>The samples of one write. Subscribers share it, so that its loss is counted once.</summary>
internal sealed class Block(byte[] bytes)
{
    public byte[] Bytes => bytes;

    public bool IsCounted { get; set; }
}

/// <summary>Blocks that wait to be sent, oldest first. The outbox's lock guards it.</summary>
internal sealed class Backlog(long maxBytes, int maxBlocks)
{
    private readonly LinkedList<Block> blocks = [];
    private long bytes;
    private long bytesToSkip;

    /// <summary>Where in the stream the next byte to be taken lies.</summary>
    public long Position { get; private set; }

    public bool IsEmpty => blocks.Count == 0;

    public bool IsFull => bytes >= maxBytes || blocks.Count >= maxBlocks;

    public void Add(Block block)
    {
        blocks.AddLast(block);
        bytes += block.Bytes.Length;
        Skip(0);
    }

    /// <summary>Leaves out so many bytes, of those that wait and then of those that come.</summary>
    public void Skip(long count)
    {
        Position += count;
        for (bytesToSkip += count; bytesToSkip > 0 && blocks.First?.Value is Block first;)
        {
            int length = (int)Math.Min(bytesToSkip, first.Bytes.Length);
            blocks.RemoveFirst();
            if (length < first.Bytes.Length)
            {
                blocks.AddFirst(new Block(first.Bytes[length..]));
            }

            bytes -= length;
            bytesToSkip -= length;
        }
    }

    /// <summary>Moves the oldest block to <paramref name="taken"/>, and then as many as fit the size.</summary>
    public void Take(List<Block> taken, long mostBytes)
    {
        long total = 0;
        while (blocks.First?.Value is Block next && (total == 0 || total + next.Bytes.Length <= mostBytes))
        {
            total += next.Bytes.Length;
            blocks.RemoveFirst();
            bytes -= next.Bytes.Length;
            taken.Add(next);
        }

        Position += total;
    }

    public void PutBack(List<Block> taken)
    {
        for (int i = taken.Count - 1; i >= 0; i--)
        {
            blocks.AddFirst(taken[i]);
            bytes += taken[i].Bytes.Length;
            Position -= taken[i].Bytes.Length;
        }
    }
}
