using GhcLink.Randomness;
using GhcLink.Vectors;

namespace GhcLink.Channel;

/// <summary>
/// Moves the spectrum up by a fixed frequency. The phase is a whole number that follows from a sample's position, so it
/// does not drift, and any stretch can be done alone.
/// </summary>
public sealed class CarrierOffset : IStage<Frame>, IStage<Complex[]>
{
    /// <summary>The kernel's 32-bit phase is set from the 64-bit one at each multiple of this position.</summary>
    private const int Stretch = 1024;

    private const double WholeTurn = 18_446_744_073_709_551_616.0;

    private readonly ulong step;
    private ulong phaseAtZero;
    private long blockPosition;
    private FrameNumbers numbers;

    /// <summary>An offset of at most half the sample rate either way, with a phase of 0 at position 0.</summary>
    public CarrierOffset(double offsetHz, double sampleRate)
    {
        double limit = Require.Within(sampleRate, double.Epsilon, double.MaxValue) / 2;
        step = (ulong)(Int128)(Require.Within(offsetHz, -limit, limit) / sampleRate * WholeTurn);
    }

    /// <summary>
    /// Another offset, which has this one's phase at <paramref name="position"/>. Its first block starts there.
    /// </summary>
    public CarrierOffset WithOffset(double offsetHz, double sampleRate, long position)
    {
        var next = new CarrierOffset(offsetHz, sampleRate) { blockPosition = position };
        next.phaseAtZero = PhaseAt(position) - next.PhaseAt(position);
        return next;
    }

    /// <summary>Turns the samples in place. The first is number <paramref name="position"/> of the signal.</summary>
    public void Apply(IqSpan samples, long position)
    {
        if (step == 0 && phaseAtZero == 0)
        {
            return;
        }

        uint shortStep = (uint)((step + (1UL << 31)) >> 32);
        for (int done = 0, count; done < samples.Length; done += count, position += count)
        {
            int offset = (int)(position & (Stretch - 1));
            count = Math.Min(samples.Length - done, Stretch - offset);
            uint first = (uint)(PhaseAt(position - offset) >> 32) + (uint)offset * shortStep;
            Rotation.ByRamp(first, shortStep, samples.Slice(done, count));
        }
    }

    /// <summary>
    /// Turns <see cref="Frame.Received"/>, with frames lying end to end, and <see cref="Frame.Channel"/> by the phase
    /// of the frame's first sample.
    /// </summary>
    public void Process(Frame item)
    {
        long position = numbers.Of(item) * item.SampleCount;
        StageSamples.ForEach(item, (Stage: this, position), static (at, samples) =>
            at.Stage.Apply(samples, at.position)
        );
        StageSamples.ScaleChannel(item, Complex.FromPolarCoordinates(1, Math.Tau * (PhaseAt(position) / WholeTurn)));
    }

    /// <summary>Turns the next block of a signal in place.</summary>
    public void Process(Complex[] item)
    {
        StageSamples.InPieces(item, blockPosition, Apply);
        blockPosition += item.Length;
    }

    private ulong PhaseAt(long position) => phaseAtZero + step * (ulong)position;
}
