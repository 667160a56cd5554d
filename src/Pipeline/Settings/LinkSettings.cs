using GhcLink.Channel;
using GhcLink.Feedback;

namespace GhcLink.Pipeline;

/// <summary>
/// Everything that decides what a link's frames hold. Equal settings give equal frames, however the link is run.
/// </summary>
public sealed record LinkSettings
{
    /// <summary>The <see cref="Mcs"/> that follows the receiver's CQI.</summary>
    public const int AutoMcs = -1;

    private const int SlotSymbolsPerBlock = 144;

    /// <summary>
    /// The name of a built-in codebook, or the label of <see cref="CustomCodebook"/>. A change during a run that sets
    /// only this goes over to the built-in one.
    /// </summary>
    public string Codebook
    {
        get;
        init => (field, Naming) = (value, Naming with { Assigned = Naming.Watched });
    } = "ghc-real";

    /// <summary>How precoders are scaled.</summary>
    public PowerMode Power { get; init; }

    /// <summary>
    /// Transmit antennas: 1, 2, 4 or 8. With 1 there is no Alamouti code, and no built-in codebook applies.
    /// </summary>
    public int Antennas { get; init; } = 4;

    /// <summary>Receive antennas: 1, 2 or 4. Each has the stated SNR, and the receiver combines them.</summary>
    public int ReceiveAntennas { get; init; } = 1;

    /// <summary>How symbols are put on the air. With OFDM the sample rate is the waveform's own.</summary>
    public Waveform Waveform { get; init; }

    /// <summary>With OFDM, 15,000 or 30,000.</summary>
    public int SubcarrierSpacingHz { get; init; } = 15_000;

    /// <summary>With OFDM, the groups of 12 subcarriers, from 1 to 273.</summary>
    public int ResourceBlocks { get; init; } = 106;

    /// <summary>With OFDM, the resource blocks for each precoder; null for one precoder over the whole band.</summary>
    public int? SubbandBlocks { get; init; }

    /// <summary>With OFDM and Jakes fading, the channel's paths; null for one.</summary>
    public DelayProfile? Profile { get; init; }

