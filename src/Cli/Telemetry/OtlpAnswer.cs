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
            return ($"HTTP {(int)response.StatusCode} {standard.ReasonPhrase}".TrimEnd(), Reason(response, body));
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

        return !int.TryParse(Header(response, "grpc-status"), out int status)
                ? ($"the answer is not gRPC; {ProtocolHint(grpc)}", null)
            : status != 0
                ? (
                    $"gRPC status {status} {GrpcStatuses.ElementAtOrDefault(status)}".TrimEnd(),
                    Uri.UnescapeDataString(Header(response, "grpc-message") ?? "")
                )
            : body is [0, _, _, _, _, ..] ? PartialSuccess(body[GrpcPrefix..])
            : null;
    }

    /// <summary>A header or a trailer, since gRPC puts its status in either.</summary>
    public static string? Header(HttpResponseMessage response, string name) =>
        response.TrailingHeaders.TryGetValues(name, out IEnumerable<string>? values)
        || response.Headers.TryGetValues(name, out values)
            ? values.First()
            : null;

    /// <summary>
    /// OTLP explains an HTTP error with a google.rpc.Status, whose field 2 is the message. Gateways use JSON or text.
    /// </summary>
    private static string? Reason(HttpResponseMessage response, byte[] body)
    {
        string? type = response.Content.Headers.ContentType?.MediaType;
        if (body is [(byte)'{', ..] || type == "application/json")
        {
            try
            {
                JsonElement status = JsonElement.Parse(body);
                return (JsonFile.Find(status, "message") ?? JsonFile.Find(status, "error"))?.ToString();
            }
            catch (Exception error) when (error is JsonException or InvalidOperationException)
            {
                // Some servers give every answer the one content type.
            }
        }

        return type == "text/html"
            ? null
            : Encoding.UTF8.GetString(type == "text/plain" ? body : Protobuf.Bytes(body, 2));
    }

    /// <summary>
    /// Field 1 of an ExportMetricsServiceResponse is a message, whose field 1 counts the rejected points and whose
    /// field 2 says why.
    /// </summary>
    private static (string, string?)? PartialSuccess(byte[] answer)
    {
        byte[] partial = Protobuf.Bytes(answer, 1);
        return Rejection(Protobuf.Number(partial, 1), Encoding.UTF8.GetString(Protobuf.Bytes(partial, 2)));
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
}
