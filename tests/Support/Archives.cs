using System.Formats.Tar;
using System.IO.Compression;

namespace GhcLink.Tests;

/// <summary>Archives made by the runtime's own writers.</summary>
internal static class Archives
{
    public static byte[] Tar(params (string Name, byte[] Bytes)[] files) => Tar(TarEntryFormat.Pax, files);

    public static byte[] Tar(TarEntryFormat format, params (string Name, byte[] Bytes)[] files)
    {
        using var packed = new MemoryStream();
        using (var tar = new TarWriter(packed, format))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                TarEntry entry =
                    format == TarEntryFormat.Ustar
                        ? new UstarTarEntry(TarEntryType.RegularFile, name)
                        : new PaxTarEntry(TarEntryType.RegularFile, name);
                entry.DataStream = new MemoryStream(bytes);
                tar.WriteEntry(entry);
            }
        }

        return packed.ToArray();
    }

    public static byte[] Gzip(byte[] bytes, CompressionLevel level = CompressionLevel.Fastest)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, level))
        {
            gzip.Write(bytes);
        }

        return packed.ToArray();
    }

    /// <summary>Stored and not compressed, so that a test can find and change a byte.</summary>
    public static byte[] Zip(params (string Name, byte[] Bytes)[] files)
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach ((string name, byte[] bytes) in files)
            {
                using Stream entry = zip.CreateEntry(name, CompressionLevel.NoCompression).Open();
                entry.Write(bytes);
            }
        }

        return packed.ToArray();
    }

    /// <summary>The files of a .sigmf, .sigmf.gz or .sigmf.zip, by their endings.</summary>
    public static Dictionary<string, byte[]> Unpack(string path)
    {
        string folder = Directory.CreateDirectory(path + ".unpacked").FullName;
        using FileStream file = File.OpenRead(path);
        if (path.EndsWith(".zip", StringComparison.Ordinal))
        {
            ZipFile.ExtractToDirectory(file, folder);
        }
        else
        {
            bool zipped = path.EndsWith(".gz", StringComparison.Ordinal);
            TarFile.ExtractToDirectory(zipped ? new GZipStream(file, CompressionMode.Decompress) : file, folder, false);
        }

        return Directory
            .GetFiles(folder, "*", SearchOption.AllDirectories)
            .ToDictionary(name => Path.GetExtension(name), File.ReadAllBytes);
    }
}
