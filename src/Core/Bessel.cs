namespace GhcLink;

/// <summary>J0, the correlation of Clarke fading, up to its first minimum.</summary>
internal static class Bessel
{
    /// <summary>J0 falls steadily from 1 at zero to its first minimum here.</summary>
    private const double FirstMinimum = 3.8317;

    public static double InverseJ0(double value)
    {
        double low = 0,
            high = FirstMinimum;
        for (int halving = 0; halving < 16; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = J0(middle) > value ? (middle, high) : (low, middle);
        }

        return (low + high) / 2;
    }

    /// <summary>
    /// The power series, good to 1e-7 below the first minimum. Unlike the library's J0 it allocates nothing.
    /// </summary>
    public static double J0(double x)
    {
        double term = 1,
            sum = 1;
        for (int k = 1; k <= 10; k++)
        {
            term *= x * x * (-0.25 / (k * k));
            sum += term;
        }

        return sum;
    }
}