    /// <summary>With OFDM and Jakes fading, how alike the antennas fade.</summary>
    public AntennaCorrelation MimoCorrelation
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(MimoCorrelation));
    } = AntennaCorrelation.Low;

    /// <summary>Points in the constellation: 4, 16, 64 or 256. In a coded link the MCS decides.</summary>
    public int Qam { get; init; } = 16;

    /// <summary>
    /// Es/N0 per received sample at unit transmit power, from -100 to 300 dB. A gain or a noise bandwidth in
    /// <see cref="Impairments"/> acts on top of it.
    /// </summary>
    public double SnrDb { get; init; } = 20;

    /// <summary>The fading model, unless <see cref="CustomFading"/> is set.</summary>
    public FadingKind Fading { get; init; }

    /// <summary>
    /// The maximum Doppler shift times the length of a frame, from 0 to 1. It does not change fading of your own, and
    /// should describe it, since the BER's interval and <c>ghc-weighted</c> go by it.
    /// </summary>
    public double Doppler { get; init; } = 0.01;

    /// <summary>Frames from a report to the frame that is sent with it, from 0 to 10,000.</summary>
    public int Delay { get; init; } = 12;

    /// <summary>Data symbols in a frame: even, from 2 to 1,048,576. With OFDM it reads as those of a slot.</summary>
    public int FrameSymbols
    {
        get => IsOfdm ? SlotSymbolsPerBlock * ResourceBlocks : SingleCarrierSymbols;
        init => SingleCarrierSymbols = value;
    }

    /// <summary>The seed of every random draw.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>How the receiver comes to know the channel.</summary>
    public CsiMode Csi { get; init; }

    /// <summary>Pilot samples for each antenna in a frame, from 2 to 4096, when <see cref="Csi"/> is pilots.</summary>
    public int Pilots { get; init; } = 16;

    /// <summary>What the receiver does about the feedback delay.</summary>
    public PredictorKind Predictor { get; init; }

    /// <summary>The probability that each bit of a report is flipped.</summary>
    public double FeedbackBer { get; init; }

    /// <summary>
    /// The trust, 0 to 1, that sets the power split of <c>ghc-weighted</c>; null derives it from the other settings.
    /// </summary>
    public double? FeedbackTrust { get; init; }

    /// <summary>
    /// The row of <see cref="McsTable"/> for the NR transport block in each frame, or <see cref="AutoMcs"/>. Null
    /// leaves the link uncoded, and a run cannot change from one to the other.
    /// </summary>
    public int? Mcs { get; init; }

    /// <summary>Table 1 of 38.214, up to 64-QAM, or table 2, up to 256-QAM.</summary>
    public int McsTable { get; init; } = 1;

    /// <summary>The most transmissions of a block, from 1 to 32.</summary>
    public int Harq { get; init; } = 1;

    /// <summary>The decoder's limit, from 1 to 200.</summary>
    public int Iterations { get; init; } = Coding.TransportDecoder.DefaultIterations;

    /// <summary>The share of first transmissions that <see cref="AutoMcs"/> lets fail, from 0.001 to 0.9.</summary>
    public double TargetBler { get; init; } = 0.1;

    /// <summary>The Rician K-factor as a ratio of powers; 0 is Rayleigh.</summary>
    public double KFactor { get; init; }

    /// <summary>The correlation, 0 to 1, between neighbouring transmit antennas.</summary>
    public double Correlation { get; init; }

    /// <summary>
    /// Path gain, the noise's bandwidth and the receiver's faults. Their hertz refer to their own sample rate, not to
    /// that of <see cref="RunOptions"/>, which never changes what frames hold. With OFDM they take the waveform's.
    /// </summary>
    public Impairments Impairments
    {
        get => field.UsesRate() && Ofdm is OfdmFormat format ? field with { SampleRate = format.SampleRate } : field;
        init => field = value ?? throw new ArgumentNullException(nameof(Impairments));
    } = Impairments.None;

    /// <summary>
    /// Whether the receiver works out <see cref="Frame.Llrs"/>, and not the first stage to read them.
    /// </summary>
    public bool SoftOutput { get; init; }

    /// <summary>A codebook to use in place of the built-in one. <see cref="Power"/> applies to it too.</summary>
    public Codebook? CustomCodebook
    {
        get;
        init => (field, Naming) = (value, Naming with { CustomAssigned = Naming.Watched });
    }

    /// <summary>
    /// Makes a fading model to use in place of <see cref="Fading"/>. It is called several times, and all its models
    /// must give the same gains.
    /// </summary>
    public Func<IFadingModel>? CustomFading { get; init; }

    /// <summary>
    /// Makes a selector to use in place of <see cref="BestGainSelector"/>. Each call must give one of its own.
    /// </summary>
    public Func<IPrecoderSelector>? CustomSelector { get; init; }

    /// <summary>Samples in a frame, pilots included.</summary>
    public int FrameSamples => Ofdm?.SlotSamples ?? FrameSymbols + PilotsPerAntenna * Antennas;

    /// <summary>The slot's numerology; null for a single carrier.</summary>
    public OfdmFormat? Ofdm => IsOfdm ? new(SubcarrierSpacingHz, ResourceBlocks) : null;

    internal int SingleCarrierSymbols { get; private init; } = 1024;

    internal bool IsOfdm => Waveform == Waveform.Ofdm;

    internal FrameShape Shape =>
        Ofdm is OfdmFormat format
            ? FrameShape.Slot(format, ReceiveAntennas, Csi == CsiMode.Pilots, SubbandBlocks)
            : FrameShape.SingleCarrier(FrameSymbols, PilotsPerAntenna, ReceiveAntennas);

    /// <summary>The file behind <see cref="CustomFading"/>, so that a stored run can name it.</summary>
    internal string? ChannelTrace { get; init; }

    /// <summary>Whether every change that names this file is given the same <see cref="CustomCodebook"/>.</summary>
    internal bool CodebookIsFromFile { get; init; }

    /// <summary>Set when these describe a channel for someone else's signal, and not a link.</summary>
    internal SignalSettings? Signal { get; init; }

    internal ProfileChoice ProfileChoice { get; init; }

    /// <summary>Whether the band holds several fades at once.</summary>
    internal bool HasMultipath => Profile?.Paths.Count > 1;

    /// <summary>The sample rate that the settings alone give, where there is no run to ask.</summary>
    internal double OwnSampleRate => Ofdm?.SampleRate ?? Impairments.SampleRate;

    internal CodebookNaming Naming { get; init; }

    internal ulong ChannelTraceHash { get; init; }

    /// <summary>The first frame that was ever sent, lead-in included, so that no report is older.</summary>
    internal long FirstSent { get; init; }

    internal int PilotsPerAntenna => Csi == CsiMode.Pilots && !IsOfdm ? Pilots : 0;

    /// <summary>The SNR of a received sample, with the path's gain and the noise of the whole band.</summary>
    internal double SampleSnrDb => SnrDb + Impairments.GainDb - Impairments.WholeBandDb();

    /// <summary>The built-in model in use; null with a custom one.</summary>
    internal FadingKind? BuiltInFading => CustomFading is null ? Fading : null;

    internal bool Predicts => Predictor != PredictorKind.None && Delay > 0;

    internal bool IsCoded => Mcs is not null;

    /// <summary>Null if the link is uncoded, or adapts.</summary>
    internal Coding.Mcs? FixedMcs => Mcs is int row and not AutoMcs ? Coding.Mcs.Table(McsTable)[row] : null;

    /// <summary>The QAM order of every new frame; null if it adapts.</summary>
    internal int? FixedQam => IsCoded ? 1 << FixedMcs?.BitsPerSymbol : Qam;

    /// <summary>The frames that may be between the delay line and the selector at once.</summary>
    internal int FramesInLoop => Delay > 0 ? Delay : IsCoded ? 1 : int.MaxValue;

    internal bool Tracks =>
        CustomCodebook?.IsTracking ?? Antennas > 1 && Tx.Codebooks.Tracking.Equals(Codebook, StringComparison.OrdinalIgnoreCase);

    internal bool Smooths => Predictor == PredictorKind.Adaptive && PilotsPerAntenna > 0;

    /// <summary>
    /// The bits that go back for each frame: an index for each subband, an acknowledgement if HARQ or the outer loop
    /// reads it, and a CQI if the MCS follows it.
    /// </summary>
    /// <exception cref="InvalidInputException">The settings are not valid.</exception>
    public int CountFeedbackBits() =>
        CreateCodebook().FeedbackBits * Shape.Subbands + (Mcs == AutoMcs ? 5 : Harq > 1 ? 1 : 0);

    /// <summary>The codebook that a link with these settings sends with.</summary>
    /// <exception cref="InvalidInputException">The settings are not valid.</exception>
    public Codebook CreateCodebook()
    {
        SettingRules.Check(this);
        return LinkParts.Codebook(this);
    }
}
