using GhcLink.Feedback;
using GhcLink.Tx;
using static GhcLink.Pipeline.Declare;
using static GhcLink.Pipeline.SettingRules;
using static GhcLink.Pipeline.SettingUse;
using static GhcLink.Pipeline.SweepColumn;

namespace GhcLink.Pipeline;

/// <summary>The precoders, and how the receiver's choice of one gets back to the transmitter.</summary>
internal sealed record FeedbackSettings(
    PowerMode Power = PowerMode.Equal,
    int Delay = 12,
    PredictorKind Predictor = PredictorKind.None,
    double FeedbackBer = 0,
    double? FeedbackTrust = null,
    Func<IPrecoderSelector>? CustomSelector = null,
    int IndexBits = Codebooks.DefaultIndexBits,
    SelectorKind Selector = SelectorKind.Best,
    int ReportPeriod = 1
)
{
    public static readonly Setting[] All =
    [
        Link("codebook", s => s.Codebook, (s, v) => s with { Codebook = v }, Live,
            $"{string.Join(", ", Codebooks.Names)}, or a JSON file [ghc-real]") with
        {
            Notation = Notation.CodebookNameOrFile,
            Column = new(0, "codebook", null, s => s.CustomCodebook?.Name ?? (s.Antennas == 1 ? "none" : s.Codebook)),
        },
        Choice("power", s => s.Power, (s, v) => s with { Power = v }, Live,
            "equal, or paper to leave precoders as printed [equal]") with
        {
            Column = new(1, "power", null),
        },
        Link("index-bits", s => s.IndexBits, (s, v) => s with { IndexBits = v }, Live,
            $"The bits of an index of dft or grassmann [{Codebooks.DefaultIndexBits}]") with
        {
            Rule = Between<int>(1, Codebooks.MaxIndexBits),
            IsStored = c => c.Link.IndexBits != Codebooks.DefaultIndexBits,
            Column = SpatialSettings.Column(3, "index_bits", Whole, s => s.HasIndexBits ? s.IndexBits : null),
        },
        Choice("selector", s => s.Selector, (s, v) => s with { Selector = v }, Live,
            "best, or random for precoders without feedback [best]") with
        {
            IsStored = c => c.Link.Selector != SelectorKind.Best,
            Column = SpatialSettings.Column(4, "selector", null, null),
        },
        Link("report-period", s => s.ReportPeriod, (s, v) => s with { ReportPeriod = v }, Live,
            "Frames between reports of rank, precoder and CQI [1]") with
        {
            Rule = Between<int>(1, DelayLine.MaxReportPeriod, " frames"),
            IsStored = c => c.Link.ReportPeriod > 1,
            Column = SpatialSettings.Column(5, "report_period", Whole, null),
        },
        Link("delay", s => s.Delay, (s, v) => s with { Delay = v }, Live, "Feedback delay in frames [12]") with
        {
            Hint = SettingHints.Delay,
            Rule = Between<int>(0, DelayLine.MaxDelay, " frames"),
            Column = new(6, "delay", Whole),
        },
        Choice("predictor", s => s.Predictor, (s, v) => s with { Predictor = v }, Live,
            "none, adaptive, or wiener for ideal Clarke fading [none]") with
        {
            Column = new(9, "predictor", null),
        },
        Link("feedback-ber", s => s.FeedbackBer, (s, v) => s with { FeedbackBer = v }, Live,
            "Flip probability of each feedback bit [0]") with
        {
            Rule = Between<double>(0, 1),
            Column = new(10, "feedback_ber", Real),
        },
        Link("feedback-trust", s => s.FeedbackTrust, (s, v) => s with { FeedbackTrust = v }, Live,
            "0 to 1, or auto: sets the power split of ghc-weighted [auto]") with
        {
            NullWord = "auto",
            Rule = Between<double?>(0, 1),
            IsStored = c => c.Link.FeedbackTrust is not null,
            Column = new(11, "feedback_trust", Real),
        },
    ];

    public Assigned<string> Codebook { get; init; } = new("ghc-real");

    public Assigned<Codebook?> CustomCodebook { get; init; } = new(null);

    /// <summary>Whether every change that names this file is given the same <see cref="CustomCodebook"/>.</summary>
    public bool CodebookIsFromFile { get; init; }

    public bool Predicts => Predictor != PredictorKind.None && Delay > 0;

    /// <summary>How many reports ahead a predictor looks.</summary>
    public int Horizon => SelectorStage.HorizonFor(Delay, ReportPeriod);

    public static void Check(LinkSettings link)
    {
        Refuse(
            nameof(ReportPeriod),
            link switch
            {
                { ReportPeriod: 1 } => null,
                { Delay: 0 } => "needs a delay of 1 or more, since with none each frame has its own ideal choice",
                { Tracks: true } => "must be 1 for a tracked beam, which every frame's report moves",
                { BuiltInFading: FadingKind.Block } =>
                    "needs a channel with a history, and block fading has none; use jakes",
                _ => null,
            }
        );
        Refuse(
            link is { Selector: SelectorKind.Random } and ({ Tracks: true } or { CustomSelector: not null }),
            nameof(Selector),
            "random draws from a fixed codebook, so it cannot go with a tracked beam or a selector of your own"
        );
        Refuse(
            link is { Csi: CsiMode.Pilots, Delay: 0 },
            nameof(Delay),
            "0 is impossible with pilots, since a frame's pilots arrive only after it is sent; use 1 or more"
        );
        Refuse(
            link is { Predicts: true, BuiltInFading: FadingKind.Block },
            nameof(Predictor),
            "prediction needs a channel with a history, and block fading has none; use jakes fading or a channel trace"
        );
    }
}

