using System.Buffers.Binary;
using System.Numerics;

namespace GhcLink.IO;

internal enum ContainerKind
{
    Wav,
    Tar,
    Gzip,
    Xz,
    Zip,

    /// <summary>Known well enough to be refused by name.</summary>
    Foreign,
}

/// <summary>
/// A kind of file that has a header or is compressed, and so must never be read or written as bare samples.
/// </summary>
/// <param name="Kind">How it is read.</param>
/// <param name="Name">For messages.</param>
/// <param name="Advice">How to get at its samples, where it cannot be read.</param>
internal sealed record Container(ContainerKind Kind, string Name, string Advice)
{
    /// <summary>The bytes at a file's start that are needed to identify it.</summary>
    public const int HeadLength = 512;

    private const string Unpack = "unpack it first",
        ToWav = "convert it to WAV first",
        Export = "export its samples as SigMF, WAV or raw I/Q first",
        NameIt = "name the file itself, since an archive cannot be read from a pipe";

    public static readonly Container Wav = new(ContainerKind.Wav, "a WAV file", "give the format as wav");

    /// <summary>Whether it is compressed, so that skipping a header does not reach its samples.</summary>
    public bool IsCompressed => Kind is ContainerKind.Gzip or ContainerKind.Xz || Advice == Unpack;

    /// <summary>Each pattern has at least 27 fixed bits, so bare samples hardly ever pass for one.</summary>
    public static Container? Of(ReadOnlySpan<byte> head) =>
        head switch
        {
            _ when WavReader.IsWav(head) => Wav,
            [0x1F, 0x8B, 8, < 0x20, ..] => new(ContainerKind.Gzip, "a gzip file", NameIt),
            [0xFD, 0x37, 0x7A, 0x58, 0x5A, 0, ..] => new(ContainerKind.Xz, "an xz file", NameIt),
            [0x50, 0x4B, 3, 4, ..] or [0x50, 0x4B, 5, 6, ..] => new(ContainerKind.Zip, "a zip file", NameIt),
            _ when TarIndex.IsHeader(head) => new(ContainerKind.Tar, "a tar archive", NameIt),
            [0x42, 0x5A, 0x68, _, 0x31, 0x41, 0x59, ..] => Foreign("a bzip2 file", Unpack),
            [0x28, 0xB5, 0x2F, 0xFD, ..] => Foreign("a Zstandard file", Unpack),
            [0x04, 0x22, 0x4D, 0x18, ..] => Foreign("an LZ4 file", Unpack),
            [0x37, 0x7A, 0xBC, 0xAF, 0x27, 0x1C, ..] => Foreign("a 7-Zip archive", Unpack),
            _ when IsLzma(head) => Foreign("an LZMA file", Unpack),
            _ when head.StartsWith("LZIP\x01"u8) => Foreign("an lzip file", Unpack),
            [0x89, 0x4C, 0x5A, 0x4F, 0, ..] => Foreign("an lzop file", Unpack),
            _ when NpyHeader.IsOne(head) => Foreign("a NumPy array", "write it with tofile()"),
            [0x89, ..] when head[1..].StartsWith("HDF\r\n"u8) => Foreign("an HDF5 file", Export),
            [0xD4, 0xC3, 0xB2, 0xA1, ..] or [0x0A, 0x0D, 0x0D, 0x0A, ..] => Foreign("a packet capture", Export),
            _ when head.StartsWith("Rar!\x1A"u8) => Foreign("a RAR archive", Unpack),
            _ when head.StartsWith("MATLAB "u8) => Foreign("a MATLAB file", Export),
            _ when head.StartsWith("BLUEEEEI"u8) || head.StartsWith("BLUEIEEE"u8) => Foreign(
                "a MIDAS BLUE file",
                Export
            ),
            _ when head.StartsWith("RSASIQHT"u8) => Foreign("a Tektronix SIQ file", Export),
            _ when head.StartsWith("ZIQ_"u8) => Foreign("a SatDump ZIQ file", Export),
            _ when IsOtherAudio(head) => Foreign("an audio file that is not WAV", ToWav),
            [7 or 9, ..] when Has(head, "rx_rate"u8) && Has(head, "strt"u8) => Foreign(
                "a GNU Radio metadata file",
                Export
            ),
            _ when head.TrimStart("\uFEFF \t\r\n"u8) is [(byte)'{', ..] && Has(head, "\"core:"u8) => Foreign(
                "SigMF metadata",
                "give it a name that ends in .sigmf-meta or .sigmf-collection, beside its data"
            ),
            _ => null,
        };

