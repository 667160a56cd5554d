using GhcLink.Coding;

namespace GhcLink.Tests.Coding;

/// <summary>Payloads and their LLRs.</summary>
internal static class Blocks
{
    public static int Bit(this byte[] bytes, int index) => (bytes[index / 8] >> (7 - index % 8)) & 1;

    public static byte[] Pack(int bits, Func<int, int> bit)
    {
        var bytes = new byte[(bits + 7) / 8];
        for (int index = 0; index < bits; index++)
        {
            bytes[index / 8] |= (byte)(bit(index) << (7 - index % 8));
        }

        return bytes;
    }

    public static byte[] Payload(this Random random, int bits) => Pack(bits, _ => random.Next(2));

    public static TransportFormat Standard(int symbols, Mcs mcs) =>
        new(
            TransportFormat.StandardBlockBits(symbols, mcs.CodeRate, mcs.BitsPerSymbol),
            mcs.CodeRate,
            symbols * mcs.BitsPerSymbol,
            mcs.BitsPerSymbol
        );

    public static byte[] Encode(in TransportFormat format, byte[] block, int redundancyVersion = 0)
    {
        var coded = new byte[format.CodedBytes];
        new TransportEncoder().Encode(format, block, redundancyVersion, coded);
        return coded;
    }

    public static float[] Clean(byte[] coded, int bits, float size = 10) =>
        [.. Enumerable.Range(0, bits).Select(index => coded.Bit(index) == 0 ? size : -size)];

    /// <summary>The exact LLRs of QPSK at an Es/N0.</summary>
    public static float[] Noisy(this Random random, byte[] coded, int bits, double snrDb)
    {
        double mean = 2 * Math.Pow(10, snrDb / 10);
        return Array.ConvertAll(Clean(coded, bits, (float)mean), llr => (float)(llr + Math.Sqrt(2 * mean) * Normal()));

        double Normal() => Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
    }

    public static SoftBuffer Buffer(in TransportFormat format, float[] llrs, int redundancyVersion = 0)
    {
        var buffer = new SoftBuffer();
        buffer.Reset(format);
        buffer.Add(llrs, redundancyVersion);
        return buffer;
    }

    public static int Errors(byte[] sent, byte[] decoded) => sent.Zip(decoded, (a, b) => int.PopCount(a ^ b)).Sum();
}
