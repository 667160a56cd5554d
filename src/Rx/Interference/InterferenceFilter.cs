using System.Numerics;
using GhcLink.Transforms;
using GhcLink.Vectors;

namespace GhcLink.Rx;

/// <summary>
/// Looks at the spectrum of a block of samples, and takes out what cannot be the signal: it filters out a neighbour,
/// and subtracts tones. A block with neither is left as it is. Both must go before the symbols' transforms, whose
/// rectangular window would spread them over the band.
/// </summary>
internal sealed class InterferenceFilter
{
    private const int MostTones = 16;

    /// <summary>A neighbour is filtered out from this many times the band's own power density.</summary>
    private const double NeighbourRatio = 3;

    /// <summary>The subcarriers over which a neighbour's density, or the floor beside a tone, is measured.</summary>
    private const int GroupSubcarriers = 8;

    /// <summary>Below this share of the block's energy, a line is the rounding of one that was subtracted.</summary>
    private const double Negligible = 1e-10;

    private readonly OfdmFormat format;
    private readonly ChannelFilter channelFilter;
    private readonly ImpulseBlanker blanker;
    private readonly Fft fft;
    private readonly IqBuffer window;
    private readonly IqBuffer tone;

    /// <summary>In the transform's order, and scaled so that white noise reads its own power.</summary>
    private readonly float[] spectrum;

    /// <param name="format">The numerology.</param>
    /// <param name="length">That of every block, which is a few symbols or more.</param>
    public InterferenceFilter(OfdmFormat format, int length)
    {
        this.format = format;
        channelFilter = new(format);
        blanker = new(format, length);
        tone = new IqBuffer(length);
        spectrum = new float[Math.Min(16 * format.FftSize, BitOperations.RoundUpToPowerOf2((uint)length))];
        window = Hann.Create(Math.Min(length, spectrum.Length));
        fft = new Fft(spectrum.Length, 1 / Math.Sqrt(IqMath.Energy(window[0])));
    }

    private int BinsInSubcarrier => spectrum.Length / format.FftSize;

    /// <summary>The first bin beyond the filter's cut-off.</summary>
    private int CutOff => (format.Subcarriers / 2 + ChannelFilter.Margin) * BinsInSubcarrier;

    public InterferenceKinds Apply(IqSpan samples)
    {
        InterferenceKinds found = InterferenceKinds.None;
        double negligible = Negligible * IqMath.Energy(samples);
        for (int tones = 0; tones < MostTones; tones++)
        {
            MeasureSpectrum(samples);
            if ((found & InterferenceKinds.AdjacentChannel) == 0 && HasNeighbour())
            {
                channelFilter.Apply(samples);
                found |= InterferenceKinds.AdjacentChannel;
            }

            if ((found & InterferenceKinds.AdjacentChannel) != 0)
            {
                spectrum.AsSpan(CutOff..^CutOff).Clear();
            }

            int peak = Largest.FirstWithin(spectrum, tie: 0);
            if (!(spectrum[peak] > negligible && SubtractTone(samples, peak)))
            {
                break;
            }

            found |= InterferenceKinds.Tones;
        }

        // What has gone may have hidden impulses.
        return found == InterferenceKinds.None ? found : found | blanker.Blank(samples);
    }

    private static double Mean(ReadOnlySpan<float> bins)
    {
        float sum = 0;
        foreach (float bin in bins)
        {
            sum += bin;
        }

        return sum / bins.Length;
    }

    private void MeasureSpectrum(ReadOnlyIqSpan samples)
    {
        IqMath.Multiply(window[0], samples[((samples.Length - window.Length) / 2)..], fft.Input[..window.Length]);
        fft.Input[window.Length..].Clear();
        fft.Forward(fft.Input);
        Array.Clear(spectrum);
        IqSums.AddPower(fft.Input, spectrum);
    }

    private bool HasNeighbour()
    {
        int edge = format.Subcarriers / 2 * BinsInSubcarrier,
            group = GroupSubcarriers * BinsInSubcarrier;
        double inBand = (Mean(spectrum.AsSpan(..edge)) + Mean(spectrum.AsSpan(^edge..))) / 2;
        ReadOnlySpan<float> outside = spectrum.AsSpan(CutOff..^CutOff);
        for (int first = 0; first < outside.Length; first += group)
        {
            if (Mean(outside.Slice(Math.Min(first, outside.Length - group), group)) > NeighbourRatio * inBand)
            {
                return true;
            }
        }

        return false;
    }

    private float Bin(int index) => spectrum[index & (spectrum.Length - 1)];

    /// <summary>The mean of the bins on one side of a peak, from their median, which other tones do not move.</summary>
    private double FloorBeside(int peak, int direction)
    {
        const int MainLobe = 3;
        Span<float> bins = stackalloc float[2 * GroupSubcarriers * BinsInSubcarrier];
        for (int i = 0; i < bins.Length; i++)
        {
            bins[i] = Bin(peak + direction * (MainLobe + i));
        }

        bins.Sort();
        return bins[bins.Length / 2] / Math.Log(2);
    }

    /// <summary>Fits a tone near a bin to the whole block, and subtracts it if it stands out from the floor.</summary>
    private bool SubtractTone(IqSpan samples, int peak)
    {
        // Without a tone, one spectrum in a few hundred has such a peak. The window takes a third from a tone.
        double least = (Math.Log(spectrum.Length) + 6) * Math.Max(FloorBeside(peak, -1), FloorBeside(peak, 1));
        if (spectrum[peak] < least * 2 / 3)
        {
            return false;
        }

        // The bins on either side place the tone, and its turn from one half of the block to the other refines that.
        (double below, double at, double above) = (
            Math.Sqrt(Bin(peak - 1)),
            Math.Sqrt(Bin(peak)),
            Math.Sqrt(Bin(peak + 1))
        );
        double frequency = (peak + 2 * (above - below) / (below + 2 * at + above)) / spectrum.Length;
        int half = samples.Length / 2;
        MakeTone(frequency);
        Complex early = IqSums.Dot(tone[0][..half], samples[..half]),
            late = IqSums.Dot(tone[0][half..], samples[half..]);
        MakeTone(frequency + (late * Complex.Conjugate(early)).Phase / (Math.PI * samples.Length));
        Complex amplitude = IqSums.Dot(tone[0], samples) / samples.Length;

        // A carrier that only sweeps past is in one half. Subtracting it would put a tone where there was none.
        bool isSteady = early.Power() < 4 * late.Power() && late.Power() < 4 * early.Power();
        if (!(isSteady && amplitude.Power() * samples.Length > least))
        {
            return false;
        }

        IqMath.Scale(-amplitude, tone[0], samples, add: true);
        return true;
    }

    private void MakeTone(double cyclesPerSample)
    {
        tone[0].I.Fill(1);
        tone[0].Q.Clear();
        Rotation.ByRamp(0, (uint)(long)Math.Round(cyclesPerSample * (1L << 32)), tone[0]);
    }
}
