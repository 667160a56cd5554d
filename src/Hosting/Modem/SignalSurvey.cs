using GhcLink.Rx;
using GhcLink.Vectors;
using MathNet.Numerics.IntegralTransforms;

namespace GhcLink.Hosting;

/// <summary>Why <c>rx</c> lost data or found none.</summary>
/// <param name="Name">For scripts.</param>
/// <param name="Text">For people.</param>
internal sealed record Cause(string Name, string Text);

/// <summary>Keeps the loudest stretch of an input in which no frame is found, and works out what it holds.</summary>
internal sealed class SignalSurvey(ModemFormat format)
{
    /// <summary>Three and a half of the longest frames.</summary>
    private const int Stretch = 1 << 18;

    /// <summary>The symbols that are looked for, in samples.</summary>
    private const int ShortestSymbol = 100,
        LongestSymbol = 10_000;

    private const int WidthsTried = 24;

    /// <summary>As shares of the capture: the width of a tone, and of a radio's own noise through its filter.</summary>
    private const double Line = 0.015,
        FilteredNoise = 0.65;

    private IqBuffer? filling;
    private int filled;
    private (Complex[] Samples, double Energy) loudest = ([], 0);

    private double SampleRate => format.Slot.SampleRate;

    public void Add(IqBuffer samples, int count)
    {
        filling ??= new IqBuffer(Stretch, samples.Streams);
        for (int first = 0, length; first < count; first += length)
        {
            length = Math.Min(count - first, Stretch - filled);
            samples.CopyTo(first, filling, filled, length);
            if ((filled += length) == Stretch)
            {
                KeepIfLoudest();
            }
        }
    }

    /// <summary>For an input that had samples, and no frame.</summary>
    public Cause Explain()
    {
        KeepIfLoudest();
        Complex[] samples = loudest.Samples;
        if (samples.Length == 0)
        {
            return new("no_energy", "the input has no energy: every sample is zero");
        }

        if (samples.Length < Math.Max(format.FrameSamples, Spectrum.Bins))
        {
            return new("cut", $"the input is shorter than one frame, which has {format.FrameSamples:N0} samples");
        }

        if (HasFrame(format, Array.ConvertAll(samples, Complex.Conjugate)))
        {
            return new("mirrored", "the frames are there, but mirrored: swap I and Q, or negate Q");
        }

        (double from, double to, double overFloorDb) = OccupiedBand(samples);
        string band = $"from {from * SampleRate / 1e3:#,0} to {to * SampleRate / 1e3:#,0} kHz";
        return SymbolLength(samples) is int symbol ? ExplainOfdm(samples, symbol, from, to, overFloorDb)
            : overFloorDb > 1.5 && to - from is > Line and < FilteredNoise
                ? new(
                    "interference",
                    $"it saw no OFDM, only another signal or interference {band}, {overFloorDb:0} dB over the noise"
                )
            : new("low_snr", "it saw only noise or tones: the signal is absent, or its SNR is under about -6 dB");
    }

    private static IqBuffer BufferOf(Complex[] samples)
    {
        var buffer = new IqBuffer(samples.Length);
        buffer[0].CopyFrom(samples);
        return buffer;
    }

    private static bool HasFrame(ModemFormat format, Complex[] samples)
    {
        var synchroniser = new FrameSynchroniser(format);
        synchroniser.Write(BufferOf(samples), samples.Length);
        synchroniser.Complete();
        SyncResult result;
        while ((result = synchroniser.Next()) == SyncResult.Nothing) { }

        return result == SyncResult.Frame;
    }

    /// <summary>The edges, in cycles per sample, of what stands out from the noise, and by how much it does.</summary>
    private static (double From, double To, double OverFloorDb) OccupiedBand(Complex[] samples)
    {
        // A low rank among nine bins leaves out weak lines.
        double[] raw = Spectrum.LevelsDb(BufferOf(samples)[0]),
            levels =
            [.. raw.Select((_, bin) => raw[Math.Max(0, bin - 4)..Math.Min(raw.Length, bin + 5)].Order().ElementAt(2))];
        double floor = levels.Order().ElementAt(levels.Length / 10),
            scatter = 40 / Math.Sqrt(2.0 * samples.Length / Spectrum.Bins);
        double top = levels.Max(),
            edge = Math.Max((floor + top) / 2, top - 15);
        return (
            (double)Array.FindIndex(levels, level => level >= edge) / levels.Length - 0.5,
            (Array.FindLastIndex(levels, level => level >= edge) + 1.0) / levels.Length - 0.5,
            top - floor > scatter ? top - floor : 0
        );
    }

