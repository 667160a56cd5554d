// Writes the pass of a satellite in a circular orbit as a ray file, for ghclink's --rays. The Earth is a sphere that
// does not turn. The arguments are the altitude in km and the highest elevation in degrees.
using System.Globalization;

const double EarthRadius = 6_371e3,
    EarthGravity = 3.986004418e14,
    Light = 299_792_458,
    LowestElevation = 10;

double Argument(int index, double standard) =>
    args.Length > index ? double.Parse(args[index], CultureInfo.InvariantCulture) : standard;
double radius = EarthRadius + 1e3 * Argument(0, 600),
    highest = Argument(1, 90);
if (radius <= EarthRadius || highest is <= LowestElevation or > 90)
{
    Console.Error.WriteLine($"Give an altitude above 0 km, and an elevation above {LowestElevation} and up to 90.");
    return 2;
}

// The angle at the Earth's centre between the terminal and a satellite that it sees at some elevation.
double CentralAngle(double elevation) =>
    Math.Acos(EarthRadius / radius * double.CosPi(elevation / 180)) - double.DegreesToRadians(elevation);

double radiansPerSecond = Math.Sqrt(EarthGravity / Math.Pow(radius, 3)),
    nearest = Math.Cos(CentralAngle(highest));
int halfPass = (int)(Math.Acos(Math.Cos(CentralAngle(LowestElevation)) / nearest) / radiansPerSecond);

Console.WriteLine("time_s,delay_s,gain_db");
for (int second = -halfPass; second <= halfPass; second++)
{
    double cosine = nearest * Math.Cos(radiansPerSecond * second),
        range = Math.Sqrt(EarthRadius * EarthRadius + radius * radius - 2 * EarthRadius * radius * cosine);
    Console.WriteLine(
        FormattableString.Invariant($"{second + halfPass},{range / Light},{-20 * Math.Log10(range):0.0000}")
    );
}

return 0;