/// <summary>
/// A value that is made anew at each assignment. Equal values are equal, yet a change that assigns one can be told
/// from a change that leaves it alone, by reference.
/// </summary>
internal sealed record Assigned<T>(T Value);

public sealed partial record LinkSettings
{
    /// <summary>
    /// The name of a built-in codebook, or the label of <see cref="CustomCodebook"/>. A change during a run that sets
    /// only this goes over to the built-in one.
    /// </summary>
    public string Codebook
    {
        get => feedback.Codebook.Value;
        init => feedback = feedback with { Codebook = new(value) };
    }

    /// <summary>A codebook to use in place of the built-in one. <see cref="Power"/> applies to it too.</summary>
    public Codebook? CustomCodebook
    {
        get => feedback.CustomCodebook.Value;
        init => feedback = feedback with { CustomCodebook = new(value) };
    }

    /// <summary>How precoders are scaled.</summary>
    public PowerMode Power { get => feedback.Power; init => feedback = feedback with { Power = value }; }

    /// <summary>Frames from a report to the frame that is sent with it, from 0 to 10,000.</summary>
    public int Delay { get => feedback.Delay; init => feedback = feedback with { Delay = value }; }

    /// <summary>The bits of an index of <c>dft</c> and <c>grassmann</c>, from 1 to 12.</summary>
    public int IndexBits { get => feedback.IndexBits; init => feedback = feedback with { IndexBits = value }; }

    /// <summary>How precoders are chosen.</summary>
    public SelectorKind Selector { get => feedback.Selector; init => feedback = feedback with { Selector = value }; }

    /// <summary>Frames between reports of the rank, the precoders and the CQI, from 1 to 1000.</summary>
    public int ReportPeriod
    {
        get => feedback.ReportPeriod;
        init => feedback = feedback with { ReportPeriod = value };
    }

    /// <summary>What the receiver does about the feedback delay.</summary>
    public PredictorKind Predictor
    {
        get => feedback.Predictor;
        init => feedback = feedback with { Predictor = value };
    }

    /// <summary>The probability that each bit of a report is flipped.</summary>
    public double FeedbackBer { get => feedback.FeedbackBer; init => feedback = feedback with { FeedbackBer = value }; }

    /// <summary>
    /// The trust, 0 to 1, that sets the power split of <c>ghc-weighted</c>; null derives it from the other settings.
    /// </summary>
    public double? FeedbackTrust
    {
        get => feedback.FeedbackTrust;
        init => feedback = feedback with { FeedbackTrust = value };
    }

    /// <summary>
    /// Makes a selector to use in place of <see cref="BestGainSelector"/>. Each call must give one of its own.
    /// </summary>
    public Func<IPrecoderSelector>? CustomSelector
    {
        get => feedback.CustomSelector;
        init => feedback = feedback with { CustomSelector = value };
    }
}
