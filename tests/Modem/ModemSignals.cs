using GhcLink.Pipeline;
using GhcLink.Rx;

namespace GhcLink.Tests.Modem;

/// <summary>One antenna's samples as plain arrays, to cut and spoil between the modem's two ends.</summary>
internal static class ModemSignals
{
    public static Complex[] Send(ModemRig rig, byte[] payload)
    {
        var transmitter = new ModemTransmitter(rig.Format, rig.Transmitter);
        List<Complex> samples = [];
        for (int sent = 0; !transmitter.IsFinished;)
        {
            sent += transmitter.Send(payload.AsSpan(sent), isAll: true);
            samples.AddRange(transmitter.Samples[0].ToArray());
        }

        return [.. samples];
    }

    public static ModemOutcome Hear(ModemFormat format, Complex[] stream, int piece = 4096)
    {
        var outcome = new ModemOutcome(format);
        var buffer = new IqBuffer(piece);
        foreach (Complex[] part in stream.Chunk(piece))
        {
            buffer[0][..part.Length].CopyFrom(part);
            outcome.Receiver.Write(buffer, part.Length);
        }

        outcome.Receiver.Complete();
        return outcome;
    }

    /// <summary>Adds noise that is uniform in a square of this side.</summary>
    public static Complex[] WithNoise(Complex[] samples, double side)
    {
        var random = new Random(samples.Length);
        return Array.ConvertAll(samples, x =>
            x + side * new Complex(random.NextDouble() - 0.5, random.NextDouble() - 0.5)
        );
    }

    public static byte[] Without(byte[] payload, IEnumerable<PayloadGap> gaps) =>
        [.. payload.Where((_, n) => !gaps.Any(gap => n >= gap.FirstByte && !(n >= gap.FirstByte + gap.Bytes)))];
}
