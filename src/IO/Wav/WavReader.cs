using System.Buffers.Binary;
using System.Text;

namespace GhcLink.IO;

/// <summary>
/// The sample bytes of a RIFF, RIFX or RF64 file, across all its data chunks. NAudio's reader needs to seek, sees only
/// the last data chunk and takes a streamed file for an empty one, so the chunks are walked here.
/// </summary>
internal sealed class WavReader : ReadOnlyStream
{
    private const int MaxHeaderChunk = 4096;
    private const long Unknown = long.MaxValue;

    private readonly Stream source;
    private readonly string name;
    private readonly Action<string> warn;
    private readonly bool bigEndian;
    private readonly long declaredEnd;
    private WavFormat? format;
    private long? rf64DataSize;
    private long position;
    private long dataLeft;
    private bool padded;
    private bool ended;

    public WavReader(Stream source, string name, Action<string> warn)
        : base(source)
    {
        (this.source, this.name, this.warn) = (source, name, warn);
        Span<byte> header = stackalloc byte[12];
        BadInput.ThrowIf(Fill(header) < header.Length || !IsWav(header), name, "is not a WAV file");
        bigEndian = header.StartsWith("RIFX"u8);
        declaredEnd = WavFormat.Number(header[4..8], bigEndian) + 8;
        BadInput.ThrowIf(!FindData(out _), name, "ends before its samples begin: it has no data chunk");
    }

    public WavFormat Format => format!;

    /// <summary>Looks at the start of a file, and leaves it there.</summary>
    public static bool StartsAsWav(Stream file)
    {
        Span<byte> header = stackalloc byte[12];
        bool isWav =
            file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false) == header.Length && IsWav(header);
        file.Position = 0;
        return isWav;
    }

    public override int Read(Span<byte> buffer)
    {
        while (dataLeft == 0 && !ended)
        {
            position += source.Skip(padded ? 1 : 0);
            ended = !FindData(out long stray);
            if (stray > 0)
            {
                warn(
                    $"{name}: {stray} bytes after its last chunk were not read; its header may understate the samples"
                );
            }
        }

        int read = ended ? 0 : source.Read(buffer[..(int)Math.Min(buffer.Length, dataLeft)]);
        if (read == 0 && !ended && !buffer.IsEmpty)
        {
            ended = true;
            if (dataLeft != Unknown)
            {
                warn(
                    $"{name}: is truncated, {dataLeft} bytes short of what its header promises; reading what is there"
                );
            }
        }

        position += read;
        dataLeft -= dataLeft == Unknown ? 0 : read;
        return read;
    }

    private static bool IsWav(ReadOnlySpan<byte> header) =>
        Encoding.ASCII.GetString(header[..4]) is "RIFF" or "RIFX" or "RF64" or "BW64"
        && header[8..].SequenceEqual("WAVE"u8);

    /// <summary>
    /// Walks to the next data chunk. The RIFF size is not trusted to end the walk, since live writers leave it wrong.
    /// </summary>
    private bool FindData(out long strayBytes)
    {
        Span<byte> header = stackalloc byte[8];
        while (
            (strayBytes = Fill(header)) == header.Length && !header[..4].ContainsAnyExceptInRange((byte)' ', (byte)'~')
        )
        {
            long size = WavFormat.Number(header[4..], bigEndian);
            switch (Encoding.ASCII.GetString(header[..4]))
            {
                case "data":
                    BadInput.ThrowIf(format is null, name, "has samples before any format chunk");
                    (dataLeft, strayBytes) = (DataSize(size), 0);
                    padded = dataLeft % 2 != 0;
                    return true;
                case "fmt ":
                    var found = WavFormat.Parse(HeaderChunk(size), bigEndian, name);
                    BadInput.ThrowIf(
                        format is not null
                            && (format.Type, format.Channels, format.SampleRate)
                                != (found.Type, found.Channels, found.SampleRate),
                        name,
                        "has two format chunks that disagree"
                    );
                    format = found;
                    break;
                case "ds64":
                    rf64DataSize = HeaderChunk(size) is { Length: >= 16 } sizes
                        ? BinaryPrimitives.ReadInt64LittleEndian(sizes.AsSpan(8))
                        : null;
                    break;
                default:
                    long skipped = source.Skip(size + size % 2);
                    position += skipped;
                    if (skipped < size)
                    {
                        strayBytes = header.Length + skipped;
                        return false;
                    }

                    break;
            }
        }

        strayBytes += source.Skip(long.MaxValue);
        return false;
    }

    /// <summary>
    /// Writers that stream, or were interrupted, leave 0, all ones, or about 2^31 where the size belongs.
    /// </summary>
    private long DataSize(long size) =>
        size switch
        {
            uint.MaxValue => rf64DataSize > 0 ? rf64DataSize.Value : Unknown,
            0 => declaredEnd > position && declaredEnd < int.MaxValue - 0x2000 ? 0 : Unknown,
            >= int.MaxValue - 0x2000
            and <= int.MaxValue + 1L
                when !source.CanSeek || source.Length != declaredEnd || position + size > declaredEnd => Unknown,
            _ => size,
        };

    private byte[] HeaderChunk(long size)
    {
        BadInput.ThrowIf(
            size > MaxHeaderChunk,
            name,
            $"has a header chunk of {size} bytes, and the limit is {MaxHeaderChunk}"
        );
        var chunk = new byte[size + size % 2];
        BadInput.ThrowIf(Fill(chunk) < size, name, "ends inside its header");
        return chunk;
    }

    private int Fill(Span<byte> buffer)
    {
        int read = source.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        position += read;
        return read;
    }
}
