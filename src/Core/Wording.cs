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
        return nearest is not null && Distance(typed, nearest) <= Math.Max(2, typed.Length / 3)
                ? $"did you mean '{nearest}'?"
            : allowed.FirstOrDefault(name =>
                typed.Length > 2
                && (
                    typed.StartsWith(name, StringComparison.Ordinal) || name.StartsWith(typed, StringComparison.Ordinal)
                )
            )
                is string related
                ? $"did you mean '{related}'?"
            : $"use {string.Join(", ", allowed)}";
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
                (diagonal, row[k]) = (
                    row[k],
                    Math.Min(Math.Min(row[k], row[k - 1]) + 1, diagonal + (letter == right[k - 1] ? 0 : 1))
                );
            }
        }

        return row[^1];
    }
}
