using System.Text;

namespace GhcLink.Tests;

/// <summary>Builds WAV files byte by byte, right or wrong.</summary>
internal static class Wavs
{
    public static byte[] Chunk(string id, byte[] body, uint? size = null) =>
        [
            .. Encoding.ASCII.GetBytes(id),
            .. BitConverter.GetBytes(size ?? (uint)body.Length),
            .. body,
            .. new byte[size is null ? body.Length % 2 : 0],
        ];

    public static byte[] Format(
        int bits,
        int channels = 2,
        bool isFloat = false,
        bool extensible = false,
        int? block = null
    )
    {
        static byte[] Short(int value) => BitConverter.GetBytes((ushort)value);
        int tag = isFloat ? 3 : 1,
            size = block ?? channels * bits / 8;
        byte[] extension = extensible
            ?
            [
                22,
                0,
                .. Short(bits),
                3,
                0,
                0,
                0,
                .. Short(tag),
                .. Convert.FromHexString("000000001000800000AA00389B71"),
            ]
            : [];
        return Chunk(
            "fmt ",
            [
                .. Short(extensible ? 0xFFFE : tag),
                .. Short(channels),
                .. BitConverter.GetBytes(8000),
                .. BitConverter.GetBytes(8000 * size),
                .. Short(size),
                .. Short(bits),
                .. extension,
            ]
        );
    }

    public static byte[] Riff(params byte[][] chunks) =>
        Chunk("RIFF", [.. "WAVE"u8, .. chunks.SelectMany(chunk => chunk)]);
}
