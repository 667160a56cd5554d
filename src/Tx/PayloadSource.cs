using System.Buffers.Binary;
using System.IO.Hashing;

namespace GhcLink.Tx;

/// <summary>
/// Sends a stream's bytes in place of random bits. A frame holds its data, their CRC-32 and then zeros, all scrambled.
/// Frames are full until the last, however the input is chunked, and after that they are empty. In a
/// coded frame it fills each new transport block, which has a CRC of its own.
/// </summary>
/// <param name="input">The bytes. The caller closes it.</param>
/// <param name="seed">The seed of the scrambler.</param>
/// <param name="blockSize">
/// A frame takes a multiple of this many bytes, so that no audio sample spans two frames.
/// </param>
/// <param name="stop">Ends the input where it is, even while a read is waiting.</param>
public sealed class PayloadSource(Stream input, ulong seed, int blockSize = 1, CancellationToken stop = default)
    : IAsyncStage<Frame>
{
    private const int CrcBytes = sizeof(uint),
        ReadAhead = 1 << 18;

    private readonly Stream input = input ?? throw new ArgumentNullException(nameof(input));
    private readonly int blockSize = (int)Require.Within(blockSize, 1, int.MaxValue);
    private readonly Scrambler scrambler = new(seed);
    private byte[] buffer = new byte[ReadAhead];
    private int start;
    private int end;
    private bool ended;

    /// <summary>Bytes that have been read and not yet sent.</summary>
    public int BufferedBytes => end - start;

    /// <summary>The payload bytes in a full frame of so many bits; 0 if the frame is too small for any.</summary>
    public static int Capacity(int frameBits, int blockSize = 1) =>
        Math.Max(0, frameBits / 8 - CrcBytes) / blockSize * blockSize;

    /// <summary>Puts at most <see cref="Capacity"/> bytes into <see cref="Frame.SentBits"/>.</summary>
    public static void Pack(ReadOnlySpan<byte> data, Scrambler scrambler, Frame frame)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(data.Length, frame.BitCount / 8 - CrcBytes);
        frame.Mark(FrameParts.SentBits);
        Span<byte> bits = frame.Buffers.SentBits;
        data.CopyTo(bits);
        bits[data.Length..].Clear();
        BinaryPrimitives.WriteUInt32LittleEndian(bits[data.Length..], Crc32.HashToUInt32(data));
        scrambler.Apply(frame.Index, bits);
        frame.PayloadLength = data.Length;
        frame.Scrambler = scrambler;
    }

    /// <summary>Waits until there is something to send; false at the end. Call it only between frames.</summary>
    public async ValueTask<bool> WaitForDataAsync(CancellationToken cancellationToken = default)
    {
        await BufferAsync(1, cancellationToken).ConfigureAwait(false);
        return BufferedBytes > 0;
    }

    /// <summary>Fills <see cref="Frame.SentBits"/>, <see cref="Frame.PayloadLength"/> and its scrambler.</summary>
    public async ValueTask ProcessAsync(Frame item, CancellationToken cancellationToken)
    {
        TransportBlock? block = item.Block;
        if (block?.Plan.Transmission > 1)
        {
            return;
        }

        int capacity = block is null ? Capacity(item.BitCount, blockSize) : block.Sent.Length / blockSize * blockSize;
        if (capacity == 0)
        {
            throw new ArgumentException($"A frame of {item.BitCount} bits has no room for a payload and its CRC.");
        }

        await BufferAsync(capacity, cancellationToken).ConfigureAwait(false);
        int length = Math.Min(capacity, BufferedBytes);
        if (block is null)
        {
            Pack(buffer.AsSpan(start, length), scrambler, item);
        }
        else
        {
            buffer.AsSpan(start, item.PayloadLength = length).CopyTo(block.Sent);
            block.Sent[length..].Clear();
        }

        start += length;
    }

    private async ValueTask BufferAsync(int wanted, CancellationToken cancellationToken)
    {
        while (BufferedBytes < wanted && !ended)
        {
            byte[] target = buffer.Length < 2 * wanted ? new byte[2 * wanted] : buffer;
            buffer.AsSpan(start..end).CopyTo(target);
            buffer = target;
            (start, end) = (0, BufferedBytes);
            int read = input.CanSeek
                ? input.Read(buffer.AsSpan(end))
                : await ReadPipeAsync(cancellationToken).ConfigureAwait(false);
            end += read;
            ended = read == 0;
        }
    }

    /// <summary>A read from a pipe cannot be cancelled, so a stop abandons it.</summary>
    private async Task<int> ReadPipeAsync(CancellationToken cancellationToken)
    {
        try
        {
            Task<int> read = input.ReadAsync(buffer.AsMemory(end), stop).AsTask();
            return await read.WaitAsync(stop).WaitAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (OperationCanceledException) when (stop.IsCancellationRequested)
        {
            return 0;
        }
    }
}
