namespace GhcLink.Rx;

/// <summary>
/// Measures how fast the phase turns within a frame. The turn from frame to frame cannot tell that, since fading and
/// phase jumps turn it too.
/// </summary>
/// <remarks>
/// In the first frames, and then in every 16th, it decides short runs of data ever further from the pilots, each with
/// the rate found so far, and compares their phase with the pilots'. The estimate is the median of the last 32 such
/// rates, or of the newest five if they have stepped away from the rest.
/// </remarks>
internal sealed class CarrierTracker
{
    public const int Memory = (Interval + 1) * Kept;

    private const int Interval = 16,
        Kept = 32,
        MinRates = 5,
        RunSymbols = 32;

    private readonly double[] rates = new double[Kept];
    private int count;

    /// <summary>In cycles per sample; 0 unless it is well above its own standard error.</summary>
    public double Estimate { get; private set; }

    public void Restart()
    {
        count = 0;
        Estimate = 0;
    }

    /// <summary>Takes a frame whose channel estimate is that of its own pilots.</summary>
    public void Add(Frame frame)
    {
        if (count == Kept && frame.Index % Interval != 0)
        {
            return;
        }

        rates.AsSpan(..^1).CopyTo(rates.AsSpan(1));
        rates[0] = Measure(frame);
        count = Math.Min(count + 1, Kept);
        if (count < MinRates)
        {
            return;
        }

        // The scatter is measured between successive rates, so that a step in the offset does not inflate it.
        Span<double> steps = stackalloc double[count - 1];
        for (int i = 0; i < steps.Length; i++)
        {
            steps[i] = Math.Abs(rates[i] - rates[i + 1]);
        }

        // Four standard errors of a median, for Gaussian rates.
        double scatter = 5.3 * Median(steps);
        (double median, int used) = (Median(rates.AsSpan(0, count)), count);

        // A deep fade gives wild rates too, but they do not agree with each other.
        double newest = Median(rates.AsSpan(0, MinRates));
        int agreeing = 0;
        foreach (double rate in rates.AsSpan(0, MinRates))
        {
            agreeing += Math.Abs(rate - newest) < Math.Abs(newest - median) / 4 ? 1 : 0;
        }

        if (agreeing >= MinRates - 1 && Math.Abs(newest - median) > 2 * scatter)
        {
            (median, used) = (newest, MinRates);
        }

        Estimate = Math.Abs(median) > scatter / Math.Sqrt(used) ? median : 0;
    }

    private static double Median(ReadOnlySpan<double> values)
    {
        Span<double> sorted = stackalloc double[values.Length];
        values.CopyTo(sorted);
        sorted.Sort();
        return (sorted[values.Length / 2] + sorted[(values.Length - 1) / 2]) / 2;
    }

    private static double Measure(Frame frame)
    {
        (Complex g0, Complex g1) = frame.Weights.EffectiveChannel(
            frame.Buffers.ChannelEstimate[..frame.NamedCodebook.Antennas]
        );

        // One antenna sends no Alamouti code, which is the same as a code whose second stream has no gain.
        (g0, g1) = frame.NamedCodebook.IsPlain ? (Math.Sqrt(2) * g0, 0) : (g0, g1);
        int length = Math.Min(RunSymbols, frame.SymbolCount),
            last = frame.SymbolCount - length;
        double rate = 0;
        for (int start = 0; ; start = Math.Min(last, 3 * start + 2 * RunSymbols))
        {
            double distance = (frame.PilotCount + length) / 2.0 + start;
            (double sin, double cos) = double.SinCosPi(2 * rate * distance);
            var turn = new Complex(cos, sin);
            IqSpan run = frame.Buffers.Received[0].Slice(frame.PilotCount + start, length);
            rate += Match(run, g0 * turn, g1 * turn, frame.Constellation).Phase / Math.Tau / distance;
            if (start == last)
            {
                return double.IsFinite(rate) ? rate : 0;
            }
        }
    }

    /// <summary>Σ conj(expected) · received, where the expected samples are those of the decided symbols.</summary>
    private static Complex Match(IqSpan run, Complex g0, Complex g1, Constellation constellation)
    {
        double scale = Math.Sqrt(2) / (g0.Power() + g1.Power()) / constellation.Unit,
            edge = (1 << constellation.BitsPerSymbol / 2) - 1;
        double Level(double value) => double.ClampNative(2 * Math.Floor(value * scale / 2) + 1, -edge, edge);
        Complex Nearest(Complex value) => new(Level(value.Real), Level(value.Imaginary));
        Complex sum = 0;
        for (int n = 0; n < run.Length; n += 2)
        {
            // What each slot adds to the two symbols. A phase turns the two slots' parts in opposite ways.
            Complex y0 = run[n],
                y1 = Complex.Conjugate(run[n + 1]);
            Complex a0 = Complex.Conjugate(g0) * y0,
                a1 = g1 * y1,
                b0 = Complex.Conjugate(g1) * y0,
                b1 = -g0 * y1;
            Complex first = Complex.Conjugate(Nearest(a0 + a1)),
                second = Complex.Conjugate(Nearest(b0 + b1));
            sum += first * a0 + second * b0 + Complex.Conjugate(first * a1 + second * b1);
        }

        return sum;
    }
}
