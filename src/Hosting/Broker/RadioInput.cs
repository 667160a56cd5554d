using System.Numerics;

namespace GhcLink.Hosting;

/// <summary>What one radio sends, a block at a time, and how strong it is.</summary>
internal sealed class RadioInput(RadioPorts radio) : IDisposable
{
    private IqInputs? antennas;
    private double energy;

    public RadioPorts Radio => radio;

    public Losses Losses { get; } = new();

    public long Samples { get; private set; }

    /// <summary>Samples that were zero on every antenna.</summary>
    public long SilentSamples { get; private set; }

    /// <summary>
    /// The mean over the samples that were not silent, summed over the antennas; null if all were. A terminal sends
    /// zeros most of the time, and they say nothing about its level.
    /// </summary>
    public double? Power => Samples > SilentSamples ? energy / (Samples - SilentSamples) : null;

    public void Dispose() => antennas?.Dispose();

    /// <summary>A radio that is read in step with others is asked for its samples ahead of time.</summary>
    public void Open(IqContext context, bool asksAhead)
    {
        try
        {
            antennas = new IqInputs(radio.Tx, null, context with { Losses = Losses });
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException(radio.TxPlace, error.Problem, error);
        }

        if (asksAhead)
        {
            antennas.AskAhead();
        }
    }

    /// <inheritdoc cref="IqInputs.WaitForSamples"/>
    public int WaitForSamples(int most) => antennas!.WaitForSamples(most);

    /// <summary>Takes samples that <see cref="WaitForSamples"/> has found.</summary>
    public void Take(IqBuffer block, int count)
    {
        Require.Length(antennas!.Read(block, count), count);
        int whole = count - count % Vector<float>.Count;
        Vector<float> sum = Vector<float>.Zero;
        for (int n = 0; n < whole; n += Vector<float>.Count)
        {
            Vector<float> power = Vector<float>.Zero;
            for (int antenna = 0; antenna < block.Streams; antenna++)
            {
                IqSpan samples = block[antenna];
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
            for (int antenna = 0; antenna < block.Streams; antenna++)
            {
                IqSpan samples = block[antenna];
                power += samples.I[n] * samples.I[n] + samples.Q[n] * samples.Q[n];
            }

            energy += power;
            SilentSamples += power == 0 ? 1 : 0;
        }

        Samples += count;
    }
}