    /// <summary>A cyclic prefix repeats after one symbol, which makes a lone peak in the autocorrelation.</summary>
    private static int? SymbolLength(Complex[] samples)
    {
        var spectrum = new Complex[Stretch];
        samples.CopyTo(spectrum, 0);
        Fourier.Forward(spectrum);

        // A line would correlate at every lag, so the strongest bins are cut down.
        double[] powers = Array.ConvertAll(spectrum, bin => bin.Power());
        double limit = powers.Order().ElementAt(Stretch - Stretch / 100);
        Complex[] correlation = Array.ConvertAll(powers, power => (Complex)Math.Min(power, limit));
        Fourier.Inverse(correlation);
        double[] sizes = Array.ConvertAll(correlation[..(2 * LongestSymbol)], lag => lag.Magnitude);

        // The first peak counts, since the pilots make a higher one after a whole frame.
        for (int lag = ShortestSymbol; lag < LongestSymbol; lag++)
        {
            if (sizes[lag] > 2 * sizes[(lag / 3)..(lag * 9 / 10)].Max())
            {
                return Enumerable.Range(lag, lag / 20).MaxBy(near => sizes[near]);
            }
        }

        return null;
    }

    private Cause ExplainOfdm(Complex[] samples, int symbol, double from, double to, double overFloorDb)
    {
        // In a signal this weak only the pilots may show, which repeat after a frame: 5,210 samples or more.
        if (symbol > 5000 && overFloorDb < 3)
        {
            return new("low_snr", "it saw traces of frames, but their SNR is too low to read a header");
        }

        OfdmFormat slot = format.Slot;
        double blocks = (to - from) * symbol / OfdmFormat.BlockSubcarriers,
            centreHz = (from + to) / 2 * SampleRate;
        OfdmFormat? sent = Enumerable
            .Range(
                ModemFormat.FewestResourceBlocks,
                OfdmFormat.MaxResourceBlocks - ModemFormat.FewestResourceBlocks + 1
            )
            .Select(count => new OfdmFormat(slot.SubcarrierSpacingHz, count))
            .Where(other => other.FftSize == symbol && other != slot)
            .OrderBy(other => Math.Abs(other.ResourceBlocks - blocks))
            .Take(WidthsTried)
            .FirstOrDefault(other => HasFrame(new ModemFormat(other), samples));
        return sent is not null
                ? new(
                    "wrong_width",
                    $"the frames are there, but of another width: give --resource-blocks {sent.ResourceBlocks}"
                )
            : symbol != slot.FftSize
                ? new(
                    "wrong_rate",
                    $"it saw OFDM of about {blocks:0} resource blocks, whose symbols last {symbol} samples and not "
                        + $"{slot.FftSize}; if that is tx, its sample rate is about "
                        + $"{symbol * slot.SubcarrierSpacingHz / 1e6:0.00}M, so resample it to {SampleRate / 1e6}M"
                )
            : Math.Abs(centreHz) > 3 * slot.SubcarrierSpacingHz && Math.Abs(blocks / slot.ResourceBlocks - 1) < 0.15
                ? new(
                    "carrier_offset",
                    $"it saw the signal, but about {centreHz / 1e3:+#,0;-#,0} kHz off centre; retune"
                )
            : overFloorDb < 3 ? new("low_snr", "it saw OFDM of the right rate, but its SNR is too low to read a header")
            : new(
                "interference",
                "it saw OFDM of the right rate, but no header: it is another system's, or interference covers it"
            );
    }

    private void KeepIfLoudest()
    {
        for (int antenna = 0; antenna < filling?.Streams; antenna++)
        {
            IqSpan samples = filling[antenna][..filled];
            loudest =
                IqMath.Energy(samples) is var energy && energy > loudest.Energy ? (samples.ToArray(), energy) : loudest;
        }

        filled = 0;
    }
}
