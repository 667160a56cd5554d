namespace GhcLink.Channel;

/// <summary>What a path and a receiver do to a signal, besides fading and noise. Each is off by default.</summary>
public sealed record Impairments
{
    /// <summary>No impairment at all.</summary>
    public static Impairments None { get; } = new();

    /// <summary>The samples per second that the values in hertz refer to.</summary>
    public double SampleRate { get; init; } = 1e6;

    /// <summary>The path's gain. The noise does not follow it, so it changes the SNR by as much.</summary>
    public double GainDb { get; init; }

    /// <summary>The bandwidth that the SNR is stated in, up to <see cref="SampleRate"/>; null for all of it.</summary>
    public double? NoiseBandwidthHz { get; init; }

    /// <summary>How far the spectrum moves up; at most half of <see cref="SampleRate"/> either way.</summary>
    public double CarrierOffsetHz { get; init; }

    /// <summary>How much faster the receiver samples, in parts per million.</summary>
    public double ClockOffsetPpm { get; init; }

    /// <summary>The spectrum of the oscillator's phase noise; null for none.</summary>
    public PhaseNoiseMask? PhaseNoise { get; init; }

    /// <summary>How the receiver's I and Q branches differ; null if they match.</summary>
    public IqMismatch? IqImbalance { get; init; }

    /// <summary>The constant that the receiver adds; null for none.</summary>
    public DcLevel? DcOffset { get; init; }

    /// <summary>The noise variance of a sample, over the noise power in the stated bandwidth.</summary>
    internal double NoiseScale =>
        NoiseBandwidthHz is double hertz ? new NoiseBandwidth(hertz, SampleRate).Scale : 1;

    /// <summary>The gain as a factor on the samples.</summary>
    internal double Amplitude => PathGain.AmplitudeOf(GainDb);
}
