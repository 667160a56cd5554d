namespace GhcLink.Hosting;

/// <summary>The JSON that every dashboard writes in the same way.</summary>
internal static class DashboardJson
{
    public static JsonArray? Numbers(IEnumerable<double>? values) =>
        values is null ? null : [.. values.Select(value => (JsonNode)value)];

    public static JsonArray? Rows(double[][]? levels) => levels is null ? null : [.. levels.Select(Hundredths)];

    /// <summary>Hundredths, as whole numbers, which are short to send and quick to write.</summary>
    public static JsonNode Hundredths(IEnumerable<double> values) =>
        JsonSerializer.SerializeToNode<int[]>([.. values.Select(value => (int)Math.Round(100 * value))])!;

    public static JsonArray Stages(IEnumerable<StageLoad> stages) =>
        [
            .. stages.Select(stage => new JsonObject
            {
                ["name"] = stage.Name,
                ["busy_s"] = stage.BusySeconds,
                ["queue"] = stage.QueueDepth,
            }),
        ];
}
