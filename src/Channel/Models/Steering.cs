using System.Numerics;

namespace GhcLink.Channel;

/// <summary>The phases that a plane wave has across an array (TR 38.901, eq. 7.5-22 to 7.5-24).</summary>
internal static class Steering
{
    public static Vector3 Direction(double azimuthDegrees, double zenithDegrees)
    {
        (double sinAzimuth, double cosAzimuth) = double.SinCosPi(azimuthDegrees / 180);
        (double sinZenith, double cosZenith) = double.SinCosPi(zenithDegrees / 180);
        return new((float)(sinZenith * cosAzimuth), (float)(sinZenith * sinAzimuth), (float)cosZenith);
    }

    /// <summary>Writes each port's phase. Both polarisations of a place have the same.</summary>
    public static void AtTransmitter(AntennaArray array, Vector3 departure, Span<Complex> ports) =>
        Write(array, departure.Y, -departure.Z, ports);

    /// <inheritdoc cref="AtTransmitter"/>
    public static void AtReceiver(AntennaArray array, Vector3 arrival, Span<Complex> ports) =>
        Write(array, -arrival.Y, -arrival.Z, ports);

    /// <summary>The power that a precoder sends in a direction, against that of one antenna.</summary>
    public static double Gain(AntennaArray array, Precoder precoder, Vector3 departure)
    {
        Span<Complex> phases = stackalloc Complex[array.Ports];
        AtTransmitter(array, departure, phases);
        int places = array.Rows * array.Columns;
        double sum = 0;
        for (int beam = 0; beam < precoder.Beams; beam++)
        {
            for (int first = 0; first < array.Ports; first += places)
            {
                sum += Precoder.Dot(phases[..places], precoder.Column(beam).Slice(first, places)).Power();
            }
        }

        return sum / precoder.Beams;
    }

    /// <summary>The two cosines are along the columns and down the rows, which are half a wavelength apart.</summary>
    private static void Write(AntennaArray array, double along, double down, Span<Complex> ports)
    {
        int places = array.Rows * array.Columns;
        ports[0] = 1;
        for (int place = 1; place < places; place++)
        {
            (int column, int row) = Math.DivRem(place, array.Rows);
            ports[place] = Phasor.Of((column * along + row * down) / 2);
        }

        ports[..(array.Ports - places)].CopyTo(ports[places..]);
    }
}
