using System.Runtime.CompilerServices;
using GhcLink.Randomness;
using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>
/// An oscillator's phase noise: a Gaussian phase with the spectrum of a mask. It depends only on the seed and a
/// sample's position, so any stretch can be drawn alone.
/// </summary>
/// <param name="mask">The spectrum, of which the part within half the sample rate applies.</param>
/// <param name="sampleRate">Samples per second, up to 1e12.</param>
/// <param name="seed">The seed of the phase.</param>
public sealed class PhaseNoise(PhaseNoiseMask mask, double sampleRate, ulong seed = 1)
    : IStage<Frame>,
        IStage<Complex[]>
{
    private readonly PhaseOctave phase = new(
        mask ?? throw new ArgumentNullException(nameof(mask)),
        Require.Within(sampleRate, double.Epsilon, 1e12),
        seed
    );
    private long blockPosition;
    private FrameNumbers numbers;

    /// <summary>Turns the samples in place. The first is number <paramref name="position"/> of the signal.</summary>
    public void Apply(IqSpan samples, long position)
    {
        for (int done = 0, count; done < samples.Length; done += count, position += count)
        {
            ReadOnlySpan<float> turns = phase.From(position);
            count = Math.Min(samples.Length - done, turns.Length);
            var kernel = new Kernel(turns[..count], samples.Slice(done, count));
            Simd.Run(ref kernel, count);
        }
    }

    /// <summary>
    /// Turns <see cref="Frame.Received"/>, with frames lying end to end, and <see cref="Frame.Channel"/> by the phase
    /// of the frame's first sample.
    /// </summary>
    public void Process(Frame item)
    {
        long position = numbers.Of(item) * item.SampleCount;
        StageSamples.ScaleChannel(item, Complex.FromPolarCoordinates(1, Math.Tau * phase.From(position)[0]));
        StageSamples.ForEach(item, (Stage: this, position), static (at, samples) =>
            at.Stage.Apply(samples, at.position)
        );
    }

    /// <summary>Turns the next block of a signal in place.</summary>
    public void Process(Complex[] item)
    {
        StageSamples.InPieces(item, blockPosition, Apply);
        blockPosition += item.Length;
    }

    /// <summary>Rotates each sample by its own angle, given in whole turns.</summary>
    private readonly ref struct Kernel(ReadOnlySpan<float> turns, IqSpan samples) : IKernel
    {
        private readonly ReadOnlySpan<float> turns = turns;
        private readonly IqSpan samples = samples;

        [MethodImpl(Simd.Loop)]
        public void Run<TV>(int from, int to)
            where TV : struct, ILanes<TV>
        {
            ReadOnlySpan<float> angles = turns;
            Span<float> re = samples.I,
                im = samples.Q;

            // A float of this size has no fraction, so adding it and taking it away rounds to whole turns.
            TV rounder = TV.Of(3 << 22);
            for (int n = from; n < to; n += Simd.Row)
            {
                TV angle = TV.Load(angles, n);
                Rotation.Turn(angle - (angle + rounder - rounder), re, im, n);
            }
        }
    }
}
