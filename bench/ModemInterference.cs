using GhcLink.Tests;

namespace GhcLink.Bench;

/// <summary>The table of docs/modem.md: how much interference of each kind the receiver withstands.</summary>
internal static class ModemInterference
{
    private const int Frames = 60;

    /// <summary>Each MCS at 3 dB more than it needs for a BLER of 0.1.</summary>
    private static readonly (int Mcs, double SnrDb)[] Schemes = [(4, 2), (16, 12), (28, 22.5)];

    private static readonly (string Name, Func<OfdmFormat, double, Interferer> Create)[] Kinds =
    [
        ("Tone", (slot, db) => Interferers.Tone(slot, 0.13 * slot.Subcarriers + 0.1, db)),
        ("Neighbour", (slot, db) => Interferers.Band(slot, slot.Subcarriers / 2 + 20, slot.FftSize / 2 - 8, db)),
        ("Noise on 4%", (slot, db) => Interferers.Band(slot, 0.2 * slot.Subcarriers, 0.24 * slot.Subcarriers, db)),
        ("Impulses, 1 in 1,000", (_, db) => Interferers.Impulses(0.001, db)),
        ("Impulses, 1 in 100", (_, db) => Interferers.Impulses(0.01, db)),
    ];

    public static void Report()
    {
        Console.WriteLine($"| PRBs | MCS | {string.Join(" | ", Kinds.Select(kind => kind.Name))} |");
        foreach (int blocks in (int[])[6, 25, 106])
        {
            foreach ((int mcs, double snrDb) in Schemes)
            {
                ModemRig rig = ModemRig.Of(blocks, mcs) with { SnrDb = snrDb };
                IEnumerable<string> limits = Kinds.AsParallel().AsOrdered().Select(kind => Limit(rig, kind.Create));
                Console.WriteLine($"| {blocks} | {mcs} | {string.Join(" | ", limits)} |");
            }
        }
    }

    /// <summary>The SNR that the good antenna needs with a bad one beside it, less what it needs alone.</summary>
    public static async Task ReportAntennasAsync()
    {
        (string Name, double GainDb, double NoiseDb)[] seconds =
        [
            ("6 dB noisier", 0, 4.74),
            ("20 dB noisier", 0, 20),
            ("Noise alone", -300, 0),
            ("Noise alone, 40 dB up", -300, 40),
            ("Zeros", double.NegativeInfinity, double.NegativeInfinity),
        ];
        Console.WriteLine(
            $"| PRBs | Transmit antennas | MCS | {string.Join(" | ", seconds.Select(each => each.Name))} |"
        );
        foreach (
            (int blocks, int sending, int mcs, double nearDb) in ((int, int, int, double)[])
                [(6, 1, 0, -5), (6, 1, 28, 20), (25, 1, 0, -6), (25, 1, 16, 9), (25, 4, 16, 9)]
        )
        {
            ModemRig rig = ModemRig.Of(blocks, mcs);
            rig = rig with { Transmitter = rig.Transmitter with { Antennas = sending } };
            double empty = 10 * Math.Log10((double)rig.Format.Slot.FftSize / rig.Format.Slot.Subcarriers);
            Task<double> Crossing(Func<double, ModemRig> at, double from) =>
                Task.Run(() => ModemCost.CrossingAsync(db => Task.FromResult(at(db).Bler(500)), from, 0.3));
            double alone = await Crossing(db => rig with { SnrDb = db }, nearDb);
            double[] both = await Task.WhenAll(
                seconds.Select(second =>
                    Crossing(
                        db =>
                            rig with
                            {
                                SnrDb = db,
                                ReceiveAntennas = 2,
                                Interference = () =>
                                    Interferers.OnAntenna(1, second.GainDb, second.NoiseDb + empty - db),
                            },
                        alone
                    )
                )
            );
            Console.WriteLine(
                $"| {blocks} | {sending} | {mcs} | {string.Join(" | ", both.Select(db => $"{db - alone:0.00}"))} |"
            );
        }
    }

    /// <summary>Goes up in steps of 5 dB, and gives the last before over a tenth of the blocks are lost.</summary>
    private static string Limit(ModemRig rig, Func<OfdmFormat, double, Interferer> create)
    {
        const int Lowest = -30,
            Highest = 60;
        for (int db = Lowest; db <= Highest; db += 5)
        {
            if ((rig with { Interference = () => create(rig.Format.Slot, db) }).Bler(Frames) > 0.1)
            {
                return db == Lowest ? $"under {Lowest}" : $"{db - 5}";
            }
        }

        return $"{Highest}+";
    }
}
