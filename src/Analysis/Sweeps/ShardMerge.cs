namespace GhcLink.Analysis;

internal static class ShardMerge
{
    /// <summary>
    /// The rows of the whole sweep, as one run would have written them. Names what is mismatched, repeated or missing.
    /// </summary>
    public static List<SweepRow> Join(IReadOnlyList<string> paths, Func<string, string> readText)
    {
        var all = paths
            .SelectMany(path =>
                SweepFile
                    .Parse(readText(path), path)
                    .Select(row => (Path: path, Row: row, Shard: Shard.Parse(row["shard"])))
            )
            .ToList();
        BadInput.ThrowIf(all.Count == 0, paths[0], "holds no finished point, and neither does any other file");
        var first = all[0];
        Dictionary<int, string> owners = [];
        foreach ((string path, SweepRow row, Shard shard) in all)
        {
            BadInput.ThrowIf(
                row["sweep"] != first.Row["sweep"],
                path,
                $"mismatched: it was made with other settings than {first.Path}"
            );
            BadInput.ThrowIf(
                shard.Count != first.Shard.Count,
                path,
                $"mismatched: it is shard {shard}, and {first.Path} is shard {first.Shard}"
            );
            BadInput.ThrowIf(
                !owners.TryAdd(row.Point, path),
                path,
                $"shard {shard} is repeated: point {row.Point} is also in {owners[row.Point]}"
            );
        }

        string[] gaps =
        [
            .. Enumerable
                .Range(0, (int)first.Row.Number("points")!)
                .Where(point => !owners.ContainsKey(point))
                .CountBy(point => first.Shard with { Index = point % first.Shard.Count })
                .OrderBy(gap => gap.Key.Index)
                .Select(gap =>
                    all.Find(each => each.Shard == gap.Key).Path is string path
                        ? $"shard {gap.Key} ({path}) is missing {gap.Value} of its points, which --resume will add"
                        : $"shard {gap.Key} is missing"
                ),
        ];
        BadInput.ThrowIf(
            gaps.Length > 0,
            "merge",
            string.Join("; ", gaps.Take(20)) + (gaps.Length > 20 ? $"; and {gaps.Length - 20} more" : "")
        );
        return [.. all.Select(each => each.Row.In(Shard.Whole))];
    }
}
