using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>
/// A stretch of frames with one set of settings, and the parts built from them. Every frame carries its segment, so a
/// change reaches all stages at the same frame boundary.
/// </summary>
internal sealed class Segment
{
    /// <summary>Where a Jakes process stands at the start of the segment; never sampled itself.</summary>
    private readonly JakesFading? jakes;

    public Segment(LinkSettings settings, Segment? previous = null, long firstFrame = 0)
    {
        Settings = settings;
        FirstFrame = firstFrame;
        Number = previous is null ? 0 : previous.Number + (firstFrame > previous.FirstFrame ? 1 : 0);
        Constellation = Constellation.Qam(settings.Qam);

        // Reports are tied to a codebook object, so keeping an unchanged one keeps the feedback in flight.
        Codebook codebook = LinkParts.Codebook(settings);
        Codebook = previous is not null && SameEntries(previous.Codebook, codebook) ? previous.Codebook : codebook;

        if (settings.BuiltInFading == FadingKind.Jakes)
        {
            jakes =
                previous?.jakes?.WithDoppler(settings.Doppler, firstFrame)
                ?? new JakesFading(settings.Antennas, settings.Doppler, settings.Seed);
        }
    }

    public int Number { get; }

    public long FirstFrame { get; }

    public LinkSettings Settings { get; }

    public Codebook Codebook { get; }

    public Constellation Constellation { get; }

    /// <summary>Models keep caches, so each stage makes its own.</summary>
    public IFadingModel CreateFading() =>
        LinkParts.Shape(
            jakes?.WithDoppler(Settings.Doppler, FirstFrame)
                ?? LinkParts.Scatter(Settings, () => FixedChannel.WithUnitGain(Codebook)),
            Settings
        );

    private static bool SameEntries(Codebook left, Codebook right) =>
        left.Name == right.Name
        && left.Count == right.Count
        && left.Zip(right)
            .All(pair =>
                Enumerable
                    .Range(0, 2 * left.Antennas)
                    .All(weight => pair.First[weight / 2, weight % 2] == pair.Second[weight / 2, weight % 2])
            );
}
