using GhcLink.Feedback;
using GhcLink.Rx;

namespace GhcLink.Pipeline;

/// <summary>The parts with a memory that any of a link's settings so far have used, and their longest delay.</summary>
internal readonly record struct LoopMemory(
    int Delay,
    bool Wiener,
    bool Adaptive,
    bool Smooths,
    bool Tracks,
    bool RemembersBlocks,
    int WaveformFrames
)
{
    /// <summary>
    /// How many frames before its own a frame can depend on. Each part feeds the next, so they add up.
    /// </summary>
    public int Frames =>
        (Tracks ? DelayLine.TrackingMemory(Delay) : Delay)
        + (
            Adaptive ? AdaptivePredictor.Memory(Delay)
            : Wiener ? WienerPredictor.Memory(Delay)
            : 0
        )
        + (RemembersBlocks ? BlockScheduler.CqiMemory : 0)
        + WaveformFrames
        + (Smooths ? ChannelSmoother.Memory : 0);

    public LoopMemory With(LinkSettings settings) =>
        new(
            Math.Max(Delay, settings.Delay),
            Wiener || settings is { Predicts: true, Predictor: PredictorKind.Wiener },
            Adaptive || settings is { Predicts: true, Predictor: PredictorKind.Adaptive },
            Smooths || settings.Smooths,
            Tracks || settings.Tracks,
            RemembersBlocks || settings.Harq > 1 || settings.Mcs == LinkSettings.AutoMcs,
            settings.WaveformRecipe.Memory
        );
}
