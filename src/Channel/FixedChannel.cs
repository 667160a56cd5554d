using MathNet.Numerics.LinearAlgebra;

namespace GhcLink.Channel;

/// <summary>A channel that never changes.</summary>
public sealed class FixedChannel(ReadOnlySpan<Complex> gains) : IFadingModel
{
    private readonly Complex[] gains = gains.ToArray();

    /// <inheritdoc/>
    public void Sample(long frame, Span<Complex> channel)
    {
        Require.SameAntennas(channel.Length, gains.Length, nameof(FixedChannel));
        gains.CopyTo(channel);
    }

    /// <summary>
    /// The channel that makes a link plain AWGN: its best precoder has unit gain. Where the codebook allows it, that is
    /// entry 0, so the frames sent before any feedback have unit gain too.
    /// </summary>
    public static FixedChannel WithUnitGain(Codebook codebook)
    {
        if (codebook.IsTracking)
        {
            // The beam can point anywhere and take all the power, so any channel of unit norm will do.
            ReadOnlySpan<Complex> beam = codebook[0].FirstColumn;
            double norm = Math.Sqrt(beam.Energy());
            return new FixedChannel(Array.ConvertAll(beam.ToArray(), weight => Complex.Conjugate(weight) / norm));
        }

        const int Tries = 1000;
        var candidates = new BlockFading(codebook.Antennas, seed: 0);
        var channel = new Complex[codebook.Antennas];
        double best = 0;
        for (int attempt = 0; attempt < Tries; attempt++)
        {
            candidates.Sample(attempt, channel);
            best = codebook.Max(precoder => precoder.Gain(channel));
            if (codebook[0].Gain(channel) >= best * (1 - 1e-9))
            {
                break;
            }
        }

        return new FixedChannel(Array.ConvertAll(channel, gain => gain / Math.Sqrt(best)));
    }

    /// <summary>
    /// The channel that keeps a precoder's beams apart, as far as the receive antennas can. Each antenna gets unit
    /// power, and the beams reach them with the phases of a DFT.
    /// </summary>
    public static FixedChannel Separating(Precoder precoder, int receiveAntennas)
    {
        int size = Math.Max(receiveAntennas, precoder.Beams);
        Matrix<Complex> weights = Matrix<Complex>.Build.Dense(precoder.Antennas, precoder.Beams, (i, k) =>
                precoder[i, k]
            ),
            phases = Matrix<Complex>.Build.Dense(receiveAntennas, precoder.Beams, (i, k) =>
                Phasor.Of((double)i * k / size)
            );
        return new FixedChannel((phases * weights.PseudoInverse()).ToRowMajorArray());
    }
}
