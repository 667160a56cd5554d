using System.Reflection;

namespace GhcLink.Hosting;

/// <summary>The files of the pages, which are embedded in the tool.</summary>
internal static class PageFiles
{
    private static readonly Assembly Tool = typeof(PageFiles).Assembly;

    /// <summary>A build on Windows names a file in a folder with a backslash.</summary>
    private static readonly Dictionary<string, string> Resources = Tool.GetManifestResourceNames()
        .ToDictionary(name => name.Replace('\\', '/'));

    public static Reply Read(string path)
    {
        if (!Resources.TryGetValue($"page/{path}", out string? name))
        {
            return Reply.NotFound;
        }

        using Stream resource = Tool.GetManifestResourceStream(name)!;
        using var bytes = new MemoryStream();
        resource.CopyTo(bytes);
        return new(200, ContentType(path), bytes.ToArray());
    }

    private static string ContentType(string path) =>
        Path.GetExtension(path) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".svg" => "image/svg+xml",
            _ => "text/plain; charset=utf-8",
        };
}
