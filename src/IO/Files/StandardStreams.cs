using Microsoft.Win32.SafeHandles;

namespace GhcLink.IO;

internal static class StandardStreams
{
    /// <summary>
    /// Standard output as bytes. The console's own stream hides a closed pipe, which would leave a run going for ever.
    /// </summary>
    public static Stream OpenOutput()
    {
        FileStream? direct = OperatingSystem.IsWindows()
            ? null
            : new(new SafeFileHandle(1, ownsHandle: false), FileAccess.Write, 0);
        return new NamedStream(direct is { CanSeek: false } ? direct : Console.OpenStandardOutput(), "standard output");
    }

    /// <summary>What messages call an input.</summary>
    public static string InputName(string path) => path == OutputGuard.Standard ? "standard input" : path;

    public static string OutputName(string path) => path == OutputGuard.Standard ? "standard output" : path;

    /// <summary>A file, or standard input for a dash.</summary>
    public static Stream OpenInput(string path) =>
        path == OutputGuard.Standard ? Console.OpenStandardInput() : InputFile.Open(path);
}
