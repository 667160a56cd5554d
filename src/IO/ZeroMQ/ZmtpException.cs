namespace GhcLink.IO;

/// <summary>Something that a peer did which ends its connection, in words for the user.</summary>
/// <param name="cause">The same for every fault of one kind, so that each kind is reported once.</param>
/// <param name="message">What happened, and what to do.</param>
internal sealed class ZmtpException(string cause, string message) : Exception(message)
{
    public const string Oversize = "oversize";

    public string Cause => cause;

    public static ZmtpException Malformed(string what) =>
        new("malformed", $"the peer broke the ZeroMQ protocol with {what}, and was disconnected");

    /// <summary>For the data of an ERROR command: a length, then a reason.</summary>
    public static ZmtpException Refusal(ReadOnlySpan<byte> data) =>
        new("refusal", $"the peer refused the connection: {ZeroMQAddress.Spell(data.IsEmpty ? data : data[1..])}");
}
