using GhcLink.Tracking;

namespace GhcLink;

/// <summary>What each subband of a frame is sent with: an entry of a fixed codebook, or a tracked beam.</summary>
internal sealed class FramePrecoders(Codebook codebook, int subbands)
{
    private readonly int[] indices = new int[subbands];
    private FrameTracking[]? beams;

    /// <summary>The codebook of the settings, which for a tracked beam is the same object in every frame.</summary>
    public Codebook Codebook { get; private set; } = codebook;

    public bool IsTracking { get; private set; }

    public ReadOnlySpan<int> Indices => indices;

    public void Begin(Codebook next)
    {
        Codebook = next;
        IsTracking = false;
        indices.AsSpan().Clear();
    }

    public void Set(int subband, int index) => indices[subband] = Codebook.CheckIndex(index, "PrecoderIndex");

    /// <summary>A delay line calls this for every subband.</summary>
    public void Track(int subband, in TrackedBeam before, int report, long since)
    {
        (beams ??= new FrameTracking[indices.Length])[subband] ??= new FrameTracking(before.Antennas);
        beams[subband].Set(before, report, since);
        indices[subband] = report;
        IsTracking = true;
    }

    public FrameTracking Tracking(int subband) => beams![subband];

    /// <summary>A tracked beam's is overwritten, so it is to be used at once.</summary>
    public Precoder Weights(int subband) =>
        IsTracking ? beams![subband].Weights(indices[subband]) : Codebook[indices[subband]];
}
