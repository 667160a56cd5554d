namespace GhcLink.Cli;

/// <summary>As much of the Protocol Buffers wire format as a collector's answers need. Damage ends a message.</summary>
internal static class Protobuf
{
    private const ulong VarintType = 0,
        Fixed64Type = 1,
        DelimitedType = 2,
        Fixed32Type = 5;

    /// <summary>A whole number; 0 if the field is absent.</summary>
    public static ulong Number(byte[] message, ulong field) =>
        Fields(message).LastOrDefault(each => each.Field == field).Number;

    /// <summary>A string or a nested message; empty if the field is absent.</summary>
    public static byte[] Bytes(byte[] message, ulong field) => Repeated(message, field).LastOrDefault() ?? [];

    public static IEnumerable<byte[]> Repeated(byte[] message, ulong field) =>
        Fields(message).Where(each => each.Field == field).Select(each => each.Bytes);

    private static List<(ulong Field, ulong Number, byte[] Bytes)> Fields(ReadOnlySpan<byte> rest)
    {
        List<(ulong, ulong, byte[])> fields = [];
        while (Varint(ref rest) is >= 8 and ulong tag)
        {
            ulong number = (tag & 7) == VarintType ? Varint(ref rest) : 0;
            ulong length = (tag & 7) switch
            {
                VarintType => 0,
                Fixed64Type => 8,
                DelimitedType => Varint(ref rest),
                Fixed32Type => 4,
                _ => ulong.MaxValue,
            };
            if (length > (ulong)rest.Length)
            {
                break;
            }

            fields.Add((tag >> 3, number, rest[..(int)length].ToArray()));
            rest = rest[(int)length..];
        }

        return fields;
    }

    /// <summary>Seven bits to a byte, lowest first; 0 at the end.</summary>
    private static ulong Varint(ref ReadOnlySpan<byte> rest)
    {
        ulong value = 0;
        for (int shift = 0; rest is [byte next, .. var after]; shift += 7)
        {
            value |= (ulong)(next & 0x7F) << shift;
            rest = after;
            if (next < 0x80)
            {
                break;
            }
        }

        return value;
    }
}
