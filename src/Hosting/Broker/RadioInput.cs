using System.Numerics;

namespace GhcLink.Hosting;

/// <summary>What one radio sends, a block at a time, and how strong it is.</summary>
internal sealed class RadioInput : IDisposable
{
    private double energy;

    public RadioInput(RadioPorts radio, int blockSamples, IqContext context)
    {
        Block = new IqBuffer(blockSamples, radio.Tx.Length);
        try
        {
            Antennas = new IqInputs(radio.Tx, null, context with { Losses = Losses });
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(radio.TxPlace, error.Problem, error);
        }
    }

    public IqInputs Antennas { get; }

    public IqBuffer Block { get; }

    public Losses Losses { get; } = new();

    public long Samples { get; private set; }

    /// <summary>Samples that were zero on every antenna.</summary>
    public long SilentSamples { get; private set; }

    /// <summary>
    /// The mean over the samples that were not silent, summed over the antennas; null if all were. A terminal sends
    /// zeros most of the time, and they say nothing about its level.
    /// </summary>
    public double? Power => Samples > SilentSamples ? energy / (Samples - SilentSamples) : null;

    public void Dispose() => Antennas.Dispose();

    /// <summary>Puts samples that <see cref="IqInputs.WaitForSamples"/> has found in <see cref="Block"/>.</summary>
    public void Take(int count)
    {
        Require.Length(Antennas.Read(Block, count), count);
        int whole = count - count % Vector<float>.Count;
        Vector<float> sum = Vector<float>.Zero;
        for (int n = 0; n < whole; n += Vector<float>.Count)
        {
            Vector<float> power = Vector<float>.Zero;
            for (int antenna = 0; antenna < Block.Streams; antenna++)
            {
                IqSpan samples = Block[antenna];
                (Vector<float> i, Vector<float> q) = (new(samples.I[n..]), new(samples.Q[n..]));
                power += i * i + q * q;
            }

            sum += power;
            SilentSamples += Vector.Count(power, 0);
        }

        energy += Vector.Sum(sum);
        for (int n = whole; n < count; n++)
        {
            float power = 0;
            for (int antenna = 0; antenna < Block.Streams; antenna++)
            {
                IqSpan samples = Block[antenna];
                power += samples.I[n] * samples.I[n] + samples.Q[n] * samples.Q[n];
            }

            energy += power;
            SilentSamples += power == 0 ? 1 : 0;
        }

        Samples += count;
    }
}
