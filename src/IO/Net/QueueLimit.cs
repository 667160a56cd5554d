namespace GhcLink.IO;

/// <summary>How much may wait for the link in one direction: so many packets, or so many bytes.</summary>
internal readonly record struct QueueLimit(long Most, bool InBytes)
{
    private const long MaxPackets = 100_000,
        MaxBytes = 1_000_000_000;

    /// <summary>About the memory that even an empty packet takes while it waits.</summary>
    private const int LeastCost = 64;

    /// <summary>A hundred full Ethernet packets.</summary>
    public static QueueLimit Default => new(150_000, InBytes: true);

    /// <summary>Reads 100 as packets, and 150kB as bytes.</summary>
    public static QueueLimit Parse(string text)
    {
        bool inBytes = text.TrimEnd().EndsWith('B');
        try
        {
            long most = Quantity.Int64(inBytes ? text.TrimEnd()[..^1] : text);
            if (most >= 1 && most <= (inBytes ? MaxBytes : MaxPackets))
            {
                return new(most, inBytes);
            }
        }
        catch (FormatException)
        {
            // The message below says more than a number's would.
        }

        throw new FormatException(
            $"{Wording.Quote(text)} is not a queue's size; use 1 to {MaxPackets} packets, or 1B to 1GB, such as 64kB"
        );
    }

    /// <summary>What a packet takes of the limit, with its framing.</summary>
    public int Cost(int bytes) =>
        InBytes ? Math.Max(LeastCost, bytes + PacketFormat.HeaderBytes + PacketFormat.TrailerBytes) : 1;
}
