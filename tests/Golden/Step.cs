namespace GhcLink.Tests.Golden;

/// <summary>A line of a transcript that starts with <c>$</c>, and the lines recorded under it.</summary>
internal sealed record Step(string Command, List<string> Recorded)
{
    private const string Prompt = "$ ";

    public static List<Step> Read(string path)
    {
        List<Step> steps = [];
        foreach (string line in File.ReadLines(path).Where(line => line.Length > 0))
        {
            if (line.StartsWith(Prompt, StringComparison.Ordinal))
            {
                steps.Add(new Step(line[Prompt.Length..], []));
            }
            else
            {
                steps[^1].Recorded.Add(line);
            }
        }

        return steps;
    }

    public override string ToString() => string.Concat(Recorded.Prepend(Prompt + Command).Select(line => $"{line}\n"));

    /// <summary>The recorded lines that are lost, changed or out of order. Added lines are allowed.</summary>
    public List<string> MissingFrom(List<string> actual)
    {
        List<string> missing = [];
        int next = 0;
        foreach (string line in Recorded)
        {
            int found = actual.IndexOf(line, next);
            if (found < 0)
            {
                missing.Add(line);
            }
            else
            {
                next = found + 1;
            }
        }

        return missing;
    }
}
