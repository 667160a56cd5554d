namespace GhcLink.IO;

/// <summary>
/// Finds gaps in one sender's stream from the offsets in GNU Radio's tag headers. These count items, and an item may be
/// a sample, a vector of samples, or one integer of a sample, so its size is learnt from the offsets too.
/// </summary>
internal sealed class StreamOffsets(int sampleBytes, SocketReport report)
{
    private const string Gap = "GNU Radio's stream offsets show that samples are missing";

    /// <summary>Weeks of samples at any real rate: a longer step is a different stream, not a gap.</summary>
    private const ulong LongestStep = 1UL << 48;

    private ulong lastOffset;
    private int lastBytes;
    private int itemBytes;

    /// <summary>Takes note of a message that starts at <paramref name="offset"/> and has so many bytes.</summary>
    public void Advance(ulong offset, int bytes)
    {
        if (lastBytes > 0)
        {
            Check(unchecked(offset - lastOffset));
        }

        lastOffset = offset;
        lastBytes = bytes;
    }

    private void Check(ulong items)
    {
        // The size that an item has if nothing is missing; 0 if none fits.
        int fitting = items > 0 && (ulong)lastBytes % items == 0 ? lastBytes / (int)items : 0;
        if (itemBytes == 0)
        {
            // GNU Radio has no complex integers, so it may well count I and Q apart.
            bool isHalf = sampleBytes < SampleFinder.ComplexFloatBytes && 2 * fitting == sampleBytes;
            itemBytes = isHalf || fitting > sampleBytes ? fitting : sampleBytes;
        }

        Int128 missingBytes = (Int128)items * itemBytes - lastBytes;
        if (fitting > itemBytes)
        {
            // Items are larger than they seemed, so every earlier step hid a gap.
            itemBytes = fitting;
            report.MaybeLost(Gap);
        }
        else if (missingBytes < 0 || missingBytes / sampleBytes > LongestStep)
        {
            report.MaybeLost("GNU Radio's stream offset started anew, so samples may be missing or repeated");
        }
        else
        {
            report.Lost((long)(missingBytes / sampleBytes), Gap);
        }
    }
}
