using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

/// <summary>One loopback address, with sources, sinks and peers on it. A sample is 8 bytes.</summary>
public abstract class SocketRig : IDisposable
{
    /// <summary>Stops by itself, which turns a hang into a failure.</summary>
    private readonly CancellationTokenSource stop = new(Links.Hang);
    private readonly Stack<IDisposable> opened = new();

    protected SocketRig() => Context = new IqContext(Warnings.Enqueue, stop.Token);

    protected string Address { get; } = FreeAddress();

    protected ConcurrentQueue<string> Warnings { get; } = new();

    private protected IqContext Context { get; }

    protected (long Samples, bool Uncounted) Lost => (Context.Losses.Samples, Context.Losses.Uncounted);

    public static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return $"tcp://{listener.LocalEndpoint}";
    }

    /// <summary>Samples that each hold their own position as a 64-bit integer.</summary>
    public static byte[] Counting(int first, int count) =>
        MemoryMarshal.AsBytes(Enumerable.Range(first, count).Select(n => (long)n).ToArray().AsSpan()).ToArray();

    public static byte[] Text(string text) => Encoding.UTF8.GetBytes(text);

    /// <summary>GNU Radio's header, with no tag or with one whose three values are nil.</summary>
    public static byte[] TagHeader(long offset, bool withTag = false) =>
        [
            .. (byte[])[0xF0, 0x5F, 1],
            .. BitConverter.GetBytes(offset),
            .. BitConverter.GetBytes(withTag ? 1L : 0),
            .. withTag ? [.. BitConverter.GetBytes(offset), 6, 6, 6] : Array.Empty<byte>(),
        ];

    public void Dispose()
    {
        stop.Cancel();
        while (opened.TryPop(out IDisposable? item))
        {
            item.Dispose();
        }

        stop.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static byte[] Read(Stream source, int samples)
    {
        var bytes = new byte[8 * samples];
        source.ReadExactly(bytes);
        return bytes;
    }

    /// <summary>Much quicker than comparing two arrays as collections.</summary>
    protected static void AssertCounting(int first, int count, byte[] actual) =>
        Assert.Equal(Counting(first, count).AsSpan(), actual.AsSpan());

    protected static Task InBackground(Action work) => Task.Factory.StartNew(work, TaskCreationOptions.LongRunning);

    /// <summary>Writes in blocks of 1000 samples, and closes.</summary>
    private protected static void WriteAll(ZeroMQSink sink, int samples)
    {
        for (int first = 0; first < samples; first += 1000)
        {
            sink.Write(Counting(first, Math.Min(1000, samples - first)));
        }

        sink.Dispose();
    }

    protected void Stop() => stop.Cancel();

    protected T Own<T>(T item)
        where T : IDisposable
    {
        opened.Push(item);
        return item;
    }

    private protected ZeroMQSource Source(string kind, string options = "", int sampleBytes = 8) =>
        Own(new ZeroMQSource(ZeroMQAddress.Parse($"{kind}+{Address}{options}", "in", false), sampleBytes, Context));

    private protected ZeroMQSink Sink(string kind, string options = "", bool waits = true) =>
        Own(new ZeroMQSink(ZeroMQAddress.Parse($"{kind}+{Address}{options}", "out", true), 8, waits, Context));

    private protected LibZmq Peer(string type, string side, string options = "") =>
        Own(new LibZmq(type, side, Address, options));

    protected void AwaitWarning(string words) =>
        Assert.True(
            SpinWait.SpinUntil(() => Warnings.Any(text => text.Contains(words, StringComparison.Ordinal)), Links.Hang),
            $"No warning has '{words}': {string.Join(" | ", Warnings)}"
        );

    /// <summary>Exactly one warning for each of the phrases, in order.</summary>
    protected void AssertWarnings(params string[] phrases) =>
        Assert.Collection(
            Warnings,
            [.. phrases.Select(phrase => (Action<string>)(text => Assert.Contains(phrase, text)))]
        );

    protected void AssertNothingLost()
    {
        Assert.Empty(Warnings);
        Assert.Equal((0, false), Lost);
    }
}
