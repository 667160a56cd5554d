namespace GhcLink.Cli;

internal static class ExitCode
{
    /// <summary>Also after a clean stop by Ctrl-C or SIGTERM.</summary>
    public const int Done = 0;
    public const int Failed = 1;
    public const int BadInput = 2;
}
