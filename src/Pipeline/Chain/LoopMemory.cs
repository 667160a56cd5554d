using GhcLink.Feedback;
using GhcLink.Rx;

namespace GhcLink.Pipeline;

/// <summary>The parts with a memory that any of a link's settings so far have used, and their longest delay.</summary>
internal readonly record struct LoopMemory(
    int Delay,
    int ReportPeriod,
    bool Wiener,
    bool Adaptive,
    bool Smooths,
    bool Tracks,
    bool RemembersBlocks,
    bool AveragesNoise,
    bool LearnsAgeing,
    int WaveformFrames
)
{
    /// <summary>
    /// How many frames before its own a frame can depend on. Each part feeds the next, so they add up.
    /// </summary>
    public int Frames =>
        (Tracks ? DelayLine.TrackingMemory(Delay) : Delay)
        + (ReportPeriod - 1)
        + ReportPeriod * Reports
        + WaveformFrames
        + (Smooths ? ChannelSmoother.Memory : 0);

    private int Reports =>
        (
            Adaptive ? AdaptivePredictor.Memory(Horizon)
            : Wiener ? WienerPredictor.Memory(Horizon)
            : 0
        ) + (RemembersBlocks || AveragesNoise ? BlockScheduler.CqiMemory : 0)
        + (LearnsAgeing ? SelectorStage.RankMemory + Horizon : 0);

    private int Horizon => SelectorStage.HorizonFor(Delay, ReportPeriod);

    public LoopMemory With(LinkSettings settings) =>
        new(
            Math.Max(Delay, settings.Delay),
            Math.Max(ReportPeriod, settings.ReportPeriod),
            Wiener || settings is { Predicts: true, Predictor: PredictorKind.Wiener },
            Adaptive || settings is { Predicts: true, Predictor: PredictorKind.Adaptive },
            Smooths || settings.Smooths,
            Tracks || settings.Tracks,
            RemembersBlocks || settings.Harq > 1 || settings.Mcs == LinkSettings.AutoMcs || settings.RestartsFeedback,
            settings is { HasPrecodedPilots: true, Csi: CsiMode.Pilots },
            LearnsAgeing
                || (
                    settings.HasPrecodedPilots
                    && settings is { Mcs: LinkSettings.AutoMcs } or { Layers: LinkSettings.AutoLayers }
                ),
            settings.WaveformRecipe.Memory
        );
}
