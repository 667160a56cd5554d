using System.Text;
using System.Text.Json;

namespace GhcLink.Cli;

/// <summary>Reads a collector's answer to an export.</summary>
internal static class OtlpAnswer
{
    /// <summary>A gRPC message starts with a byte that says whether it is compressed, and four of length.</summary>
    private const int GrpcPrefix = 5;

    /// <summary>By their numbers.</summary>
    private static readonly string[] GrpcStatuses = (
        "OK CANCELLED UNKNOWN INVALID_ARGUMENT DEADLINE_EXCEEDED NOT_FOUND ALREADY_EXISTS PERMISSION_DENIED "
        + "RESOURCE_EXHAUSTED FAILED_PRECONDITION ABORTED OUT_OF_RANGE UNIMPLEMENTED INTERNAL UNAVAILABLE DATA_LOSS "
        + "UNAUTHENTICATED"
    ).Split(' ');

    public static string ProtocolHint(bool grpc) =>
        grpc
            ? "if the port is for HTTP, set OTEL_EXPORTER_OTLP_PROTOCOL=http/protobuf"
            : "if the port is for gRPC, set OTEL_EXPORTER_OTLP_PROTOCOL=grpc";

    /// <summary>Why metrics were not taken, with the collector's own words; null if all were.</summary>
    public static (string Cause, string? Remark)? Refusal(HttpResponseMessage response, byte[] body, bool grpc)
    {
        if (!response.IsSuccessStatusCode)
        {
            // The server's own phrase could hold anything.
            using var standard = new HttpResponseMessage(response.StatusCode);
            return ($"HTTP {(int)response.StatusCode} {standard.ReasonPhrase}".TrimEnd(), null);
        }

        if (response.RequestMessage?.Method == HttpMethod.Get)
        {
            return ("a redirect dropped the metrics; give the URL that it leads to", null);
        }

        if (!grpc)
        {
            return body.Length > 0 && response.Content.Headers.ContentType?.MediaType == "text/html"
                ? ("the answer is a web page, and not a collector's", null)
                : response.Content.Headers.ContentType?.MediaType == "application/json" || body is [(byte)'{', ..]
                    ? JsonPartialSuccess(body)
                : PartialSuccess(body);
        }

        string? Header(string name) =>
            response.TrailingHeaders.Concat(response.Headers).FirstOrDefault(each => each.Key == name).Value?.First();
        return !int.TryParse(Header("grpc-status"), out int status)
                ? ($"the answer is not gRPC; {ProtocolHint(grpc)}", null)
            : status != 0
                ? (
                    $"gRPC status {status} {GrpcStatuses.ElementAtOrDefault(status)}".TrimEnd(),
                    Uri.UnescapeDataString(Header("grpc-message") ?? "")
                )
            : body is [0, _, _, _, _, ..] ? PartialSuccess(body.AsSpan(GrpcPrefix))
            : null;
    }

    /// <summary>
    /// Field 1 of an ExportMetricsServiceResponse is a message, whose field 1 counts the rejected points and whose
    /// field 2 says why.
    /// </summary>
    private static (string, string?)? PartialSuccess(ReadOnlySpan<byte> answer)
    {
        const byte PartialSuccessTag = 1 << 3 | 2,
            RejectedTag = 1 << 3,
            MessageTag = 2 << 3 | 2;
        ReadOnlySpan<byte> fields = Varint(ref answer) == PartialSuccessTag ? Delimited(ref answer) : [];
        ulong rejected = 0;
        string? message = null;
        while (Varint(ref fields) is (RejectedTag or MessageTag) and ulong tag)
        {
            (rejected, message) =
                tag == RejectedTag
                    ? (Varint(ref fields), message)
                    : (rejected, Encoding.UTF8.GetString(Delimited(ref fields)));
        }

        return Rejection(rejected, message);
    }

    /// <summary>The same message as JSON, where a count may be a string and a name may have underscores.</summary>
    private static (string, string?)? JsonPartialSuccess(byte[] answer)
    {
        try
        {
            JsonElement partial = JsonFile.Find(JsonElement.Parse(answer), "partialSuccess") ?? default;
            return ulong.TryParse(JsonFile.Find(partial, "rejectedDataPoints")?.ToString(), out ulong rejected)
                ? Rejection(rejected, JsonFile.Find(partial, "errorMessage")?.ToString())
                : null;
        }
        catch (JsonException)
        {
            // Some servers give every answer the one content type.
            return PartialSuccess(answer);
        }
    }

    private static (string, string?)? Rejection(ulong points, string? message) =>
        points > 0 ? ($"the collector rejected {points} of the data points", message) : null;

    private static ReadOnlySpan<byte> Delimited(scoped ref ReadOnlySpan<byte> rest)
    {
        int length = (int)Math.Min(Varint(ref rest), (ulong)rest.Length);
        ReadOnlySpan<byte> field = rest[..length];
        rest = rest[length..];
        return field;
    }

    /// <summary>Seven bits to a byte, lowest first; 0 at the end.</summary>
    private static ulong Varint(ref ReadOnlySpan<byte> rest)
    {
        ulong value = 0;
        for (int shift = 0; rest is [byte next, .. var after]; shift += 7)
        {
            value |= (ulong)(next & 0x7F) << shift;
            rest = after;
            if (next < 0x80)
            {
                break;
            }
        }

        return value;
    }
}
