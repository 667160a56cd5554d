using System.Net.Sockets;

namespace GhcLink.Cli;

/// <summary>
/// Which failures the OTLP specification says to try again, and when. The exporter's own retry is experimental, and
/// does not tell when it gives up.
/// </summary>
internal static class OtlpRetry
{
    public const int MaxAttempts = 5;

    /// <summary>The end of a run waits for a retry, so a collector that asks for longer gets none.</summary>
    public static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private const int ResourceExhausted = 8;

    /// <summary>CANCELLED, DEADLINE_EXCEEDED, ABORTED, OUT_OF_RANGE, UNAVAILABLE and DATA_LOSS.</summary>
    private static readonly int[] TransientStatuses = [1, 4, 10, 11, 14, 15];

    /// <summary>Exponential, with jitter. One export's waits fit in the time that the last export gets.</summary>
    public static TimeSpan Backoff(int attempt) =>
        TimeSpan.FromMilliseconds((25 << attempt) * (1 + Random.Shared.NextDouble() / 2));

    /// <summary>No connection, or one that ended without an answer.</summary>
    public static bool IsTransient(Exception error) =>
        (error as HttpRequestException)?.HttpRequestError switch
        {
            HttpRequestError.NameResolutionError or HttpRequestError.ConnectionError => true,
            HttpRequestError.ResponseEnded => true,
            HttpRequestError.Unknown => error.GetBaseException() is SocketException,
            _ => false,
        };

    /// <param name="response">An answer that refuses an export.</param>
    /// <param name="asked">How long the collector asks to be left alone, if it says.</param>
    public static bool IsTransient(HttpResponseMessage response, out TimeSpan? asked)
    {
        if (!response.IsSuccessStatusCode)
        {
            asked =
                response.Headers.RetryAfter?.Delta
                ?? response.Headers.RetryAfter?.Date - (response.Headers.Date ?? DateTimeOffset.UtcNow);
            return (int)response.StatusCode is 429 or 502 or 503 or 504;
        }

        asked = RetryInfo(OtlpAnswer.Header(response, "grpc-status-details-bin") ?? "");
        return int.TryParse(OtlpAnswer.Header(response, "grpc-status"), out int status)
            && (TransientStatuses.Contains(status) || (status == ResourceExhausted && asked is not null));
    }

    /// <summary>
    /// Field 3 of a google.rpc.Status has details, each a type's name and a message. Field 1 of a RetryInfo is a delay
    /// in seconds and nanoseconds. gRPC may leave out the padding of base64.
    /// </summary>
    private static TimeSpan? RetryInfo(string base64)
    {
        var status = new byte[base64.Length];
        if (
            !Convert.TryFromBase64String(base64.PadRight((base64.Length + 3) / 4 * 4, '='), status, out int length)
            || Protobuf
                .Repeated(status[..length], 3)
                .FirstOrDefault(each => Protobuf.Bytes(each, 1).AsSpan().EndsWith("/google.rpc.RetryInfo"u8))
                is not byte[] detail
        )
        {
            return null;
        }

        byte[] delay = Protobuf.Bytes(Protobuf.Bytes(detail, 2), 1);
        double seconds = (long)Protobuf.Number(delay, 1) + (long)Protobuf.Number(delay, 2) / 1e9;
        return TimeSpan.FromSeconds(Math.Clamp(seconds, 0, int.MaxValue));
    }
}
