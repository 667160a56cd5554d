using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>
/// A stretch of frames with one set of settings, and the parts built from them. Every frame carries its segment, so a
/// change reaches all stages at the same frame boundary.
/// </summary>
internal sealed class Segment
{
    private readonly IFadingModel scatter;

    public Segment(LinkSettings settings, Segment? previous = null, long firstFrame = 0)
    {
        Settings = settings;
        FirstFrame = firstFrame;
        Number = previous is null ? 0 : previous.Number + (firstFrame > previous.FirstFrame ? 1 : 0);
        Constellation = Constellation.Qam(settings.Qam);
        NoiseVariance = Decibels.ToPower(-settings.SnrDb);

        // Reports are tied to a codebook object, so keeping an unchanged one keeps the feedback in flight.
        Codebook codebook = LinkParts.Codebook(settings);
        Codebook = previous is not null && SameEntries(previous.Codebook, codebook) ? previous.Codebook : codebook;

        scatter = (settings.BuiltInFading, previous?.scatter) switch
        {
            (FadingKind.Jakes, JakesFading jakes) => jakes.WithDoppler(settings.Doppler, firstFrame),
            (null, IFadingModel custom) => custom,
            _ => LinkParts.Scatter(settings, () => FixedChannel.WithUnitGain(Codebook)),
        };
        Fading = LinkParts.Shape(scatter, settings);
        if (settings is { BuiltInFading: FadingKind.Block, Delay: > 0 })
        {
            Aged = LinkParts.Shape(new AgedFading(settings.Antennas, settings.Seed, LinkParts.Alpha(settings), settings.Delay), settings);
        }
    }

    public int Number { get; }

    public long FirstFrame { get; }

    public LinkSettings Settings { get; }

    public Codebook Codebook { get; }

    public Constellation Constellation { get; }

    public double NoiseVariance { get; }

    /// <summary>For the fading stage alone, since models keep caches.</summary>
    public IFadingModel Fading { get; }

    /// <summary>With block fading, the channel that the selector stage sees in place of the true one.</summary>
    public IFadingModel? Aged { get; }

    private static bool SameEntries(Codebook left, Codebook right) => left.Name == right.Name && left.Count == right.Count
        && left.Zip(right).All(pair => Enumerable.Range(0, 2 * left.Antennas)
            .All(weight => pair.First[weight / 2, weight % 2] == pair.Second[weight / 2, weight % 2]));
}
