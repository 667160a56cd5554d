namespace GhcLink.Channel;

/// <summary>
/// A receiver's oscillator, mixer and DC offset, in that order. Antennas share one oscillator, so each is processed
/// with the same position.
/// </summary>
internal sealed class FrontEnd(ulong seed, double referencePower)
{
    private Impairments current = Impairments.None;
    private CarrierOffset carrier = new(0, 1);
    private PhaseNoise? phaseNoise;
    private IqImbalance? imbalance;
    private DcOffset? dc;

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

        // Everything is built before anything is replaced, so that a refused value changes nothing.
        CarrierOffset nextCarrier = carrier.WithOffset(next.CarrierOffsetHz, next.SampleRate, position);
        PhaseNoise? nextNoise =
            sameNoise ? phaseNoise
            : next.PhaseNoise is PhaseNoiseMask mask ? new PhaseNoise(mask, next.SampleRate, seed)
            : null;
        IqImbalance? nextImbalance = next.IqImbalance is IqMismatch mismatch ? new IqImbalance(mismatch) : null;
        dc = next.DcOffset is DcLevel level ? new DcOffset(level, referencePower) : null;
        carrier = nextCarrier;
        phaseNoise = nextNoise;
        imbalance = nextImbalance;
        current = next;
    }
}
