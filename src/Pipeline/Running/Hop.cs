using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;
using Channels = System.Threading.Channels.Channel;

namespace GhcLink.Pipeline;

/// <summary>A bounded channel from one stage to another, with blocking ends.</summary>
internal sealed class Hop<T>
{
    private readonly ChannelReader<T> reader;
    private readonly ChannelWriter<T> writer;
    private readonly Doorbell doorbell;

    public Hop(int capacity, Doorbell doorbell)
    {
        var channel = Channels.CreateBounded<T>(capacity);
        (reader, writer, this.doorbell) = (channel.Reader, channel.Writer, doorbell);
    }

    public int Count => reader.Count;

    public void Put(T item)
    {
        doorbell.WaitUntil((writer, item), static put => put.writer.TryWrite(put.item));
        doorbell.Ring();
    }

    public void WaitForItem() => doorbell.WaitUntil(reader, static reader => reader.TryPeek(out _));

    /// <summary>Waits until everything that was put before <paramref name="item"/> has been taken.</summary>
    public void WaitUntilFirst(object item) =>
        doorbell.WaitUntil(
            (reader, item),
            static wait => wait.reader.TryPeek(out T? first) && ReferenceEquals(first, wait.item)
        );

    public bool TryTake([MaybeNullWhen(false)] out T item)
    {
        bool taken = reader.TryRead(out item);
        doorbell.Ring();
        return taken;
    }
}
