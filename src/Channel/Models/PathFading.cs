using GhcLink.Randomness;

namespace GhcLink.Channel;

/// <summary>
/// The gains of one path from every input to every output, at any tick. The input's index runs fastest.
/// </summary>
internal sealed class PathFading
{
    private readonly WidebandSettings settings;
    private readonly double amplitude;
    private readonly double? rayDoppler;

    /// <summary>One for each output; none for a ray, or without fading.</summary>
    private readonly IFadingModel[] scatter;
    private readonly IFadingModel[] shaped;
    private readonly (double[,] Transmit, double[,] Receive)? roots;

    // The ray's phase wraps with the integer, as a share of a turn.
    private ulong rayOrigin;
    private ulong rayStep;

    public PathFading(
        WidebandSettings settings,
        int path,
        double power,
        double? rayDoppler,
        (double[,] Transmit, double[,] Receive)? roots
    )
    {
        this.settings = settings;
        this.roots = roots;
        amplitude = Math.Sqrt(power);
        this.rayDoppler = rayDoppler;
        rayStep = RayStep(settings.CyclesPerTick);
        scatter =
        [
            .. Enumerable.Range(0, rayDoppler is null ? settings.Outputs : 0).Select(output => Create(path, output)),
        ];
        shaped = Array.ConvertAll(scatter, Shape);
    }

    /// <summary>Takes over the position and speed of <paramref name="clock"/>, after its Doppler changes.</summary>
    public void Follow(DopplerClock clock)
    {
        // A link may skip changes, so it takes a ray's phase from the clock. Stored runs depend on both roundings.
        const int RayBits = 30;
        ulong step = RayStep(clock.CyclesPerTick);
        rayOrigin = settings.IsForSlots
            ? (ulong)((clock.CyclesAt(0) >> RayBits) * (Int128)Math.Round(Math.ScaleB(rayDoppler ?? 0, RayBits)))
            : rayOrigin + (rayStep - step) * (ulong)clock.Since;
        rayStep = step;
        for (int output = 0; output < scatter.Length && settings.FrameFading is null; output++)
        {
            scatter[output] = ((JakesFading)scatter[output]).InStepWith(clock);
            shaped[output] = Shape(scatter[output]);
        }
    }

    public void Sample(long tick, Span<Complex> gains)
    {
        if (rayDoppler is not null)
        {
            (double sin, double cos) = double.SinCosPi(Math.ScaleB((long)(rayOrigin + rayStep * (ulong)tick), -63));
            gains.Fill(amplitude * new Complex(cos, sin));
            return;
        }

        int inputs = settings.Inputs;
        for (int output = 0; output < shaped.Length; output++)
        {
            shaped[output].Sample(tick, gains.Slice(output * inputs, inputs));
        }

        if (roots is var (transmit, receive))
        {
            for (int output = 0; output < shaped.Length; output++)
            {
                Multiply(transmit, gains[(output * inputs)..], stride: 1);
            }

            for (int input = 0; input < inputs; input++)
            {
                Multiply(receive, gains[input..], stride: inputs);
            }
        }

        foreach (ref Complex gain in gains)
        {
            gain *= amplitude;
        }
    }

    private static void Multiply(double[,] matrix, Span<Complex> vector, int stride)
    {
        Span<Complex> product = stackalloc Complex[matrix.GetLength(0)];
        for (int i = 0; i < product.Length; i++)
        {
            product[i] = 0;
            for (int k = 0; k < product.Length; k++)
            {
                product[i] += matrix[i, k] * vector[k * stride];
            }
        }

        for (int i = 0; i < product.Length; i++)
        {
            vector[i * stride] = product[i];
        }
    }

    /// <summary>The first has the seed itself, so a flat channel fades as the link with that seed does.</summary>
    private IFadingModel Create(int path, int output)
    {
        ulong seed =
            path + output == 0 ? settings.Seed : new RandomKey(settings.Seed, Draw.PathFading, path, output).Low;
        return settings.FrameFading?.Invoke(seed) ?? new JakesFading(settings.Inputs, settings.CyclesPerTick, seed);
    }

    private IFadingModel Shape(IFadingModel model) =>
        settings.Shape is (0, 0) ? model : new ShapedFading(model, settings.Shape.KFactor, settings.Shape.Correlation);

    private ulong RayStep(double cyclesPerTick) => (ulong)(Int128)Math.ScaleB((rayDoppler ?? 0) * cyclesPerTick, 64);
}
