namespace GhcLink;

/// <summary>Keeps users' text harmless in messages, and suggests what they meant.</summary>
internal static class Wording
{
    /// <summary>One line with no control characters, so that it cannot steer a terminal.</summary>
    public static string Printable(string text) =>
        string.Concat(text.Select(letter => char.IsControl(letter) ? ' ' : letter));

    /// <summary>A value for an error message: in quotes, and cut if long.</summary>
    public static string Quote(string text) => $"'{Printable(text.Length > 60 ? text[..60] + "..." : text)}'";

    /// <summary>"did you mean ...?" for a near miss, or else the list of what is allowed.</summary>
    public static string Suggest(string wrong, IEnumerable<string> allowed)
    {
        string typed = wrong[..Math.Min(wrong.Length, 60)].ToLowerInvariant();
        string? nearest = allowed.MinBy(name => Distance(typed, name));
        bool SharesStart(string name) =>
            typed.StartsWith(name, StringComparison.Ordinal) || name.StartsWith(typed, StringComparison.Ordinal);
        if (nearest is null || Distance(typed, nearest) > Math.Max(2, typed.Length / 3))
        {
            nearest = typed.Length > 2 ? allowed.FirstOrDefault(SharesStart) : null;
        }

        return nearest is null ? $"use {string.Join(", ", allowed)}" : $"did you mean '{nearest}'?";
    }

    /// <summary>The Levenshtein distance.</summary>
    private static int Distance(string left, string right)
    {
        int[] row = [.. Enumerable.Range(0, right.Length + 1)];
        foreach (char letter in left)
        {
            int diagonal = row[0]++;
            for (int k = 1; k < row.Length; k++)
            {
                int replaced = diagonal + (letter == right[k - 1] ? 0 : 1);
                diagonal = row[k];
                row[k] = Math.Min(Math.Min(row[k], row[k - 1]) + 1, replaced);
            }
        }

        return row[^1];
    }

    /// <summary>Such as "1, 2 or 4".</summary>
    public static string Choices<T>(IEnumerable<T> all) =>
        all.ToArray() is [_, .., var last] list ? $"{string.Join(", ", list[..^1])} or {last}" : string.Concat(all);

    /// <summary>With the prefix that suits it, such as 3.5 GHz.</summary>
    public static string Hertz(double hertz)
    {
        int prefix = (int)Math.Clamp(Math.Log10(hertz) / 3, 0, 3);
        return FormattableString
            .Invariant($"{hertz / Math.Pow(1000, prefix):G9} {" kMG"[prefix]}Hz")
            .Replace("  ", " ");
    }
}
