using System.Runtime.CompilerServices;

namespace GhcLink.Pipeline;

/// <summary>
/// Everything that decides what a link's frames hold. Equal settings give equal frames, however the link is run.
/// </summary>
public sealed partial record LinkSettings
{
    internal const int NewestModel = 2;

    // The values live in five groups. Each group's file has its public properties and its rows of the SettingTable.
    private readonly ChannelSettings channel = new();
    private readonly WaveformSettings waveform = new();
    private readonly CodingSettings coding = new();
    private readonly FeedbackSettings feedback = new();
    private readonly SpatialSettings spatial = new();

    /// <summary>Samples in a frame, pilots included.</summary>
    public int FrameSamples =>
        Ofdm?.SlotSamples ?? FrameSymbols + (HasPrecodedPilots ? 0 : PilotsPerAntenna * Antennas);

    /// <summary>The slot's numerology; null for a single carrier.</summary>
    public OfdmFormat? Ofdm => IsOfdm ? new(SubcarrierSpacingHz, ResourceBlocks) : null;

    internal ChannelSettings ChannelGroup { get => channel; init => channel = value; }

    internal WaveformSettings WaveformGroup { get => waveform; init => waveform = value; }

    internal CodingSettings CodingGroup => coding;

    internal FeedbackSettings FeedbackGroup { get => feedback; init => feedback = value; }

    /// <summary>The first frame that was ever sent, lead-in included, so that no report is older.</summary>
    internal long FirstSent { get; init; }

    /// <summary>
    /// How frames follow from their seed, which only the replay of an older run lowers. Version 2 has an OFDM receiver
    /// that rejects interference, and an outer loop that does not wind up.
    /// </summary>
    internal int ModelVersion { get; init; } = NewestModel;

    internal WaveformRecipe WaveformRecipe => IsOfdm ? OfdmRecipe.Instance : SingleCarrierRecipe.Instance;

    internal CodingRecipe CodingRecipe => IsCoded ? LdpcRecipe.Instance : UncodedRecipe.Instance;

    internal SpatialRecipe SpatialRecipe => HasPrecodedPilots ? BeamRecipe.Instance : AlamoutiRecipe.Instance;

    internal bool HasPrecodedPilots => Layers is not null || CustomScheme is not null || Antennas > Require.MaxAntennas;

    /// <summary>Whether it is a sweep's, whose frames nobody will ask for again.</summary>
    internal bool IsSwept { get; init; }

    /// <inheritdoc cref="Feedback.DelayLine.RestartsUntil"/>
    internal bool RestartsFeedback => HasPrecodedPilots && IsOfdm && Csi == CsiMode.Pilots && !IsSwept;

    internal AntennaArray TransmitPanel => channel.TransmitPanel;

    internal bool HasIndexBits => CustomCodebook is null && Antennas > 1 && Tx.Codebooks.HasIndexBits(Codebook);

    /// <summary>The QAM symbols on a resource element, at the highest rank that the antennas allow.</summary>
    internal double SymbolsPerElement =>
        Layers == AutoLayers ? Math.Min(Antennas, ReceiveAntennas)
        : Layers ?? (double?)CustomScheme?.Symbols / CustomScheme?.Elements ?? 1;

    internal int MostQamSymbols => (int)(FrameSymbols * SymbolsPerElement);

    /// <summary>Those of a frame at the lowest rank that sounds its antennas.</summary>
    internal int FewestQamSymbols =>
        SpatialRecipe.Ranks(this).Min(rank => Shape.SchemeFor(rank).SymbolsIn(Shape.DataElements(rank, Antennas)));

    /// <summary>Frames from a block to the use of its acknowledgement.</summary>
    internal int RoundTrip => AckDelay ?? Math.Max(1, Delay);

    internal bool IsOfdm => Waveform == Waveform.Ofdm;

    internal bool IsCoded => Mcs is not null;

    internal FrameShape Shape => SpatialRecipe.Shape(this, WaveformRecipe.Shape(this));

    internal string? ChannelTrace => ChannelGroup.ChannelTrace;

    internal ProfileChoice ProfileChoice => ChannelGroup.ProfileChoice;

