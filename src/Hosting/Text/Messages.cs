namespace GhcLink.Hosting;

/// <summary>Where a command's words for a person go. Any thread may call either.</summary>
/// <param name="Say">Takes a line, or a table of lines.</param>
/// <param name="Warn">Takes a line about something that went wrong, and did not end the command.</param>
internal sealed record Messages(Action<string> Say, Action<string> Warn)
{
    /// <summary>Says nothing for null.</summary>
    public void Note(string? line) => (line is null ? null : Say)?.Invoke($"note: {line}");

    /// <summary>Warns of each that is not null.</summary>
    public void WarnOf(params string?[] problems) => problems.OfType<string>().ToList().ForEach(Warn);

    /// <summary>Lines of a label and a value, with the values in one column.</summary>
    public static string Table(IEnumerable<(string Label, string Value)> rows)
    {
        var all = rows.ToList();
        int width = all.Max(row => row.Label.Length) + 2;
        return string.Concat(all.Select(row => $"{row.Label.PadRight(width)}{row.Value}\n"));
    }
}
