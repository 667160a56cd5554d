namespace GhcLink;

/// <summary>
/// A setting or a file is not acceptable. The message is one line: what is wrong, why, and what is allowed.
/// </summary>
public sealed class InvalidInputException : Exception
{
    /// <summary>Describes a fault in <paramref name="place"/>, such as a setting's name or a file and line.</summary>
    public InvalidInputException(string place, string problem, Exception? cause = null)
        : this(place, place, problem, cause) { }

    private InvalidInputException(string subject, string place, string problem, Exception? cause)
        : base($"{subject}: {problem}", cause)
    {
        Place = place;
        Problem = problem;
    }

    /// <summary>
    /// The file, or a setting as the command line spells it. The message names the property or parameter instead.
    /// </summary>
    public string Place { get; }

    /// <summary>What is wrong there.</summary>
    public string Problem { get; }

    /// <summary>The message for someone who uses the tool and not the library.</summary>
    internal string ToolMessage => $"{Place}: {Problem}";

    /// <summary>A fault in a value that a program passes as <paramref name="member"/> and the tool as a flag.</summary>
    internal static InvalidInputException InSetting(string member, string flag, string problem) =>
        new(member, flag, problem, null);
}
