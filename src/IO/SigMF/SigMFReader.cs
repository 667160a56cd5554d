using System.Security.Cryptography;

namespace GhcLink.IO;

/// <summary>Opens the samples of a SigMF recording, from its two files or from its archive.</summary>
internal static class SigMFReader
{
    /// <summary>The files that make up a recording.</summary>
    public static string[] Files(SigMFPaths paths) =>
        paths.Archived ? [paths.Archive] : [paths.Meta, DataPath(paths, ReadMetadata(paths))];

    public static IqSource Open(SigMFPaths paths, Action<string> warn)
    {
        if (paths.Archived)
        {
            return OpenArchive(paths.Archive, warn);
        }

        SigMFMetadata metadata = ReadMetadata(paths);
        string path = DataPath(paths, metadata);
        BadInput.ThrowIf(
            !File.Exists(path),
            paths.Meta,
            $"has no samples beside it: its data file {Path.GetFileName(path)} is missing"
        );
        FileStream data = InputFile.Open(path);
        return Samples(metadata, data, data.CanSeek ? data.Length : long.MaxValue, path, warn);
    }

    private static SigMFMetadata ReadMetadata(SigMFPaths paths) => new(JsonFile.Read(paths.Meta), paths.Meta);

    private static string DataPath(SigMFPaths paths, SigMFMetadata metadata) =>
        metadata.Dataset is string name ? Path.Combine(Path.GetDirectoryName(paths.Meta) ?? "", name) : paths.Data;

    private static IqSource OpenArchive(string path, Action<string> warn)
    {
        FileStream file = InputFile.Open(path);
        try
        {
            BadInput.ThrowIf(!file.CanSeek, path, "an archive must be an ordinary file");
            List<TarMember> members = TarIndex.Read(file, path);
            List<TarMember> metas = members.FindAll(member =>
                member.Name.EndsWith(SigMFPaths.MetaEnding, StringComparison.Ordinal)
                && !member.Name.StartsWith("._", StringComparison.Ordinal)
            );
            BadInput.ThrowIf(
                metas.Count != 1,
                path,
                metas.Count == 0
                    ? "holds no .sigmf-meta file; it may be cut short, compressed, or not a SigMF archive"
                    : $"holds {metas.Count} recordings; unpack it with tar and name one"
            );
            BadInput.ThrowIf(
                metas[0].Length > Math.Min(UserText.MaxFileBytes, file.Length - metas[0].Offset),
                path,
                $"its metadata is cut short, or over the limit of {UserText.MaxFileBytes >> 20} MiB"
            );

            var text = new byte[metas[0].Length];
            file.Position = metas[0].Offset;
            file.ReadExactly(text);
            var metadata = new SigMFMetadata(JsonFile.Parse(UserText.Decode(text, path), path), path);
            string dataName =
                metadata.Dataset ?? metas[0].Name[..^SigMFPaths.MetaEnding.Length] + SigMFPaths.DataEnding;
            TarMember data =
                members.Find(member => member.Name == dataName)
                ?? throw new InvalidInputException(path, $"has no samples: {Wording.Quote(dataName)} is not in it");
            if (data.Length > file.Length - data.Offset)
            {
                warn($"{path}: is truncated; reading what is there");
            }

            file.Position = data.Offset;
            return Samples(metadata, file, Math.Min(data.Length, file.Length - data.Offset), path, warn);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    private static IqSource Samples(SigMFMetadata metadata, Stream data, long length, string name, Action<string> warn)
    {
        long sampleBytes = Math.Max(0, length - metadata.HeaderBytes - metadata.TrailingBytes),
            samples = sampleBytes / (2 * metadata.Streams * metadata.Type.Bytes);
        if (metadata.LastCaptureStart > 0 && metadata.LastCaptureStart >= samples)
        {
            warn(
                $"{name}: a capture starts at sample {metadata.LastCaptureStart}, past the {samples} that are there; the data may be truncated or a later part"
            );
        }

        data.Skip(metadata.HeaderBytes);
        string? checksum = metadata is { HeaderBytes: 0, TrailingBytes: 0 } ? metadata.Sha512 : null;
        return new IqSource(
            new CheckedData(data, sampleBytes, checksum, name, warn),
            metadata.Type,
            metadata.Streams,
            metadata.SampleRate,
            metadata.Frequency
        );
    }

    /// <summary>So many bytes, compared at their end with the metadata's checksum.</summary>
    private sealed class CheckedData(Stream data, long length, string? sha512, string name, Action<string> warn)
        : ReadOnlyStream(data)
    {
        private IncrementalHash? hash = sha512 is null ? null : IncrementalHash.CreateHash(HashAlgorithmName.SHA512);

        public override int Read(Span<byte> buffer)
        {
            int read = data.Read(buffer[..(int)Math.Min(buffer.Length, length)]);
            length -= read;
            hash?.AppendData(buffer[..read]);
            if (read == 0 && hash is not null)
            {
                if (!Convert.ToHexString(hash.GetHashAndReset()).Equals(sha512, StringComparison.OrdinalIgnoreCase))
                {
                    warn(
                        $"{name}: does not match the core:sha512 of its metadata, so it is truncated or has been changed"
                    );
                }

                hash.Dispose();
                hash = null;
            }

            return read;
        }
    }
}