    internal FadingKind? BuiltInFading => ChannelGroup.BuiltInFading;

    internal bool Predicts => FeedbackGroup.Predicts;

    internal Coding.Mcs? FixedMcs => CodingGroup.FixedMcs;

    /// <summary>Whether the band holds several fades at once.</summary>
    internal bool HasMultipath => ChannelModel?.PathCount > 1;

    /// <summary>
    /// Whether the channel is one recording from frame 0, and no process that a sweep may join anywhere.
    /// </summary>
    internal bool ChannelIsRecorded =>
        CustomFading is not null || double.IsFinite(ChannelModel?.Duration ?? double.NaN);

    /// <summary>How fast the gains change, in cycles per frame: the <see cref="Doppler"/>, or a model's own.</summary>
    internal double FadingDoppler => SharedDelay?.Doppler is double own ? Math.Min(own, 1) : Doppler;

    /// <summary>
    /// Whether a frame's errors tell nothing of the next one's, as on a channel that is known to be still.
    /// </summary>
    internal bool FramesAreIndependent =>
        BuiltInFading is FadingKind.Block or FadingKind.None || SharedDelay?.Doppler == 0 && !ChannelIsRecorded;

    internal Channel.SharedDelay? SharedDelay => ChannelModel is null || !IsOfdm ? null : new(ChannelModel, Ofdm!);

    /// <summary>How a sweep draws the channel anew; null if it does not.</summary>
    internal DropPlan? Drop { get; init; }

    /// <summary>The sample rate that the settings alone give, where there is no run to ask.</summary>
    internal double OwnSampleRate => Ofdm?.SampleRate ?? Impairments.SampleRate;

    internal int PilotsPerAntenna => Csi == CsiMode.Pilots && !IsOfdm ? Pilots : 0;

    /// <summary>The SNR of a received sample, with the path's gain and the noise of the whole band.</summary>
    internal double SampleSnrDb => SnrDb + Impairments.GainDb - Impairments.WholeBandDb();

    /// <summary>The QAM order of every new frame; null if it adapts.</summary>
    internal int? FixedQam => IsCoded ? 1 << FixedMcs?.BitsPerSymbol : Qam;

    /// <summary>The frames that may be between the delay line and the selector at once.</summary>
    internal int FramesInLoop => Delay > 0 ? Math.Min(Delay, RoundTrip) : IsCoded ? 1 : int.MaxValue;

    internal bool Tracks =>
        CustomCodebook?.IsTracking ?? Antennas > 1 && NamesCodebook(Tx.Codebooks.Tracking);

    internal bool Smooths => Predictor == PredictorKind.Adaptive && PilotsPerAntenna > 0 && !HasPrecodedPilots;

    /// <summary>
    /// The most bits that go back for a frame with a report: any rank, the precoders, an acknowledgement if HARQ or the
    /// outer loop reads it, and a CQI if the MCS follows it. <see cref="LinkStatus.FeedbackBits"/> has a run's mean.
    /// </summary>
    /// <exception cref="InvalidInputException">The settings are not valid.</exception>
    public int CountFeedbackBits() =>
        CreateCodebook().MostReportBits(Shape.Subbands) * (Selector == SelectorKind.Best ? 1 : 0)
        + coding.FeedbackBits(withCqi: true);

    /// <summary>The codebook that a link with these settings sends with.</summary>
    /// <exception cref="InvalidInputException">The settings are not valid.</exception>
    public Codebook CreateCodebook()
    {
        SettingRules.Check(this);
        return LinkParts.Codebook(this);
    }

    internal bool NamesCodebook(string name) => name.Equals(Codebook, StringComparison.OrdinalIgnoreCase);

    private static T NotNull<T>(T value, [CallerMemberName] string property = "") =>
        value ?? throw new ArgumentNullException(property);
}

/// <summary>
/// The frames of one draw of a channel: first those in which feedback settles, and then those that count.
/// </summary>
internal readonly record struct DropPlan(long Settling, long Counted)
{
    public long Frames => Settling + Counted;

    /// <summary>The first frame that counts of the next drop that has not begun counting before this frame.</summary>
    public long NextCounted(long frame) => (frame - Settling + Frames - 1) / Frames * Frames + Settling;
}
