using System.Buffers.Binary;
using NAudio.Wave;

namespace GhcLink.IO;

/// <summary>The format chunk of a WAV file of integer or float samples.</summary>
internal sealed record WavFormat(NumberType Type, int Channels, int SampleRate)
{
    public const int MaxChannels = 64;

    private const int Pcm = 1,
        IeeeFloat = 3,
        Extensible = 0xFFFE;

    public int BlockSize => Channels * Type.Bytes;

    /// <summary>An extensible chunk as it came, which keeps its speaker positions.</summary>
    private byte[]? OriginalChunk { get; init; }

    public static WavFormat Parse(ReadOnlySpan<byte> chunk, bool bigEndian, string name)
    {
        BadInput.ThrowIf(chunk.Length < 16, name, $"its format chunk has {chunk.Length} bytes, and needs 16");
        long tag = Number(chunk[..2], bigEndian),
            channels = Number(chunk[2..4], bigEndian),
            rate = Number(chunk[4..8], bigEndian);
        long byteRate = Number(chunk[8..12], bigEndian),
            block = Number(chunk[12..14], bigEndian),
            bits = Number(chunk[14..16], bigEndian);
        bool extensible = tag == Extensible && chunk.Length >= 40;
        tag = extensible ? Number(chunk[24..28], bigEndian) : tag;
        int bytes = (int)(bits + 7) / 8;

        BadInput.ThrowIf(
            tag is not (Pcm or IeeeFloat),
            name,
            $"is compressed (format tag 0x{tag:X}); convert it to PCM or float"
        );
        BadInput.ThrowIf(
            channels is 0 or > MaxChannels,
            name,
            $"has {channels} channels; 1 to {MaxChannels} are supported"
        );
        BadInput.ThrowIf(
            tag == Pcm ? bytes is < 1 or > 4 : bits is not (32 or 64),
            name,
            $"has {bits}-bit samples; integers of up to 32 bits and floats of 32 or 64 are supported"
        );
        BadInput.ThrowIf(
            block != channels * bytes,
            name,
            $"its header contradicts itself: {channels} channels of {bits} bits take {channels * bytes} bytes, and its block size is {block}"
        );
        BadInput.ThrowIf(
            rate == 0 || rate * block > int.MaxValue,
            name,
            $"has a sample rate of {rate}, which is out of range"
        );
        BadInput.ThrowIf(
            byteRate != rate * block,
            name,
            $"its header contradicts itself: {rate} samples of {block} bytes are not the {byteRate} bytes per second that it gives"
        );
        NumberType type = Stored(tag == IeeeFloat, bytes) with { BigEndian = bigEndian && bytes > 1 };
        return new WavFormat(type, (int)channels, (int)rate)
        {
            OriginalChunk = extensible && !bigEndian ? chunk[..40].ToArray() : null,
        };
    }

    /// <summary>The format in which to write: two channels for each stream, or one if it is real.</summary>
    public static WavFormat ForIq(NumberType type, IqLayout layout, string option)
    {
        NumberType stored = Nearest(type);
        BadInput.ThrowIf(
            !stored.Stores(type),
            option,
            $"WAV cannot hold {type.Datatype}; use cf32, cf64, cs16, cs32, cu8, or one of those with r for c"
        );
        double rate = Math.Round(
            layout.SampleRate
                ?? throw new InvalidInputException(
                    option,
                    $"a WAV file needs a sample rate; give {layout.Names.SampleRate}"
                )
        );
        BadInput.ThrowIf(
            rate < 1 || rate * layout.Streams * type.SampleBytes > int.MaxValue,
            option,
            "a WAV header cannot hold this sample rate; write SigMF"
        );
        return new WavFormat(stored, type.NumbersPerSample * layout.Streams, (int)rate);
    }

    /// <summary>The type of this size that WAV can hold.</summary>
    public static NumberType Nearest(NumberType type) =>
        Stored(type.Kind == NumberKind.Float, type.Bytes) with { IsReal = type.IsReal };

    public static long Number(ReadOnlySpan<byte> bytes, bool bigEndian) =>
        (bytes.Length, bigEndian) switch
        {
            (2, false) => BinaryPrimitives.ReadUInt16LittleEndian(bytes),
            (2, true) => BinaryPrimitives.ReadUInt16BigEndian(bytes),
            (_, false) => BinaryPrimitives.ReadUInt32LittleEndian(bytes),
            (_, true) => BinaryPrimitives.ReadUInt32BigEndian(bytes),
        };

    /// <summary>Whether the samples are stored alike and have the same rate, whatever else the chunks say.</summary>
    public bool Matches(WavFormat other) =>
        (Type, Channels, SampleRate) == (other.Type, other.Channels, other.SampleRate);

    public WaveFormat ToNAudio() =>
        WaveFormat.CreateCustomFormat(
            Type.Kind == NumberKind.Float ? WaveFormatEncoding.IeeeFloat : WaveFormatEncoding.Pcm,
            SampleRate,
            Channels,
            SampleRate * BlockSize,
            BlockSize,
            8 * Type.Bytes
        );

    /// <summary>The chunk's body, little-endian. SDR programs need the plain form of 16 bytes.</summary>
    public byte[] Serialize() =>
        OriginalChunk
        ??
        [
            .. BitConverter.GetBytes((ushort)(Type.Kind == NumberKind.Float ? IeeeFloat : Pcm)),
            .. BitConverter.GetBytes((ushort)Channels),
            .. BitConverter.GetBytes(SampleRate),
            .. BitConverter.GetBytes(SampleRate * BlockSize),
            .. BitConverter.GetBytes((ushort)BlockSize),
            .. BitConverter.GetBytes((ushort)(8 * Type.Bytes)),
        ];

    private static NumberType Stored(bool isFloat, int bytes) =>
        isFloat ? new(NumberKind.Float, bytes)
        : bytes == 1 ? new(NumberKind.Unsigned, 1) { Zero = 128 }
        : new(NumberKind.Signed, bytes);
}
