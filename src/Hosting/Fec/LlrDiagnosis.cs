using System.Buffers.Binary;
using System.Runtime.InteropServices;
using GhcLink.Coding;

namespace GhcLink.Hosting;

/// <summary>
/// Finds out why blocks fail, by decoding the start of the inputs in the ways that other tools write them. Only a block
/// that passes its CRC counts as proof.
/// </summary>
internal sealed class LlrDiagnosis(TransportFormat given, int[] redundancyVersions, int iterations)
{
    /// <summary>Enough for two blocks of 64-bit floats.</summary>
    private const int BlocksKept = 4;

    private const int SizesTried = 16;

    private static readonly Numbers Floats = new("32-bit floats", 32, (bytes, _) => BitConverter.ToSingle(bytes));

    /// <summary>Numbers of one size often decode as each other, so they share a name.</summary>
    private static readonly Numbers[] OtherNumbers =
    [
        new("64-bit floats", 64, (bytes, _) => (float)BitConverter.ToDouble(bytes)),
        new("big-endian floats", 32, (bytes, _) => BinaryPrimitives.ReadSingleBigEndian(bytes)),
        new("32-bit integers", 32, (bytes, _) => BitConverter.ToInt32(bytes)),
        new("16-bit floats or integers", 16, (bytes, _) => (float)BitConverter.ToHalf(bytes)),
        new("16-bit floats or integers", 16, (bytes, _) => BitConverter.ToInt16(bytes)),
        new("bytes", 8, (bytes, _) => (sbyte)bytes[0]),
        new("bytes", 8, (bytes, _) => bytes[0] - 127.5f),
        new("bytes of 0 and 1, one for each bit", 8, (bytes, _) => bytes[0] - 0.5f),
        new("packed bits, as encode writes them, and not LLRs", 1, (bytes, bit) => (bytes[0] >> 7 - bit & 1) - 0.5f),
    ];

    private readonly List<byte>[] starts = [.. redundancyVersions.Select(_ => new List<byte>())];

    public void Keep(int input, ReadOnlySpan<byte> block)
    {
        if (starts[input].Count < Math.Min(BlocksKept * (long)block.Length, Array.MaxLength - block.Length))
        {
            starts[input].AddRange(block);
        }
    }

    /// <summary>The likely cause, or null if no other reading decodes.</summary>
    /// <param name="values">How many LLRs the first input held.</param>
    public string? Find(long values)
    {
        const string Sign = "the opposite sign, positive for 1";
        var asGiven = new Reading(Floats, 1, given, redundancyVersions);
        IEnumerable<(Reading Reading, string Cause)> others =
        [
            (asGiven with { Sign = -1 }, $"the LLRs have {Sign}; negate them"),
            .. from numbers in OtherNumbers
            from sign in (int[])[1, -1]
            select (
                asGiven with { Numbers = numbers, Sign = sign },
                $"the input is {numbers.Name}; write 32-bit floats, positive for 0"
            ),
            .. from other in OtherOptions(asGiven, values)
            from sign in (int[])[1, -1]
            select (
                other.Reading with { Sign = sign },
                $"the blocks were sent with {other.Option}{(sign < 0 ? $", and the LLRs have {Sign}" : "")}"
            ),
        ];
        int[] failed = [.. Enumerable.Range(0, 2).Where(block => !Decodes(asGiven, block))];
        return others.FirstOrDefault(other => failed.Any(block => Decodes(other.Reading, block))).Cause;
    }

    private IEnumerable<(Reading Reading, string Option)> OtherOptions(Reading asGiven, long values)
    {
        for (int version = 0; starts.Length == 1 && version < 4; version++)
        {
            yield return (asGiven with { RedundancyVersions = [version] }, $"--rv {version}");
        }

        // The likely sizes are those that make the input a whole number of blocks.
        IEnumerable<int> sizes = Enumerable
            .Range(given.CodedBits / BlocksKept + 1, (BlocksKept - 1) * given.CodedBits)
            .Where(size => values % size == 0)
            .OrderBy(size => Math.Abs(size - given.CodedBits))
            .Take(SizesTried);
        (double Rate, int Size, int Bits, string Option)[] formats =
        [
            .. ((int[])[2, 4, 6, 8]).Select(bits => (given.CodeRate, given.CodedBits, bits, $"--qam {1 << bits}")),
            .. sizes.Select(size => (given.CodeRate, size, given.BitsPerSymbol, $"--coded-bits {size}")),
            (
                given.BaseGraph == 1 ? 0.2 : 0.9,
                given.CodedBits,
                given.BitsPerSymbol,
                "the other base graph's --code-rate"
            ),
        ];
        foreach ((double rate, int size, int bits, string option) in formats)
        {
            if (TryFormat(rate, size, bits) is TransportFormat format)
            {
                yield return (asGiven with { Format = format }, option);
            }
        }
    }

    private TransportFormat? TryFormat(double codeRate, int codedBits, int bitsPerSymbol)
    {
        try
        {
            return new TransportFormat(given.BlockBits, codeRate, codedBits, bitsPerSymbol);
        }
        catch (ArgumentException)
        {
            return null;
        }
    }

    /// <summary>The block of zeros proves nothing, since any numbers of one sign decode to it.</summary>
    private bool Decodes(Reading reading, int block)
    {
        var buffer = new SoftBuffer();
        buffer.Reset(reading.Format);
        float[] llrs = new float[reading.Format.CodedBits];
        long bits = reading.Numbers.Bits,
            blockBytes = (llrs.Length * bits + 7) / 8;
        foreach ((List<byte> start, int version) in starts.Zip(reading.RedundancyVersions))
        {
            if ((block + 1) * blockBytes <= start.Count)
            {
                ReadOnlySpan<byte> bytes = CollectionsMarshal.AsSpan(start)[(int)(block * blockBytes)..];
                for (int i = 0; i < llrs.Length; i++)
                {
                    llrs[i] = reading.Sign * reading.Numbers.Read(bytes[(int)(i * bits / 8)..], i % 8);
                }

                buffer.Add(llrs, version);
            }
        }

        byte[] decoded = new byte[reading.Format.BlockBytes];
        return new TransportDecoder { MaxIterations = iterations }.Decode(buffer, decoded).Ok
            && decoded.AsSpan().ContainsAnyExcept((byte)0);
    }

    private sealed record Numbers(string Name, int Bits, Func<ReadOnlySpan<byte>, int, float> Read);

    private sealed record Reading(Numbers Numbers, int Sign, TransportFormat Format, int[] RedundancyVersions);
}
