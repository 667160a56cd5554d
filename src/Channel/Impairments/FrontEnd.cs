namespace GhcLink.Channel;

/// <summary>
/// A receiver's oscillator, mixer and DC offset, in that order. Antennas share one oscillator, so each is processed
/// with the same position.
/// </summary>
internal sealed class FrontEnd
{
    private readonly ulong seed;
    private readonly double referencePower;
    private Impairments current = Impairments.None;
    private CarrierOffset carrier = new(0, 1);
    private PhaseNoise? phaseNoise;
    private IqImbalance? imbalance;
    private DcOffset? dc;

    public FrontEnd(Impairments impairments, ulong seed, double referencePower)
    {
        (this.seed, this.referencePower) = (seed, referencePower);
        Change(impairments, 0);
    }

    public void Process(IqSpan samples, long position)
    {
        carrier.Apply(samples, position);
        phaseNoise?.Apply(samples, position);
        imbalance?.Apply(samples);
        dc?.Apply(samples);
    }

    /// <summary>The carrier goes on from the phase that it has at <paramref name="position"/>.</summary>
    public void Change(Impairments next, long position)
    {
        bool sameNoise = Equals(next.PhaseNoise, current.PhaseNoise) && next.SampleRate == current.SampleRate;

        // All at once, so that a refused value changes nothing.
        (carrier, phaseNoise, imbalance, dc, current) = (
            carrier.WithOffset(next.CarrierOffsetHz, next.SampleRate, position),
            sameNoise ? phaseNoise
            : next.PhaseNoise is PhaseNoiseMask mask ? new PhaseNoise(mask, next.SampleRate, seed)
            : null,
            next.IqImbalance is IqMismatch mismatch ? new IqImbalance(mismatch) : null,
            next.DcOffset is DcLevel level ? new DcOffset(level, referencePower) : null,
            next
        );
    }
}
