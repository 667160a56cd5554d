namespace GhcLink.Channel;

/// <summary>Everything that decides what a <see cref="WidebandChannel"/> does to a signal.</summary>
public sealed record WidebandSettings
{
    /// <summary>The most receive antennas.</summary>
    public const int MaxOutputs = 4;

    /// <summary>The highest Doppler, as a share of the sample rate.</summary>
    public const double MaxDopplerShare = 0.5;


    /// <summary>A second of the widest LTE carrier fits.</summary>
    internal const int MaxDelaySamples = 1 << 25;

    /// <summary>Samples per second, on which delays and frequencies depend.</summary>
    public required double SampleRate { get; init; }

    /// <summary>Transmit antennas, 1 to 32. Each reaches each output with a mean power gain of 1.</summary>
    public int Inputs { get; init; } = 1;

    /// <summary>Receive antennas, 1 to 4.</summary>
    public int Outputs { get; init; } = 1;

    /// <summary>
    /// The paths. None may be later than 33,554,432 samples. <see cref="Fades"/> and <see cref="Correlation"/> apply
    /// only to a <see cref="DelayProfile"/>.
    /// </summary>
    public ChannelModel Model { get; init; } = DelayProfile.Flat;

    /// <summary>The <see cref="Model"/>, if that is a delay profile, and otherwise the flat one.</summary>
    public DelayProfile Profile { get => Model as DelayProfile ?? DelayProfile.Flat; init => Model = value; }

    /// <summary>How the inputs lie, for a model with angles; null for <see cref="AntennaArray.Row"/>.</summary>
    public AntennaArray? TransmitArray { get; init; }

    /// <summary>The same for the outputs.</summary>
    public AntennaArray? ReceiveArray { get; init; }

    /// <summary>The maximum Doppler shift, up to half the sample rate. At 0 the channel is one random draw.</summary>
    public double DopplerHz { get; init; }

    /// <summary>False gives each path a fixed, real gain, scaled so that the mean over the band is 1.</summary>
    public bool Fades { get; init; } = true;

    /// <summary>How alike the antennas fade. A ray is always in phase on all of them.</summary>
    public AntennaCorrelation Correlation { get; init; } = AntennaCorrelation.Low;

    /// <summary>The noise power in each output sample: the signal's power over the SNR.</summary>
    public double NoiseVariance { get; init; }

    /// <summary>
    /// The path's gain and the RF impairments. Their hertz refer to <see cref="SampleRate"/>, not to their own. With
    /// a noise bandwidth, <see cref="NoiseVariance"/> is the noise power in that band.
    /// </summary>
    public Impairments Impairments { get; init; } = Impairments.None;

    /// <summary>The signal power that a DC offset in dBc refers to.</summary>
    public double ReferencePower { get; init; } = 1;

    /// <summary>The seed of every random draw.</summary>
    public ulong Seed { get; init; } = 1;

    /// <summary>Noise is drawn this many samples at a time, and held gains last as long.</summary>
    internal int FrameSamples { get; init; } = 1024;

    /// <summary>Whether the clock's filter runs even at no offset, since one will be set later.</summary>
    internal bool AwaitsClockOffset { get; init; }

    internal AntennaArray TransmitPanel => TransmitArray ?? AntennaArray.Row(Inputs);

    internal AntennaArray ReceivePanel => ReceiveArray ?? AntennaArray.Row(Outputs);

    /// <summary>
    /// Whether these describe the slots of an OFDM link. The sample rate is then the knots in a slot.
    /// </summary>
    internal bool IsForSlots { get; init; }

    /// <summary>Whether gains hold for a frame, as in the link.</summary>
    internal bool Holds { get; init; }

    /// <summary>
    /// From a seed to the gains of each frame, in place of Clarke fading. It needs <see cref="Holds"/>.
    /// </summary>
    internal Func<ulong, IFadingModel>? FrameFading { get; init; }

    /// <summary>The two numbers of a <see cref="ShapedFading"/> around each path's fading.</summary>
    internal (double KFactor, double Correlation) Shape { get; init; }

    /// <summary>The Doppler in cycles per frame as it was given, which a trip through hertz would round.</summary>
    internal double? CyclesPerFrame { get; init; }

    /// <summary>Fading is indexed by frames if it holds, and otherwise by samples.</summary>
    internal double CyclesPerTick =>
        Holds ? CyclesPerFrame ?? DopplerHz / SampleRate * FrameSamples : DopplerHz / SampleRate;

    internal void Check()
    {
        Require.Within(SampleRate, 1, 1e12);
        Require.Ports(Inputs);
        Require.Within(Outputs, 1, MaxOutputs);
        Require.Within(DopplerHz, 0, SampleRate * MaxDopplerShare);
        Require.Within(Correlation.Transmit, 0, 1);
        Require.Within(Correlation.Receive, 0, 1);
        Require.Within(ReferencePower, 0, float.MaxValue);
        Require.Within(Impairments.ClockOffsetPpm, -ClockOffset.MaxPpm, ClockOffset.MaxPpm);
        Require.Within(NoiseVariance, 0, float.MaxValue);
        Require.Within(Model.LongestDelay, 0, MaxDelaySamples / SampleRate, nameof(Profile));
        Require.Length(TransmitPanel.Ports, Inputs, "TransmitArray.Ports");
        Require.Length(ReceivePanel.Ports, Outputs, "ReceiveArray.Ports");
        Require.Argument(
            Model is DelayProfile || (Fades && Correlation == AntennaCorrelation.Low),
            "Fades and Correlation apply only to a DelayProfile."
        );
        Model.Check(this);
    }
}
