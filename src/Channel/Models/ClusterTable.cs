namespace GhcLink.Channel;

/// <summary>The four angles of a ray or a cluster, or their spreads, in degrees.</summary>
internal readonly record struct Angles(
    double DepartureAzimuth,
    double ArrivalAzimuth,
    double DepartureZenith,
    double ArrivalZenith
)
{
    public Angles Moved(Angles spreads, double[] offsets) =>
        new(
            DepartureAzimuth + spreads.DepartureAzimuth * offsets[0],
            ArrivalAzimuth + spreads.ArrivalAzimuth * offsets[1],
            DepartureZenith + spreads.DepartureZenith * offsets[2],
            ArrivalZenith + spreads.ArrivalZenith * offsets[3]
        );
}

internal readonly record struct Cluster(double Power, Angles Angles);

/// <summary>A clustered channel as TR 38.901 prints it.</summary>
/// <param name="Profile">The clusters' delays and powers.</param>
/// <param name="Clusters">The same clusters, a line of sight first.</param>
/// <param name="Spreads">Those within a cluster.</param>
/// <param name="CrossPolarPower">What goes into the other polarisation, against what stays.</param>
/// <param name="HasLineOfSight">Whether the first cluster is a single ray.</param>
internal sealed record ClusterTable(
    ProfileTable Profile,
    Cluster[] Clusters,
    Angles Spreads,
    double CrossPolarPower,
    bool HasLineOfSight
)
{
    public const int RaysInCluster = 20;

    /// <summary>Table 7.5-3, in units of a spread.</summary>
    public static readonly double[] Offsets =
    [
        .. from offset in (double[])[0.0447, 0.1413, 0.2492, 0.3715, 0.5129, 0.6797, 0.8844, 1.1481, 1.5195, 2.1551]
        from sign in (int[])[1, -1]
        select sign * offset,
    ];

    /// <summary>Tables 7.7.1-1 to 7.7.1-5.</summary>
    public static readonly ClusterTable[] All =
    [
        Of("CDL-A", new(5, 11, 3, 3), crossPolarDb: 10, lineOfSight: false, [
            (0, -13.4, -178.1, 51.3, 50.2, 125.4), (0.3819, 0, -4.2, -152.7, 93.2, 91.3),
            (0.4025, -2.2, -4.2, -152.7, 93.2, 91.3), (0.5868, -4, -4.2, -152.7, 93.2, 91.3),
            (0.461, -6, 90.2, 76.6, 122, 94), (0.5375, -8.2, 90.2, 76.6, 122, 94), (0.6708, -9.9, 90.2, 76.6, 122, 94),
            (0.575, -10.5, 121.5, -1.8, 150.2, 47.1), (0.7618, -7.5, -81.7, -41.9, 55.2, 56),
            (1.5375, -15.9, 158.4, 94.2, 26.4, 30.1), (1.8978, -6.6, -83, 51.9, 126.4, 58.8),
            (2.2242, -16.7, 134.8, -115.9, 171.6, 26), (2.1718, -12.4, -153, 26.6, 151.4, 49.2),
            (2.4942, -15.2, -172, 76.6, 157.2, 143.1), (2.5119, -10.8, -129.9, -7, 47.2, 117.4),
            (3.0582, -11.3, -136, -23, 40.4, 122.7), (4.081, -12.7, 165.4, -47.2, 43.3, 123.2),
            (4.4579, -16.2, 148.4, 110.4, 161.8, 32.6), (4.5695, -18.3, 132.7, 144.5, 10.8, 27.2),
            (4.7966, -18.9, -118.6, 155.3, 16.7, 15.2), (5.0066, -16.6, -154.1, 102, 171.7, 146),
            (5.3043, -19.9, 126.5, -151.8, 22.7, 150.7), (9.6586, -29.7, -56.2, 55.2, 144.9, 156.1),
        ]),
        Of("CDL-B", new(10, 22, 3, 7), crossPolarDb: 8, lineOfSight: false, [
            (0, 0, 9.3, -173.3, 105.8, 78.9), (0.1072, -2.2, 9.3, -173.3, 105.8, 78.9),
            (0.2155, -4, 9.3, -173.3, 105.8, 78.9), (0.2095, -3.2, -34.1, 125.5, 115.3, 63.3),
            (0.287, -9.8, -65.4, -88, 119.3, 59.9), (0.2986, -1.2, -11.4, 155.1, 103.2, 67.5),
            (0.3752, -3.4, -11.4, 155.1, 103.2, 67.5), (0.5055, -5.2, -11.4, 155.1, 103.2, 67.5),
            (0.3681, -7.6, -67.2, -89.8, 118.2, 82.6), (0.3697, -3, 52.5, 132.1, 102, 66.3),
            (0.57, -8.9, -72, -83.6, 100.4, 61.6), (0.5283, -9, 74.3, 95.3, 98.3, 58),
            (1.1021, -4.8, -52.2, 103.7, 103.4, 78.2), (1.2756, -5.7, -50.5, -87.8, 102.5, 82),
            (1.5474, -7.5, 61.4, -92.5, 101.4, 62.4), (1.7842, -1.9, 30.6, -139.1, 103, 78),
            (2.0169, -7.6, -72.5, -90.6, 100, 60.9), (2.8294, -12.2, -90.6, 58.6, 115.2, 82.9),
            (3.0219, -9.8, -77.6, -79, 100.5, 60.8), (3.6187, -11.4, -82.6, 65.8, 119.6, 57.3),
            (4.1067, -14.9, -103.6, 52.7, 118.7, 59.9), (4.279, -9.2, 75.6, 88.7, 117.8, 60.1),
            (4.7834, -11.3, -77.6, -60.4, 115.7, 62.3),
        ]),
        Of("CDL-C", new(2, 15, 3, 7), crossPolarDb: 7, lineOfSight: false, [
            (0, -4.4, -46.6, -101, 97.2, 87.6), (0.2099, -1.2, -22.8, 120, 98.6, 72.1),
            (0.2219, -3.5, -22.8, 120, 98.6, 72.1), (0.2329, -5.2, -22.8, 120, 98.6, 72.1),
            (0.2176, -2.5, -40.7, -127.5, 100.6, 70.1), (0.6366, 0, 0.3, 170.4, 99.2, 75.3),
            (0.6448, -2.2, 0.3, 170.4, 99.2, 75.3), (0.656, -3.9, 0.3, 170.4, 99.2, 75.3),
            (0.6584, -7.4, 73.1, 55.4, 105.2, 67.4), (0.7935, -7.1, -64.5, 66.5, 95.3, 63.8),
            (0.8213, -10.7, 80.2, -48.1, 106.1, 71.4), (0.9336, -11.1, -97.1, 46.9, 93.5, 60.5),
            (1.2285, -5.1, -55.3, 68.1, 103.7, 90.6), (1.3083, -6.8, -64.3, -68.7, 104.2, 60.1),
            (2.1704, -8.7, -78.5, 81.5, 93, 61), (2.7105, -13.2, 102.7, 30.7, 104.2, 100.7),
            (4.2589, -13.9, 99.2, -16.4, 94.9, 62.3), (4.6003, -13.9, 88.8, 3.8, 93.1, 66.7),
            (5.4902, -15.8, -101.9, -13.7, 92.2, 52.9), (5.6077, -17.1, 92.2, 9.7, 106.7, 61.8),
            (6.3065, -16, 93.3, 5.6, 93, 51.9), (6.6374, -15.7, 106.6, 0.7, 92.9, 61.7),
            (7.0427, -21.6, 119.5, -21.9, 105.2, 58), (8.6523, -22.8, -123.8, 33.6, 107.8, 57),
        ]),
        Of("CDL-D", new(5, 8, 3, 3), crossPolarDb: 11, lineOfSight: true, [
            (0, -0.2, 0, -180, 98.5, 81.5), (0, -13.5, 0, -180, 98.5, 81.5), (0.035, -18.8, 89.2, 89.2, 85.5, 86.9),
            (0.612, -21, 89.2, 89.2, 85.5, 86.9), (1.363, -22.8, 89.2, 89.2, 85.5, 86.9),
            (1.405, -17.9, 13, 163, 97.5, 79.4), (1.804, -20.1, 13, 163, 97.5, 79.4),
            (2.596, -21.9, 13, 163, 97.5, 79.4), (1.775, -22.9, 34.6, -137, 98.5, 78.2),
            (4.042, -27.8, -64.5, 74.5, 88.4, 73.6), (7.937, -23.6, -32.9, 127.7, 91.3, 78.3),
            (9.424, -24.8, 52.6, -119.6, 103.8, 87), (9.708, -30, -132.1, -9.1, 80.3, 70.6),
            (12.525, -27.7, 77.2, -83.8, 86.5, 72.9),
        ]),
        Of("CDL-E", new(5, 11, 3, 7), crossPolarDb: 8, lineOfSight: true, [
            (0, -0.03, 0, -180, 99.6, 80.4), (0, -22.03, 0, -180, 99.6, 80.4), (0.5133, -15.8, 57.5, 18.2, 104.2, 80.4),
            (0.544, -18.1, 57.5, 18.2, 104.2, 80.4), (0.563, -19.8, 57.5, 18.2, 104.2, 80.4),
            (0.544, -22.9, -20.1, 101.8, 99.4, 80.8), (0.7112, -22.4, 16.2, 112.9, 100.8, 86.3),
            (1.9092, -18.6, 9.3, -155.5, 98.8, 82.7), (1.9293, -20.8, 9.3, -155.5, 98.8, 82.7),
            (1.9589, -22.6, 9.3, -155.5, 98.8, 82.7), (2.6426, -22.3, 19, -143.3, 100.8, 82.9),
            (3.7136, -25.6, 32.7, -94.7, 96.4, 88), (5.4524, -20.2, 0.5, 147, 98.9, 81),
            (12.0034, -29.8, 55.9, -36.2, 95.6, 88.6), (20.6419, -29.2, 57.6, -26, 104.6, 78.3),
        ]),
    ];

    public string Name => Profile.Name;

    /// <summary>The power pattern of a base station's element (table 7.3-1), with a peak of 1.</summary>
    public static double SectorGain(double azimuthDegrees, double zenithDegrees)
    {
        double across = Math.IEEERemainder(azimuthDegrees, 360) / 65,
            down = (zenithDegrees - 90) / 65;
        return Decibels.ToPower(-Math.Min(30, 12 * (across * across + down * down)));
    }

    public bool IsLineOfSight(int cluster) => HasLineOfSight && cluster == 0;

    /// <summary>Every direction that a ray of the cluster can have, with its mean power through the pattern.</summary>
    public IEnumerable<Departure> Departures(int cluster)
    {
        double[] offsets = IsLineOfSight(cluster) ? [0] : Offsets;
        (double power, Angles centre) = Clusters[cluster];
        return from across in offsets
               from down in offsets
               let azimuth = centre.DepartureAzimuth + Spreads.DepartureAzimuth * across
               let zenith = centre.DepartureZenith + Spreads.DepartureZenith * down
               select new Departure(
                   Math.IEEERemainder(azimuth, 360),
                   zenith,
                   power * SectorGain(azimuth, zenith) / (offsets.Length * offsets.Length)
               );
    }

    private static ClusterTable Of(
        string name,
        Angles spreads,
        double crossPolarDb,
        bool lineOfSight,
        (double Delay, double Db, double Aod, double Aoa, double Zod, double Zoa)[] rows
    ) =>
        new(
            new ProfileTable(name, [.. rows.Select(row => new ChannelPath(row.Delay, row.Db))], IsScaled: true),
            [.. rows.Select(row => new Cluster(Decibels.ToPower(row.Db), new(row.Aod, row.Aoa, row.Zod, row.Zoa)))],
            spreads,
            Decibels.ToPower(-crossPolarDb),
            lineOfSight
        );
}
