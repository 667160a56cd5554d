using System.Net.Security;
using OpenTelemetry.Exporter;

namespace GhcLink.Cli;

/// <summary>Where and how OTLP metrics go. A variable for metrics wins over the one for all signals.</summary>
internal sealed class OtlpSettings
{
    private const string General = "OTEL_EXPORTER_OTLP_",
        Metrics = General + "METRICS_",
        HttpPath = "/v1/metrics";

    /// <exception cref="InvalidInputException">
    /// The endpoint or a certificate is wrong. A default in its place would send the headers somewhere not meant.
    /// </exception>
    public OtlpSettings(OtelVariables variables)
    {
        OtelVariable? Given(string option) => variables.Given(Both(option)).FirstOrDefault();

        Protocol = ReadProtocol(variables);
        Endpoint = ReadEndpoint(Given("ENDPOINT"), variables.Choice(["true", "false"], Both("INSECURE")) == "true");
        Headers = Given("HEADERS") is OtelVariable headers ? ReadHeaders(headers, variables) : [];
        Compression =
            variables.Choice(["gzip", "none"], Both("COMPRESSION")) == "gzip"
                ? OtlpExportCompression.GZip
                : OtlpExportCompression.None;

        // A timeout of 0 is no limit.
        int?[] limits =
        [
            variables.Number(0, Both("TIMEOUT")) ?? 10_000,
            variables.Number(0, OtelVariables.ExportTimeout),
        ];
        TimeoutMilliseconds = limits.Where(limit => limit > 0).Min() ?? int.MaxValue;

        OtelVariable?[] tls = [Given("CERTIFICATE"), Given("CLIENT_CERTIFICATE"), Given("CLIENT_KEY")];
        Tls = OtlpTls.Create(tls[0], tls[1], tls[2]);
        if (Endpoint.Scheme == Uri.UriSchemeHttp && tls.OfType<OtelVariable>().FirstOrDefault() is OtelVariable unused)
        {
            variables.Warn(unused.Name, "is not used, since the endpoint is not https");
        }
    }

    public static IEnumerable<string> Names =>
        "ENDPOINT INSECURE PROTOCOL HEADERS TIMEOUT COMPRESSION CERTIFICATE CLIENT_CERTIFICATE CLIENT_KEY"
            .Split(' ')
            .SelectMany(Both);

    public OtlpExportProtocol Protocol { get; }

    public bool IsGrpc => Protocol == OtlpExportProtocol.Grpc;

    public Uri Endpoint { get; }

    /// <summary>Their values are often secrets, and are never shown.</summary>
    public IReadOnlyList<(string Name, string Value)> Headers { get; }

    public OtlpExportCompression Compression { get; }

    public int TimeoutMilliseconds { get; }

    public SslClientAuthenticationOptions Tls { get; }

    private static string[] Both(string option) => [Metrics + option, General + option];

    private static OtlpExportProtocol ReadProtocol(OtelVariables variables)
    {
        foreach ((string name, string value) in variables.Given(Both("PROTOCOL")))
        {
            if (value.Equals("http/json", StringComparison.OrdinalIgnoreCase))
            {
                variables.Warn(name, "http/json is not supported, so http/protobuf goes to the same endpoint");
                return OtlpExportProtocol.HttpProtobuf;
            }

            if (variables.Choice(["grpc", "http/protobuf"], name) is string protocol)
            {
                return protocol == "grpc" ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf;
            }
        }

        return OtlpExportProtocol.Grpc;
    }

    private static List<(string, string)> ReadHeaders(OtelVariable given, OtelVariables variables)
    {
        // Some vendors' examples escape the whole list, its equals signs included.
        bool escapedWhole = !given.Value.Contains('=');
        string Plain(string part) => (escapedWhole ? part : Uri.UnescapeDataString(part)).Trim();

        using var trial = new HttpRequestMessage();
        List<(string, string)> headers = [];
        string[] items = (escapedWhole ? Uri.UnescapeDataString(given.Value) : given.Value).Split(',');
        foreach ((int index, string item) in items.Index().Where(each => each.Item.Trim().Length > 0))
        {
            if (
                item.Split('=', 2).Select(Plain).ToArray() is [string name, string value]
                && !value.AsSpan().ContainsAnyExceptInRange(' ', '~')
                && trial.Headers.TryAddWithoutValidation(name, value)
            )
            {
                headers.Add((name, value));
            }
            else
            {
                variables.Warn(given.Name, $"item {index + 1} is not an ASCII header as name=value, and is left out");
            }
        }

        return headers;
    }

    private Uri ReadEndpoint(OtelVariable? given, bool insecure)
    {
        if (given is null)
        {
            return new Uri(IsGrpc ? "http://localhost:4317" : $"http://localhost:4318{HttpPath}");
        }

        // Only gRPC may go without a scheme. The text is not quoted, since a URL may hold a password.
        string scheme =
            !IsGrpc || given.Value.Contains("://", StringComparison.Ordinal) ? ""
            : insecure ? "http://"
            : "https://";
        _ = Uri.TryCreate(scheme + given.Value, UriKind.Absolute, out Uri? url);
        if (url is not { Scheme: "http" or "https" })
        {
            throw new InvalidInputException(given.Name, "is not a URL such as http://collector:4318");
        }

        string path = url.AbsolutePath.TrimEnd('/');
        bool usedAsItIs = IsGrpc || given.Name == Metrics + "ENDPOINT";
        return usedAsItIs || path.EndsWith(HttpPath, StringComparison.OrdinalIgnoreCase)
            ? url
            : new UriBuilder(url) { Path = path + HttpPath }.Uri;
    }
}
