using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>
/// Applies a segment's impairments at the end of the channel and noise stages. They can come and go during a run, and
/// as stages of their own they would cost every link something. Several threads may call it at once.
/// </summary>
internal sealed class LinkImpairments
{
    /// <summary>Phase noise and the resampler have working memory, so each call borrows a set of its own.</summary>
    private readonly Pool<StageSet> idle = new();

    public void AfterChannel(Frame frame, Segment now)
    {
        StageSet stages = Borrow(now.Settings);
        stages.Gain?.Process(frame);
        stages.Clock?.Process(frame);
        now.Carrier?.Process(frame);
        stages.PhaseNoise?.Process(frame);
        stages.Bandwidth?.Process(frame);
        idle.GiveBack(stages);
    }

    public void AfterNoise(Frame frame, Segment now)
    {
        StageSet stages = Borrow(now.Settings);
        stages.Imbalance?.Process(frame);
        stages.Dc?.Process(frame);
        idle.GiveBack(stages);
    }

    private StageSet Borrow(LinkSettings settings) =>
        idle.Take() is var stages && stages?.Impairments == settings.Impairments
            ? stages
            : new StageSet(settings.Impairments, settings.Seed, stages);

    /// <summary>
    /// Keeps the costly stages of an earlier set if they still fit, since a scenario may ramp the rest.
    /// </summary>
    private sealed class StageSet(Impairments wanted, ulong seed, StageSet? earlier)
    {
        public Impairments Impairments { get; } = wanted;

        public PathGain? Gain { get; } = wanted.GainDb == 0 ? null : new(wanted.GainDb);

        public ClockOffset? Clock { get; } =
            wanted.ClockOffsetPpm == 0 ? null
            : earlier?.Impairments.ClockOffsetPpm == wanted.ClockOffsetPpm ? earlier.Clock
            : new(wanted.ClockOffsetPpm);

        public PhaseNoise? PhaseNoise { get; } =
            wanted.PhaseNoise is not PhaseNoiseMask mask ? null
            : earlier?.Impairments.SampleRate == wanted.SampleRate && mask.Equals(earlier.Impairments.PhaseNoise)
                ? earlier.PhaseNoise
            : new(mask, wanted.SampleRate, seed);

        public NoiseBandwidth? Bandwidth { get; } =
            wanted.NoiseBandwidthHz is double hertz ? new(hertz, wanted.SampleRate) : null;

        public IqImbalance? Imbalance { get; } = wanted.IqImbalance is IqMismatch mismatch ? new(mismatch) : null;

        public DcOffset? Dc { get; } = wanted.DcOffset is DcLevel level ? new(level) : null;
    }
}
