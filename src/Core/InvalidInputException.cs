namespace GhcLink;

/// <summary>
/// A setting or a file is not acceptable. The message is one line: the place, the cause and what is allowed.
/// </summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Describes a fault in <paramref name="place"/>, such as a setting's name or a file and line.</summary>
    public InvalidInputException(string place, string problem, Exception? cause = null)
        : base($"{place}: {problem}", cause)
    {
        Place = place;
        Problem = problem;
    }

    /// <summary>The setting, as the command line spells it, or the file.</summary>
    public string Place { get; }

    /// <summary>What is wrong there.</summary>
    public string Problem { get; }
}
