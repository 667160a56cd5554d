using System.Text;

namespace GhcLink.IO;

internal static class AtomicFile
{
    /// <summary>Replaces a file in one step, so that a crash leaves either the old text or the new.</summary>
    public static void Write(string path, string text)
    {
        string target = OutputGuard.Resolve(path),
            temporary = UnusedNameBeside(target);
        var file = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write, FileShare.Read, bufferSize: 0);
        try
        {
            using (file)
            {
                if (!OperatingSystem.IsWindows() && File.Exists(target))
                {
                    File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(target));
                }

                using var named = new NamedStream(file, path);
                named.Write(Encoding.UTF8.GetBytes(text));
                file.Flush(flushToDisk: true);
            }

            File.Move(temporary, target, overwrite: true);
        }
        catch
        {
            File.Delete(temporary);
            throw;
        }
    }

    /// <summary>A name in the same folder that no file of the user's has, and that is never too long.</summary>
    public static string UnusedNameBeside(string path) =>
        Path.Combine(Path.GetDirectoryName(Path.GetFullPath(path))!, $"ghclink-{Guid.NewGuid():N}.part");
}
