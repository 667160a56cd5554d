using System.Buffers.Binary;
using System.Net.Sockets;
using System.Text;

namespace GhcLink.IO;

/// <summary>What a peer said of itself. It need not give its socket type.</summary>
internal sealed record ZmtpPeer(string? SocketType, bool SpeaksVersion31);

/// <summary>
/// The greeting and NULL handshake of ZMTP 3.1 (RFC 37), which also suit 3.0 (RFC 23). libzmq hangs up as soon as it
/// sees a mismatch, without saying what it is itself. So each step here is held back until the peer has shown its own,
/// or seems to be waiting too.
/// </summary>
internal sealed class ZmtpHandshake(Socket socket, ZeroMQAddress address)
{
    // The greeting: 0xFF, 8 bytes of padding, 0x7F, major and minor version, a mechanism, and zeros.
    private const int SignatureEnd = 9;
    private const int MajorVersion = 10;
    private const int MinorVersion = 11;
    private const int Mechanism = 12;
    private const int MechanismLength = 20;
    private const int GreetingLength = 64;

    private const int MaxReadyBytes = 64 << 10;
    private const int TimeoutMilliseconds = 5000;

    /// <summary>A connecting socket waits less, since it can try again and two of these must not both wait.</summary>
    private readonly TimeSpan holdTime = TimeSpan.FromMilliseconds(address.Binds ? 1000 : 100);
    private byte[] pending = [];
    private bool hasReceived;

    private string Wanted => $"{address.SpellAs(address.Kind)} needs a {address.Kind.Peers[0]} socket";

    /// <summary>Null if the peer hung up without a word, as a port check does.</summary>
    /// <exception cref="ZmtpException">The peer does not suit this socket.</exception>
    public ZmtpPeer? Run()
    {
        try
        {
            socket.ReceiveTimeout = TimeoutMilliseconds;
            bool speaks31 = ExchangeGreetings();
            string? type = ExchangeTypes();
            socket.ReceiveTimeout = 0;
            return type is null || address.Kind.Peers.Contains(type)
                ? new ZmtpPeer(type, speaks31)
                : throw Mismatch(type);
        }
        catch (SocketException error) when (error.SocketErrorCode == SocketError.TimedOut)
        {
            throw new ZmtpException("mute", $"the peer does not answer as ZeroMQ does; {Wanted}");
        }
        catch (Exception error) when (error is SocketException or EndOfStreamException)
        {
            return hasReceived
                ? throw new ZmtpException("hang-up", $"the peer hung up during the handshake; {Wanted}")
                : null;
        }
    }

    /// <summary>Each property is a name after one byte of length, then a value after four.</summary>
    private static string? SocketTypeIn(ReadOnlySpan<byte> properties)
    {
        while (!properties.IsEmpty)
        {
            int start = 1 + properties[0] + sizeof(uint);
            long length =
                start <= properties.Length
                    ? BinaryPrimitives.ReadUInt32BigEndian(properties[(start - sizeof(uint))..])
                    : 0;
            if (start + length > properties.Length)
            {
                throw ZmtpException.Malformed("a READY command that is cut short");
            }

            if (Ascii.EqualsIgnoreCase(properties.Slice(1, properties[0]), "Socket-Type"u8))
            {
                return Encoding.ASCII.GetString(properties.Slice(start, (int)length));
            }

            properties = properties[(start + (int)length)..];
        }

        return null;
    }

    private bool ExchangeGreetings()
    {
        socket.Send([0xFF, .. new byte[8], 0x7F, 3]);
        pending = [1, .. "NULL"u8, .. new byte[GreetingLength - Mechanism - 4]];

        // Each piece is checked as it comes, since another protocol may never send the next.
        Span<byte> greeting = stackalloc byte[GreetingLength];
        ReadExactly(greeting[..1]);
        if (greeting[0] == 0xFF)
        {
            ReadExactly(greeting[1..MajorVersion]);
        }

        if ((greeting[SignatureEnd] & 1) == 0)
        {
            throw new ZmtpException("foreign", $"the peer is not ZeroMQ, or speaks ZMTP 1.0; {Wanted} of ZeroMQ 4");
        }

        ReadExactly(greeting[MajorVersion..MinorVersion]);
        if (greeting[MajorVersion] < 3)
        {
            throw new ZmtpException("old", $"the peer speaks the old ZMTP 2.0; {Wanted} of ZeroMQ 4");
        }

        ReadExactly(greeting[MinorVersion..]);
        SendPending();
        ReadOnlySpan<byte> mechanism = greeting.Slice(Mechanism, MechanismLength).TrimEnd((byte)0);
        return mechanism.SequenceEqual("NULL"u8)
            ? greeting[MajorVersion] > 3 || greeting[MinorVersion] > 0
            : throw new ZmtpException(
                "security",
                $"the peer asks for {ZeroMQAddress.Spell(mechanism)} security; {Wanted} without any"
            );
    }

    private string? ExchangeTypes()
    {
        byte[] type = Encoding.ASCII.GetBytes(address.Kind.Name);
        pending = ZmtpFrame.Command("READY"u8, [11, .. "Socket-Type"u8, 0, 0, 0, (byte)type.Length, .. type]);
        Span<byte> flags = stackalloc byte[1];
        ReadExactly(flags);
        var frame = ZmtpFrame.Read(flags[0], ReadExactly);
        var command = new ZmtpMessage(MaxReadyBytes);
        command.ReadPart(frame.Length, ReadExactly);
        if (ZmtpFrame.IsNamed(command[0].Span, "ERROR"u8, out ReadOnlySpan<byte> data))
        {
            throw ZmtpException.Refusal(data);
        }

        // Even a peer of the wrong type is answered, so that it can name the mismatch too.
        SendPending();
        return frame.IsCommand && ZmtpFrame.IsNamed(command[0].Span, "READY"u8, out data)
            ? SocketTypeIn(data)
            : throw ZmtpException.Malformed("a handshake without READY");
    }

    private ZmtpException Mismatch(string type)
    {
        SocketKind? partner = SocketKind.All.FirstOrDefault(kind => kind.Peers.Contains(type));
        if (partner is null)
        {
            return new ZmtpException("type", $"the peer is a {Wording.Quote(type)} socket; {Wanted}");
        }

        // An input cannot become an output, so then only the other end can change.
        string here = partner.Sends == address.Kind.Sends ? $"{address.SpellAs(partner)}, or " : "";
        return new ZmtpException(
            type,
            $"the peer is a {type} socket, which {address.Kind.Name} cannot talk to; "
                + $"use {here}a {address.Kind.Peers[0]} socket at the other end"
        );
    }

    private void SendPending()
    {
        if (pending.Length > 0)
        {
            socket.Send(pending);
            pending = [];
        }
    }

    private void ReadExactly(Span<byte> destination)
    {
        while (!destination.IsEmpty)
        {
            if (pending.Length > 0 && !socket.Poll(holdTime, SelectMode.SelectRead))
            {
                SendPending();
            }

            int count = socket.Receive(destination);
            destination = count > 0 ? destination[count..] : throw new EndOfStreamException();
            hasReceived = true;
        }
    }
}
