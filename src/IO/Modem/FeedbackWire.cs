using System.Buffers.Binary;
using System.Net.Sockets;
using GhcLink.Feedback;

namespace GhcLink.IO;

/// <summary>
/// The modem's back channel over TCP. Each end sends a greeting, and the receiver then a 64-bit word for each message,
/// highest byte first: 1 if it heard a frame, 1 for an ACK, the CQI in 6 bits, the precoder in 8 and the frame in 48.
/// </summary>
internal static class FeedbackWire
{
    public const int MessageBytes = 8;
    public const string Option = "--feedback";

    private static readonly TimeSpan GreetingLimit = TimeSpan.FromSeconds(5);

    /// <summary>Its last letter is the version.</summary>
    private static readonly byte[] Greeting = [.. "GHCLINK1"u8];

    public static void Write(FeedbackReport? message, Span<byte> bytes) =>
        BinaryPrimitives.WriteUInt64BigEndian(
            bytes,
            message is FeedbackReport report
                ? (report.Ack ? 3ul : 2ul) << 62
                    | (ulong)report.Cqi << 56
                    | (ulong)report.Precoder << 48
                    | (ulong)report.Frame
                : 0
        );

    /// <exception cref="IOException">It is no message.</exception>
    public static FeedbackReport? Read(ReadOnlySpan<byte> bytes)
    {
        ulong word = BinaryPrimitives.ReadUInt64BigEndian(bytes);
        var report = new FeedbackReport((long)(word << 16 >> 16), bytes[1], (bytes[0] & 0x40) != 0, bytes[0] & 0x3F);
        return word == 0 ? null
            : bytes[0] >= 0x80 && report.Cqi <= 15 ? report
            : throw new IOException($"{Option}: the receiver sent {word:X16}, which is not a report");
    }

    /// <summary>False if the other end is some other program, or says nothing.</summary>
    public static async Task<bool> GreetAsync(Socket socket, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(GreetingLimit);
        byte[] answer = new byte[Greeting.Length];
        try
        {
            socket.NoDelay = true;
            await using var stream = new NetworkStream(socket, ownsSocket: false);
            await stream.WriteAsync(Greeting, limit.Token).ConfigureAwait(false);
            await stream.ReadExactlyAsync(answer, limit.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (error is IOException or SocketException or OperationCanceledException)
        {
            stop.ThrowIfCancellationRequested();
        }

        return answer.AsSpan().SequenceEqual(Greeting);
    }
}
