using System.IO.Compression;
using SharpCompress.Compressors.Xz;

namespace GhcLink.IO;

/// <summary>
/// The contents of a gzip or xz file, across all the streams that are joined in it. A file that is cut short gives
/// what is there, with a warning; other damage throws.
/// </summary>
internal static class CompressedFile
{
    private const string Truncated = "is cut short, so its checksum could not be checked; reading what is there",
        TrailingBytes = "has other bytes after its compressed data, which are left out";

    public static Stream Gzip(FileStream file, Action<string> warn)
    {
        var input = new EofTracker(file);
        return new GzipMembers(input, new GZipStream(input, CompressionMode.Decompress), warn);
    }

    public static Stream Xz(FileStream file, Action<string> warn) => new XzStreams(file, warn);

    /// <summary>A decoder's input, which shows whether the decoder asked for more than there is.</summary>
    private sealed class EofTracker(Stream file) : ReadOnlyStream(file)
    {
        public Stream Source { get; set; } = file;

        public bool ReachedEnd { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            int read = Source.Read(buffer);
            ReachedEnd |= read == 0 && !buffer.IsEmpty;
            return read;
        }
    }

    private sealed class GzipMembers(EofTracker input, GZipStream gzip, Action<string> warn) : ReadOnlyStream(gzip)
    {
        private bool ended;

        public override int Read(Span<byte> buffer)
        {
            int read = ended ? 0 : gzip.Read(buffer);
            if (read == 0 && !ended && !buffer.IsEmpty)
            {
                ended = true;
                if (!input.ReachedEnd || !TakesAnotherMember())
                {
                    warn(input.ReachedEnd ? Truncated : TrailingBytes);
                }
            }

            return read;
        }

        /// <summary>GZipStream hides truncation, but can decode another member only after a complete one.</summary>
        private bool TakesAnotherMember()
        {
            ReadOnlySpan<byte> probe = "one more member"u8;
            using var member = new MemoryStream();
            using (var compressor = new GZipStream(member, CompressionLevel.Fastest, leaveOpen: true))
            {
                compressor.Write(probe);
            }

            member.Position = 0;
            input.Source = member;
            try
            {
                return probe.SequenceEqual(gzip.ReadUpTo(probe.Length));
            }
            catch (InvalidDataException)
            {
                return false;
            }
        }
    }

    private sealed class XzStreams(FileStream file, Action<string> warn) : ReadOnlyStream(file)
    {
        /// <summary>A read that hits a truncation returns nothing, so reads are small and of a fixed size.</summary>
        private readonly byte[] block = new byte[512];
        private ReadOnlyMemory<byte> unread;
        private XZStream? stream = new(new ThrowAtEnd(file));

        public override int Read(Span<byte> buffer)
        {
            while (unread.IsEmpty && stream is not null)
            {
                try
                {
                    unread = block.AsMemory(0, stream.Read(block, 0, block.Length));
                    stream = unread.IsEmpty ? NextStream() : stream;
                }
                catch (Exception) when (file.Position == file.Length && !EndsWithFooter())
                {
                    stream = null;
                    warn(Truncated);
                }
            }

            return unread.MoveTo(buffer);
        }

        /// <summary>Zeros may lie between streams, and after the last.</summary>
        private XZStream? NextStream()
        {
            int first;
            do
            {
                first = file.ReadByte();
            } while (first == 0);

            if (first == 0xFD)
            {
                file.Position--;
                return new XZStream(new ThrowAtEnd(file));
            }

            if (first > 0)
            {
                warn(TrailingBytes);
            }

            return null;
        }

        private bool EndsWithFooter()
        {
            file.Position = file.Length - 2;
            return (file.ReadByte(), file.ReadByte()) is ('Y', 'Z');
        }
    }

    /// <summary>Past the end of its input, the xz decoder would go on with bytes that are not there.</summary>
    private sealed class ThrowAtEnd(FileStream file) : ReadOnlyStream(Null)
    {
        public override long Position => file.Position;

        public override int ReadByte() =>
            file.ReadByte() is >= 0 and int next ? next : throw new EndOfStreamException();

        public override int Read(Span<byte> buffer) => file.ReadAtLeast(buffer, Math.Min(1, buffer.Length));
    }
}