    /// <summary>Whether the extension is a container's. SDRangel's .sdriq has no magic number.</summary>
    public static bool IsNamedAsOne(string path) =>
        (
            ".gz .tgz .xz .lzma .lz .bz2 .zst .zip .7z .tar .npy .npz .mat .h5 .sdriq .flac .ogg .mp3 .w64 .aiff .sox "
            + ".voc .nist .sph .sigmf .sigmf-collection"
        )
            .Split(' ')
            .Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase);

    /// <summary>A pipe cannot be looked at without waiting for it, so its start is checked as it passes.</summary>
    public static Stream RefuseInPipe(Stream pipe, string name) => new HeaderCheckingStream(pipe, name);

    public InvalidInputException Refusal(string place) => new(place, $"is {Name}, not bare samples; {Advice}");

    private static Container Foreign(string name, string advice) => new(ContainerKind.Foreign, name, advice);

    private static bool Has(ReadOnlySpan<byte> head, ReadOnlySpan<byte> text) => head.IndexOf(text) >= 0;

    /// <summary>LZMA has no magic number, so this checks its usual settings, dictionary size and length.</summary>
    private static bool IsLzma(ReadOnlySpan<byte> head) =>
        head is [0x5D, 0, _, _, _, _, _, _, _, _, _, _, _, 0, ..]
        && BinaryPrimitives.ReadUInt32LittleEndian(head[1..]) is >= 4096 and uint dictionary
        && dictionary >> BitOperations.TrailingZeroCount(dictionary) is 1 or 3
        && BinaryPrimitives.ReadInt64LittleEndian(head[5..]) is -1 or (> 0 and < 1L << 38);

    /// <summary>
    /// FLAC, Ogg, CAF, Sun AU, Wave64, SoX, NIST, VOC, WavPack, AVR, IRCAM, MP4, Matroska, AIFF, 8SVX, or anything
    /// under an ID3 tag.
    /// </summary>
    private static bool IsOtherAudio(ReadOnlySpan<byte> head) =>
        head.StartsWith("fLaC"u8)
        || head.StartsWith("OggS\0"u8)
        || head.StartsWith("caff\0"u8)
        || head.StartsWith(".snd\0"u8)
        || head.StartsWith("riff."u8)
        || head.StartsWith(".SoX"u8)
        || head.StartsWith("XoS."u8)
        || head.StartsWith("NIST_1A"u8)
        || head.StartsWith("Creative Voice File"u8)
        || head.StartsWith("wvpk"u8)
        || head.StartsWith("2BIT"u8)
        || head is [0x64, 0xA3, >= 1 and <= 4, 0, ..] or [0, 0, 0, _, 0x66, 0x74, 0x79, 0x70, ..]
        || head is [0x1A, 0x45, 0xDF, 0xA3, ..]
        || (
            head.StartsWith("FORM"u8)
            && head.Length > 8
            && (head[8..].StartsWith("AIF"u8) || head[8..].StartsWith("8SVX"u8))
        )
        || head is [0x49, 0x44, 0x33, 2 or 3 or 4, 0, ..];

    private sealed class HeaderCheckingStream(Stream pipe, string name) : ReadOnlyStream(pipe)
    {
        private byte[] head = [];

        public override int Read(Span<byte> buffer)
        {
            int read = pipe.Read(buffer);
            if (head.Length < HeadLength)
            {
                head = [.. head, .. buffer[..Math.Min(read, HeadLength - head.Length)]];
                return Of(head) is Container container ? throw container.Refusal(name) : read;
            }

            return read;
        }
    }
}
