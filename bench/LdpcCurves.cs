using System.Numerics.Tensors;
using GhcLink.Coding;

namespace GhcLink.Bench;

/// <summary>Block error rates of the transport chain at its defaults, over white noise. K includes the CRC.</summary>
internal static class LdpcCurves
{
    private const int EnoughErrors = 100;
    private const double StepDb = 0.1;

    /// <summary>
    /// The reference is the Es/N0 at which floating-point belief propagation has a BLER of 0.01: for the first two in
    /// Sionna's "Evolution of FEC" with 40 flooding iterations, and for the rest simulated with 50 layered ones.
    /// </summary>
    private static readonly Curve[] Curves =
    [
        new(512, 1024, 2, ReferenceDb: 1.61, Lowest: 1e-4),
        new(2048, 6156, 2, ReferenceDb: -1.34, Lowest: 1e-4),
        new(1280, 6400, 2, ReferenceDb: -3.98),
        new(8448, 25344, 2, ReferenceDb: -1.69),
        new(8448, 16896, 2, ReferenceDb: 0.73),
        new(8448, 10138, 2, ReferenceDb: 5.11),
        new(8448, 11264, 8, ReferenceDb: 20.02),
    ];

    public static void Report(float llrScale)
    {
        Console.WriteLine("| K | E | Qm | Es/N0 at BLER 0.01 | Reference | Loss | Lowest BLER measured |");
        Console.WriteLine("| --- | --- | --- | --- | --- | --- | --- |");
        foreach (Curve curve in Curves)
        {
            List<(double SnrDb, double Bler)> points = [];
            for (double snrDb = curve.ReferenceDb; points.Count == 0 || points[^1].Bler > curve.Lowest; snrDb += StepDb)
            {
                points.Add((snrDb, Measure(curve, snrDb, llrScale)));
            }

            // The curve is close to straight in the logarithm.
            int below = points.FindIndex(point => point.Bler <= 0.01);
            (double fromDb, double from) = points[below - 1];
            double crossing = fromDb + StepDb * Math.Log(from / 0.01) / Math.Log(from / points[below].Bler);
            Console.WriteLine(
                $"| {curve.K} | {curve.E} | {curve.BitsPerSymbol} | {crossing:0.00} dB | {curve.ReferenceDb:0.00} dB "
                    + $"| {crossing - curve.ReferenceDb:0.00} dB "
                    + $"| {points[^1].Bler:0.0e0} at {points[^1].SnrDb:0.00} dB |"
            );
        }
    }

    private static double Measure(Curve curve, double snrDb, float llrScale)
    {
        int bits = curve.K - (curve.K > 3840 ? 24 : 16);
        var format = new TransportFormat(bits, (double)curve.K / curve.E, curve.E, curve.BitsPerSymbol);
        var (encoder, buffer, decoder) = (new TransportEncoder(), new SoftBuffer(), new TransportDecoder());
        var channel = new QamChannel(curve.BitsPerSymbol, snrDb);
        var (coded, llrs, decoded) = (new byte[format.CodedBytes], new float[curve.E], new byte[format.BlockBytes]);
        (int blocks, int errors, int unnoticed) = (0, 0, 0);
        for (; errors < EnoughErrors && blocks < 30 / curve.Lowest; blocks++)
        {
            byte[] block = channel.Payload(bits);
            encoder.Encode(format, block, 0, coded);
            TensorPrimitives.Multiply(channel.Send(coded, llrs), llrScale, llrs);
            buffer.Reset(format);
            buffer.Add(llrs, 0);
            bool ok = decoder.Decode(buffer, decoded).Ok;
            errors += ok && block.SequenceEqual(decoded) ? 0 : 1;
            unnoticed += ok && !block.SequenceEqual(decoded) ? 1 : 0;
        }

        Console.Error.WriteLine(
            $"K {curve.K}, E {curve.E}, {snrDb:0.00} dB: {errors} errors in {blocks} blocks, {unnoticed} unnoticed"
        );
        return (double)errors / blocks;
    }

    private sealed record Curve(int K, int E, int BitsPerSymbol, double ReferenceDb, double Lowest = 0.01);
}
