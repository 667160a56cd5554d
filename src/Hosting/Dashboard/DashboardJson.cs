using System.Text.Json;
using System.Text.Json.Nodes;

namespace GhcLink.Hosting;

/// <summary>The JSON that every dashboard reads and writes in the same way.</summary>
internal static class DashboardJson
{
    private static readonly string[] SettingNames = [.. SettingTable.All.Select(setting => setting.Name)];

    /// <summary>The settings that a request changes, if a run that has taken so many can take another.</summary>
    public static SettingValues ReadChange(JsonElement request, bool ended, int changes)
    {
        var values = SettingValues.From(JsonFile.Members(request, "request", SettingNames), "request", folder: null);
        BadInput.ThrowIf(values.Count == 0, "request", "changes nothing; send a form such as {\"snr\": 12}");
        BadInput.ThrowIf(ended, "request", "the run has ended");
        BadInput.ThrowIf(
            changes >= Scenario.MaxChanges,
            "request",
            $"a run takes at most {Scenario.MaxChanges} changes"
        );
        return values;
    }

    public static void CheckStop(JsonElement request, bool ended)
    {
        bool empty = request.ValueKind == JsonValueKind.Object && request.GetPropertyCount() == 0;
        BadInput.ThrowIf(!empty, "request", "expected {}");
        BadInput.ThrowIf(ended, "request", "the run has ended");
    }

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
