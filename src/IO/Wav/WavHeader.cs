using System.Text;

namespace GhcLink.IO;

/// <summary>
/// The bytes around a WAV file's samples, laid out for SDR programs. They take the format from fixed places, so its
/// chunk comes first. SDR++ plays everything from byte 44 on, so whatever else precedes the samples fills whole
/// samples. SDRangel looks for them in steps of 8 bytes.
/// </summary>
/// <param name="Format">The samples' format.</param>
/// <param name="Notes">What to say about them.</param>
/// <param name="IsFinal">Whether it is written just once, to a pipe, and so must hold the text too.</param>
/// <param name="MayGrowLarge">Whether to keep room for RF64's sizes.</param>
internal sealed record WavHeader(WavFormat Format, RecordingNotes Notes, bool IsFinal, bool MayGrowLarge)
{
    private const int PlainLength = 44,
        SizesChunk = 36,
        EmptyChunk = 8;

    /// <summary>What follows the samples, once their padding byte is written.</summary>
    public byte[] Trailer => IsFinal ? [] : Chunk("LIST", WavNotes.Info(Notes));

    /// <summary>Nothing at all for an empty body.</summary>
    public static byte[] Chunk(string id, byte[] body) =>
        body.Length == 0
            ? []
            :
            [
                .. Encoding.ASCII.GetBytes(id),
                .. BitConverter.GetBytes(body.Length),
                .. body,
                .. new byte[body.Length % 2],
            ];

    /// <summary>The header for so many bytes of samples. Its length does not depend on them.</summary>
    public byte[] For(long dataSize, bool complete)
    {
        long samples = dataSize / Format.BlockSize;
        byte[] chunks =
        [
            .. Chunk("fmt ", Format.Serialize()),
            .. Chunk("auxi", WavAuxi.Body(Notes, Format.SampleRate, complete ? samples : 0)),
            .. IsFinal ? Chunk("LIST", WavNotes.Info(Notes)) : [],
        ];
        int room = Room(12 + chunks.Length + 8 - PlainLength);
        long riffSize = 4 + chunks.Length + room + 8 + dataSize + dataSize % 2 + (complete ? Trailer.Length : 0);
        bool large = riffSize >= uint.MaxValue,
            rf64 = large && MayGrowLarge;

        byte[] Size(long size) => BitConverter.GetBytes(large ? uint.MaxValue : (uint)size);
        byte[] sizes = rf64
            ? Chunk("ds64", [.. ((long[])[riffSize, dataSize, samples]).SelectMany(BitConverter.GetBytes), 0, 0, 0, 0])
            : [];
        room -= sizes.Length;
        int padding = room - EmptyChunk;
        byte[] start = [.. rf64 ? "RF64"u8 : "RIFF"u8, .. Size(riffSize), .. "WAVE"u8],
            junk = room > 0 ? [.. "JUNK"u8, .. BitConverter.GetBytes(padding), .. new byte[padding]] : [];
        return [.. start, .. sizes, .. chunks, .. junk, .. "data"u8, .. Size(dataSize)];
    }

    /// <summary>The length of the JUNK chunk, given how much else stands between the format and the samples.</summary>
    private int Room(int others)
    {
        int block = Format.Channels == 2 ? Format.BlockSize : 2;
        if (!MayGrowLarge && others % block == 0)
        {
            return 0;
        }

        int room = MayGrowLarge ? SizesChunk + EmptyChunk : EmptyChunk;
        while ((others + room) % block != 0 || (block == 4 && others % 4 == 0 && room % 8 != 0))
        {
            room += 2;
        }

        return room;
    }
}
