using System.Buffers;
using System.Buffers.Binary;

namespace GhcLink.IO;

/// <summary>What precedes a frame's body: a byte of flags, then a length of one or eight bytes (RFC 37).</summary>
internal readonly record struct ZmtpFrame(bool IsCommand, bool HasMore, ulong Length)
{
    private const byte MoreFlag = 1;
    private const byte LongFlag = 2;
    private const byte CommandFlag = 4;

    /// <summary>Reads the length that follows <paramref name="flags"/>.</summary>
    public static ZmtpFrame Read(byte flags, Action<Span<byte>> readExactly)
    {
        if (flags > (CommandFlag | LongFlag) || flags == (CommandFlag | MoreFlag))
        {
            throw ZmtpException.Malformed($"frame flags of 0x{flags:X2}");
        }

        Span<byte> length = stackalloc byte[sizeof(ulong)];
        readExactly((flags & LongFlag) != 0 ? length : length[^1..]);
        return new((flags & CommandFlag) != 0, (flags & MoreFlag) != 0, BinaryPrimitives.ReadUInt64BigEndian(length));
    }

    /// <summary>A whole command, as it goes on the wire.</summary>
    public static byte[] Command(ReadOnlySpan<byte> name, ReadOnlySpan<byte> data)
    {
        var wire = new ArrayBufferWriter<byte>();
        new ZmtpFrame(IsCommand: true, HasMore: false, (ulong)(1 + name.Length + data.Length)).Write(wire);
        wire.Write([(byte)name.Length, .. name, .. data]);
        return wire.WrittenSpan.ToArray();
    }

    /// <summary>Whether the body of a command has this name, and if so the data after it.</summary>
    public static bool IsNamed(ReadOnlySpan<byte> command, ReadOnlySpan<byte> name, out ReadOnlySpan<byte> data)
    {
        bool matches = !command.IsEmpty && command[0] == name.Length && command[1..].StartsWith(name);
        data = matches ? command[(1 + name.Length)..] : default;
        return matches;
    }

    /// <summary>The parts of the envelope, then the pieces joined as a last part.</summary>
    public static void WriteMessage(
        IBufferWriter<byte> wire,
        ReadOnlySpan<byte[]> envelope,
        ReadOnlySpan<byte[]> pieces
    )
    {
        foreach (byte[] part in envelope)
        {
            new ZmtpFrame(IsCommand: false, HasMore: true, (ulong)part.Length).Write(wire);
            wire.Write(part);
        }

        ulong length = 0;
        foreach (byte[] piece in pieces)
        {
            length += (ulong)piece.Length;
        }

        new ZmtpFrame(IsCommand: false, HasMore: false, length).Write(wire);
        foreach (byte[] piece in pieces)
        {
            wire.Write(piece);
        }
    }

    private void Write(IBufferWriter<byte> wire)
    {
        bool isLong = Length > byte.MaxValue;
        Span<byte> length = stackalloc byte[sizeof(ulong)];
        BinaryPrimitives.WriteUInt64BigEndian(length, Length);
        wire.Write([(byte)((IsCommand ? CommandFlag : 0) | (isLong ? LongFlag : 0) | (HasMore ? MoreFlag : 0))]);
        wire.Write(isLong ? length : length[^1..]);
    }
}
