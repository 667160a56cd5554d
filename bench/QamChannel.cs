using GhcLink.Channel;

namespace GhcLink.Bench;

/// <summary>NR's Gray QAM (TS 38.211, 5.1) over white noise, with exact LLRs, as published curves assume.</summary>
internal sealed class QamChannel(int bitsPerSymbol, double snrDb)
{
    private readonly Random random = new(1);
    private readonly NoiseSource noise = new(seed: 1);
    private readonly float[] levels = Levels(bitsPerSymbol / 2, snrDb);
    private IqBuffer? draws;
    private long uses;

    public byte[] Payload(int bits)
    {
        var bytes = new byte[(bits + 7) / 8];
        random.NextBytes(bytes);
        bytes[^1] &= (byte)(0xFF << (-bits & 7));
        return bytes;
    }

    public float[] Send(byte[] coded, float[] llrs)
    {
        draws ??= new IqBuffer(llrs.Length / bitsPerSymbol);
        IqSpan added = draws[0];
        added.Clear();
        noise.Add(uses++, 1, added);
        for (int symbol = 0; symbol < added.Length; symbol++)
        {
            SendAxis(coded, symbol * bitsPerSymbol, added.I[symbol], llrs);
            SendAxis(coded, symbol * bitsPerSymbol + 1, added.Q[symbol], llrs);
        }

        return llrs;
    }

    /// <summary>The levels of an axis by label, first bit lowest, against noise of unit power.</summary>
    private static float[] Levels(int bits, double snrDb)
    {
        double scale = Math.Sqrt(Math.Pow(10, snrDb / 10) * 1.5 / ((1 << (2 * bits)) - 1));
        return [.. Enumerable.Range(0, 1 << bits).Select(label => (float)(scale * Level(label, bits)))];

        static int Level(int label, int left) =>
            left == 0 ? 0 : (1 - 2 * (label & 1)) * ((1 << (left - 1)) - Level(label >> 1, left - 1));
    }

    private void SendAxis(byte[] coded, int first, float added, float[] llrs)
    {
        int label = 0;
        for (int bit = 0, at = first; bit < bitsPerSymbol / 2; bit++, at += 2)
        {
            label |= ((coded[at >> 3] >> (~at & 7)) & 1) << bit;
        }

        float received = levels[label] + added;
        if (bitsPerSymbol == 2)
        {
            llrs[first] = 4 * levels[0] * received;
        }
        else
        {
            Demap(received, llrs.AsSpan(first));
        }
    }

    private void Demap(float received, Span<float> llrs)
    {
        Span<double> sums = stackalloc double[bitsPerSymbol];
        for (int label = 0; label < levels.Length; label++)
        {
            double likelihood = Math.Exp(-(received - levels[label]) * (received - levels[label]));
            for (int bit = 0; bit < bitsPerSymbol / 2; bit++)
            {
                sums[2 * bit + ((label >> bit) & 1)] += likelihood;
            }
        }

        for (int at = 0; at < bitsPerSymbol; at += 2)
        {
            llrs[at] = (float)Math.Log((sums[at] + 1e-300) / (sums[at + 1] + 1e-300));
        }
    }
}
