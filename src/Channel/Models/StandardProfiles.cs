namespace GhcLink.Channel;

/// <summary>3GPP's tapped delay lines, as pairs of delay and power in dB.</summary>
internal static class StandardProfiles
{
    /// <summary>
    /// TR 38.901, 7.7.2: the line of sight of TDL-D and E peaks at this share of the maximum Doppler.
    /// </summary>
    public const double LineOfSightDoppler = 0.7;

    public static readonly ProfileTable[] All =
    [
        // TR 38.901, tables 7.7.2-1 to 7.7.2-5.
        InSpreads("TDL-A", [
            (0, -13.4), (0.3819, 0), (0.4025, -2.2), (0.5868, -4), (0.461, -6), (0.5375, -8.2), (0.6708, -9.9),
            (0.575, -10.5), (0.7618, -7.5), (1.5375, -15.9), (1.8978, -6.6), (2.2242, -16.7), (2.1718, -12.4),
            (2.4942, -15.2), (2.5119, -10.8), (3.0582, -11.3), (4.081, -12.7), (4.4579, -16.2), (4.5695, -18.3),
            (4.7966, -18.9), (5.0066, -16.6), (5.3043, -19.9), (9.6586, -29.7),
        ]),
        InSpreads("TDL-B", [
            (0, 0), (0.1072, -2.2), (0.2155, -4), (0.2095, -3.2), (0.287, -9.8), (0.2986, -1.2), (0.3752, -3.4),
            (0.5055, -5.2), (0.3681, -7.6), (0.3697, -3), (0.57, -8.9), (0.5283, -9), (1.1021, -4.8), (1.2756, -5.7),
            (1.5474, -7.5), (1.7842, -1.9), (2.0169, -7.6), (2.8294, -12.2), (3.0219, -9.8), (3.6187, -11.4),
            (4.1067, -14.9), (4.279, -9.2), (4.7834, -11.3),
        ]),
        InSpreads("TDL-C", [
            (0, -4.4), (0.2099, -1.2), (0.2219, -3.5), (0.2329, -5.2), (0.2176, -2.5), (0.6366, 0), (0.6448, -2.2),
            (0.656, -3.9), (0.6584, -7.4), (0.7935, -7.1), (0.8213, -10.7), (0.9336, -11.1), (1.2285, -5.1),
            (1.3083, -6.8), (2.1704, -8.7), (2.7105, -13.2), (4.2589, -13.9), (4.6003, -13.9), (5.4902, -15.8),
            (5.6077, -17.1), (6.3065, -16), (6.6374, -15.7), (7.0427, -21.6), (8.6523, -22.8),
        ]),
        InSpreads("TDL-D", [
            (0, -13.5), (0.035, -18.8), (0.612, -21), (1.363, -22.8), (1.405, -17.9), (1.804, -20.1), (2.596, -21.9),
            (1.775, -22.9), (4.042, -27.8), (7.937, -23.6), (9.424, -24.8), (9.708, -30), (12.525, -27.7),
        ], lineOfSightDb: -0.2),
        InSpreads("TDL-E", [
            (0, -22.03), (0.5133, -15.8), (0.544, -18.1), (0.563, -19.8), (0.544, -22.9), (0.7112, -22.4),
            (1.9092, -18.6), (1.9293, -20.8), (1.9589, -22.6), (2.6426, -22.3), (3.7136, -25.6), (5.4524, -20.2),
            (12.0034, -29.8), (20.6519, -29.2),
        ], lineOfSightDb: -0.03),

        // TS 38.101-4, B.2.1.1.
        InNanoseconds("TDLA30", [
            (0, -15.5), (10, 0), (15, -5.1), (20, -5.1), (25, -9.6), (50, -8.2), (65, -13.1), (75, -11.5), (105, -11),
            (135, -16.2), (150, -16.6), (290, -26.2),
        ]),
        InNanoseconds("TDLB100", [
            (0, 0), (10, -2.2), (20, -0.6), (30, -0.6), (35, -0.3), (45, -1.2), (55, -5.9), (120, -2.2), (170, -0.8),
            (245, -6.3), (330, -7.5), (480, -7.1),
        ]),
        InNanoseconds("TDLC300", [
            (0, -6.9), (65, 0), (70, -7.7), (190, -2.5), (195, -2.4), (200, -9.9), (240, -8), (325, -6.6), (520, -7.1),
            (1045, -13), (1510, -14.2), (2595, -16),
        ]),

        // TS 36.101, B.2.1.
        InNanoseconds("EPA", [
            (0, 0), (30, -1), (70, -2), (90, -3), (110, -8), (190, -17.2), (410, -20.8),
        ]),
        InNanoseconds("EVA", [
            (0, 0), (30, -1.5), (150, -1.4), (310, -3.6), (370, -0.6), (710, -9.1), (1090, -7), (1730, -12),
            (2510, -16.9),
        ]),
        InNanoseconds("ETU", [
            (0, -1), (50, -1), (120, -1), (200, 0), (230, 0), (500, 0), (1600, -3), (2300, -5), (5000, -7),
        ]),
    ];

    public static ProfileTable? Find(string name) =>
        Array.Find(All, table => IsNamed(table.Name, name));

    public static bool IsNamed(string name, string typed) =>
        Bare(name).Equals(Bare(typed), StringComparison.OrdinalIgnoreCase);

    private static string Bare(string name) => name.Trim().Replace("-", "");

    private static ProfileTable InSpreads(string name, (double Delay, double Db)[] taps, double? lineOfSightDb = null)
    {
        ChannelPath[] ray = lineOfSightDb is double db ? [new(0, db) { RayDoppler = LineOfSightDoppler }] : [];
        return new(name, [.. ray, .. taps.Select(tap => new ChannelPath(tap.Delay, tap.Db))], IsScaled: true);
    }

    private static ProfileTable InNanoseconds(string name, (double Delay, double Db)[] taps) =>
        new(name, [.. taps.Select(tap => new ChannelPath(tap.Delay / 1e9, tap.Db))], IsScaled: false);
}
