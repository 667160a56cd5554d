namespace GhcLink.Hosting;

/// <summary>For <c>--strict</c>: the fields of a summary that tell of data lost, damaged or cut short.</summary>
internal static class LossCheck
{
    private static readonly HashSet<string> Losses =
    [
        "lost_samples",
        "uncounted_losses",
        "zeroed_samples",
        "clipped_samples",
        "filled_samples",
        "dropped_samples",
        "damaged_input",
        "cut_short",
        "damaged_frames",
        "unacknowledged_blocks",
        "lost_bytes",
        "unended_transmissions",
        "queue_drops",
        "radio_losses",
        "refused",
        "failed_blocks",
        "missing_bytes",
        "not_finite_llrs",
        "likely_cause",
        "overfull_blocks",
    ];

    /// <summary>Those that are not 0 or false, in the summary or in any of its parts, with their values.</summary>
    public static IEnumerable<string> In(JsonNode? summary) =>
        summary switch
        {
            JsonArray parts => parts.SelectMany(In),
            JsonObject fields => fields.SelectMany(field =>
                !Losses.Contains(field.Key) ? In(field.Value)
                : field.Value?.ToJsonString() is not (null or "0" or "false")
                    ? [field.Value.GetValueKind() == JsonValueKind.Number ? $"{field.Key} {field.Value}" : field.Key]
                : []
            ),
            _ => [],
        };
}
