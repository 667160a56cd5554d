namespace GhcLink.Tests;

/// <summary>
/// Where the checkout is, and what else this machine has. A missing extra skips its tests, except in CI.
/// </summary>
internal static class Repo
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Fixture(string name) => Path.Combine(Root, "tests", "Fixtures", name);

    /// <summary>The assembly of another project, built in the tests' own configuration.</summary>
    public static string Built(string project, string assembly) =>
        Path.Combine(
            Root,
            project,
            Path.GetRelativePath(Path.Combine(Root, "tests"), AppContext.BaseDirectory),
            $"{assembly}.dll"
        );

    public static string Shared(string name)
    {
        string path = Path.GetFullPath(Path.Combine(Root, "..", "shared", name));
        Need(Path.Exists(path), $"../shared/{name}");
        return path;
    }

    public static string Program(params string[] names)
    {
        string? path = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(folder => names.Select(name => Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);
        Need(path is not null, names[0]);
        return path!;
    }

    public static void NeedLinux() => Need(OperatingSystem.IsLinux(), "Linux");

    public static void Need(bool present, string what)
    {
        Assert.True(present || Environment.GetEnvironmentVariable("GHCLINK_NO_SKIP") is null, $"CI must have {what}.");
        Skip.IfNot(present, $"Needs {what}.");
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "GhcLink.sln")) ? folder : FindRoot(Directory.GetParent(folder)!.FullName);
}

/// <summary>
/// For tests that count a process's allocations, listen to its meter or set a deadline: nothing runs beside them.
/// </summary>
[CollectionDefinition(nameof(Alone), DisableParallelization = true)]
public sealed class Alone;
