using GhcLink.Tracking;

namespace GhcLink.Feedback;

/// <summary>
/// Chooses how the power is split between a tracked beam and its partner, from how well the beam has really been aimed.
/// </summary>
/// <remarks>
/// It takes the channel to be the one that was aimed at plus a Gaussian error of share e. With x = d² SNR / 4 and a
/// share p on the beam, Chernoff's bound on the error rate over N fading antennas is then
/// (1 + x p e)^(N − 1) / ((1 + x p)^N (1 + x (1 − p) e)). Summing it over short blocks, each with its own e, lets a few
/// bad stretches count as they do in the BER.
/// </remarks>
internal sealed class SplitJudge
{
    public const int Window = Blocks * BlockFrames;

    private const int Blocks = 32,
        BlockFrames = 16;

    /// <summary>
    /// Beyond this x even an unaimed beam has a BER under 1e-3, and more diversity would only cost SNR.
    /// </summary>
    private const double LargestX = 30;

    /// <summary>A code works where a few percent of the channel's bits are wrong, whatever its MCS.</summary>
    private const double CodedX = 1;

    private readonly Block[] blocks = new Block[Blocks];

    public void Restart() => Array.Clear(blocks);

    /// <summary>Notes how much of a frame's channel its beam missed.</summary>
    public void Add(Frame frame, FrameTracking tracking, ReadOnlySpan<Complex> channel, double noiseVariance)
    {
        ref Block block = ref blocks[frame.Index / BlockFrames % Blocks];
        if (block.Number != frame.Index / BlockFrames)
        {
            block = new Block { Number = frame.Index / BlockFrames };
        }

        double energy = channel.Energy();
        if (frame.FeedbackFrame >= tracking.Since + TrackedBeam.OpeningMoves && double.IsFinite(energy))
        {
            block.Frames++;
            block.Energy += energy;
            block.Missed += energy - tracking.After(tracking.Applied).Gain(channel);

            // Receive antennas add to the SNR, and resource blocks do not.
            block.Noise +=
                noiseVariance * (channel.Length / frame.NamedCodebook.Antennas / frame.Shape.ReceiveAntennas);
        }
    }

    /// <summary>The report that asks for the best split; an even one while there is nothing to go by.</summary>
    public int Report(Frame frame)
    {
        (int frames, double energy, double noise) = (0, 0, 0);
        foreach (Block block in blocks)
        {
            if (Counts(block, frame))
            {
                (frames, energy, noise) = (frames + block.Frames, energy + block.Energy, noise + block.Noise);
            }
        }

        int antennas = frame.NamedCodebook.Antennas;
        double unit = frame.Constellation.Unit,
            x = frame.Block is null ? Math.Min(LargestX, unit * unit * energy / antennas / noise) : CodedX;
        (int best, double least) = (0, double.MaxValue);
        for (int rung = 0; energy > 0 && rung < TrackedBeam.Shares.Length; rung++)
        {
            double cost = 0;
            foreach (Block block in blocks)
            {
                if (Counts(block, frame))
                {
                    double error = block.Missed / block.Frames / (energy / frames) * antennas / (antennas - 1);
                    cost += block.Frames * Bound(antennas, x, TrackedBeam.Shares[rung], Math.Clamp(error, 0, 1));
                }
            }

            (best, least) = cost < least ? (rung, cost) : (best, least);
        }

        return TrackedBeam.ReportOfRung(best);
    }

    private static bool Counts(in Block block, Frame now) =>
        block.Frames > 0 && now.Index / BlockFrames - block.Number < Blocks;

    private static double Bound(int antennas, double x, double share, double error)
    {
        double bound = 1 / ((1 + x * share) * (1 + x * (1 - share) * error)),
            perAntenna = (1 + x * share * error) / (1 + x * share);
        for (int antenna = 1; antenna < antennas; antenna++)
        {
            bound *= perAntenna;
        }

        return bound;
    }

    private record struct Block(long Number, int Frames, double Energy, double Missed, double Noise);
}
