using System.Runtime.CompilerServices;
using GhcLink.Channel;

namespace GhcLink.Pipeline;

/// <summary>
/// A stretch of frames with one set of settings, and the parts built from them. Every frame carries its segment, so a
/// change reaches all stages at the same frame boundary.
/// </summary>
internal sealed class Segment
{
    /// <summary>A large custom codebook is scaled once, however many segments and sweep points use it.</summary>
    private static readonly ConditionalWeakTable<Codebook, Codebook> AtUnitPower = [];

    /// <summary>Where a Jakes process stands at the start of the segment; never sampled itself.</summary>
    private readonly JakesFading? jakes;

    /// <summary>The same for the paths of an OFDM link.</summary>
    private readonly MultipathFading? paths;

    /// <param name="settings">Those of its frames.</param>
    /// <param name="previous">The segment before it, if any.</param>
    /// <param name="firstFrame">Where it starts.</param>
    /// <param name="passedOver">Whether it only leads to the next one, and so needs no codebook of its own.</param>
    public Segment(LinkSettings settings, Segment? previous = null, long firstFrame = 0, bool passedOver = false)
    {
        Settings = settings;
        FirstFrame = firstFrame;
        Number = previous is null ? 0 : previous.Number + (firstFrame > previous.FirstFrame ? 1 : 0);
        Constellation = Constellation.Qam(settings.Qam);
        Codebook = passedOver ? previous!.Codebook : CodebookFor(settings, previous, firstFrame);
        Carrier = CarrierFor(settings, previous?.Carrier, firstFrame);
        IsImpaired = Carrier is not null || settings.Impairments != Impairments.None;

        if (settings is { BuiltInFading: FadingKind.Jakes, Ofdm: OfdmFormat format })
        {
            paths = previous?.paths?.WithDoppler(settings.Doppler, firstFrame)
                ?? MultipathFading.Of(
                    format,
                    settings.ChannelModel ?? DelayProfile.Flat,
                    settings.TransmitPanel,
                    settings.ChannelGroup.ReceivePanel,
                    settings.Doppler,
                    settings.Seed,
                    settings.MimoCorrelation,
                    settings.Drop?.Frames
                );
        }
        else if (settings.BuiltInFading == FadingKind.Jakes)
        {
            jakes = previous?.jakes?.WithDoppler(settings.Doppler, firstFrame)
                ?? new JakesFading(settings.Antennas, settings.Doppler, settings.Seed);
        }
    }

    public int Number { get; }

    public long FirstFrame { get; }

    public LinkSettings Settings { get; }

    public Codebook Codebook { get; }

    public Constellation Constellation { get; }

    /// <summary>
    /// Null until there is an offset. When that ends, the carrier keeps the phase that it has reached.
    /// </summary>
    public CarrierOffset? Carrier { get; }

    public bool IsImpaired { get; }

    /// <summary>Models keep caches, so each stage makes its own.</summary>
    public IFadingModel CreateFading() =>
        paths?.WithDoppler(Settings.Doppler, FirstFrame)
        ?? (
            Settings.BuiltInFading == FadingKind.None
                ? Settings.SpatialRecipe.WithoutFading(Settings, Codebook)
                : LinkParts.ToEachAntenna(Settings, seed =>
                    LinkParts.Shape(jakes?.WithSeed(seed) ?? LinkParts.Scatter(Settings with { Seed = seed }), Settings)
                )
        );

    private static CarrierOffset? CarrierFor(LinkSettings settings, CarrierOffset? previous, long firstFrame)
    {
        (double offset, double rate) = (settings.Impairments.CarrierOffsetHz, settings.Impairments.SampleRate);
        return previous is null && offset == 0
            ? null
            : (previous ?? new CarrierOffset(0, rate)).WithOffset(offset, rate, firstFrame * settings.FrameSamples);
    }

    /// <summary>Reports are tied to a codebook object, so keeping an unchanged one keeps those in flight.</summary>
    private static Codebook CodebookFor(LinkSettings settings, Segment? previous, long firstFrame)
    {
        bool scaled = settings.Power == PowerMode.Equal;
        Codebook codebook =
            settings.CustomCodebook is Codebook custom && scaled
                ? settings.SpatialRecipe.Usable(
                    AtUnitPower.GetValue(custom, printed => printed.AtUnitPower()),
                    settings
                )
                : LinkParts.Codebook(settings);
        if (previous is null || SameEntries(previous.Codebook, codebook))
        {
            return previous?.Codebook ?? codebook;
        }

        // Going away from a codebook and back within one frame is a change too, which a shared object would hide.
        bool shared =
            scaled || (settings.FeedbackGroup.CodebookIsFromFile && settings.Codebook != previous.Settings.Codebook);
        return shared && firstFrame == previous.FirstFrame ? codebook.With(codebook.Name, codebook) : codebook;
    }

    private static bool SameEntries(Codebook left, Codebook right) =>
        left == right
        || (
            (left.Name, left.Count, left.IsTracking) == (right.Name, right.Count, right.IsTracking)
            && left.Zip(right, SameWeights).All(same => same)
        );

    private static bool SameWeights(Precoder left, Precoder right) =>
        left.Beams == right.Beams
        && Enumerable.Range(0, left.Beams).All(beam => left.Column(beam).SequenceEqual(right.Column(beam)));
}
