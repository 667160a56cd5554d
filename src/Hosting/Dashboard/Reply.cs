namespace GhcLink.Hosting;

/// <summary>The dashboard's answer to a request.</summary>
internal sealed record Reply(int Status, string ContentType, byte[] Body)
{
    public const string JsonType = "application/json";

    public static Reply NotFound { get; } = Error(404, "no such page");

    public static Reply Json<T>(T value) => new(200, JsonType, JsonSerializer.SerializeToUtf8Bytes(value));

    public static Reply Error(int status, string message) => Json(new { error = message }) with { Status = status };
}
