using System.Diagnostics;
using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Bench;

/// <summary>The figures of docs/ofdm.md: the 20 MHz link's speed, and the SNRs for 3GPP's requirements.</summary>
internal static class OfdmLink
{
    private const int Slots = 10_000;

    private static readonly LinkSettings Wide = new()
    {
        Waveform = Waveform.Ofdm,
        ReceiveAntennas = 2,
        Profile = DelayProfile.Standard("TDLC300"),
        Doppler = 0.1,
        Mcs = 16,
        Csi = CsiMode.Pilots,
        SnrDb = 8,
    };

    public static async Task ReportSpeedAsync()
    {
        LinkStatus alone = await new Link(Wide, new RunOptions { Frames = Slots / 2, Threads = 1 }).RunAsync();
        double busy = alone.Stages.Sum(stage => stage.BusySeconds);
        Console.WriteLine("| Stage | Microseconds a slot | Share |");
        foreach (StageLoad stage in alone.Stages)
        {
            Console.WriteLine(
                $"| {stage.Name} | {stage.BusySeconds / alone.Frames * 1e6:0} | {stage.BusySeconds / busy:0%} |"
            );
        }

        LinkStatus unpaced = await new Link(Wide, new RunOptions { Frames = Slots }).RunAsync();
        TimeSpan before = Environment.CpuUsage.TotalTime;
        LinkStatus paced = await new Link(Wide, new RunOptions { Frames = 2 * Slots, Paced = true }).RunAsync();
        double rate = Wide.Ofdm!.SampleRate / 1e6;
        Console.WriteLine(
            $"\nTimes real time: {alone.Msps / rate:0.00} on one thread, {unpaced.Msps / rate:0.00} on as many as help."
        );
        Console.WriteLine(
            $"Paced: {paced.Msps:0.00} Msamples/s, {paced.LateFrames} of {paced.Frames} slots late, "
                + $"{(Environment.CpuUsage.TotalTime - before).TotalSeconds / paced.Seconds:0.00} cores, "
                + $"{Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB at most."
        );
    }

    /// <summary>38.104 table 8.2.1.2-3: 20 MHz, one transmit antenna, low correlation, four transmissions.</summary>
    public static async Task ReportMarksAsync()
    {
        Console.WriteLine("| Channel | MCS | Antennas | Layers | Mark (dB) | Share at the mark | SNR for 70% (dB) |");
        foreach (
            (string profile, int hertz, int mcs, int antennas, int? layers, double markDb) in ((
                string,
                int,
                int,
                int,
                int?,
                double
            )[])
                [
                    ("TDLB100", 400, 2, 2, null, -2.1),
                    ("TDLC300", 100, 16, 2, null, 10.0),
                    ("TDLA30", 10, 20, 2, null, 12.4),
                    ("TDLB100", 400, 2, 4, null, -5.5),
                    ("TDLB100", 400, 2, 2, 2, 2.1),
                    ("TDLC300", 100, 16, 2, 2, 18.3),
                    ("TDLB100", 400, 2, 4, 2, -1.8),
                    ("TDLC300", 100, 16, 4, 2, 11.1),
                    ("TDLC300", 100, 4, 2, 1, 0.2),
                    ("TDLC300", 100, 4, 4, 1, -2.9),
                ]
        )
        {
            LinkSettings link = Wide with
            {
                Antennas = layers is null ? 1 : 2,
                ReceiveAntennas = antennas,
                Layers = layers,
                Codebook = "none",
                Profile = DelayProfile.Standard(profile),
                Doppler = hertz / 1000.0,
                Mcs = mcs,
                Harq = 4,
            };

            // The downlink's rows, of 38.101-4.
            link =
                layers == 1
                    ? link with
                    {
                        ResourceBlocks = 6,
                        SubbandBlocks = 2,
                        Codebook = "nr",
                        Selector = SelectorKind.Random,
                        Delay = 4,
                    }
                    : link;
            async Task<double> Share(double snrDb) =>
                (
                    await new Link(
                        link with
                        {
                            SnrDb = snrDb,
                        },
                        new RunOptions { Frames = Math.Max(2000, 100_000 / hertz) }
                    ).RunAsync()
                )
                    .Blocks!
                    .ThroughputShare!
                    .Value;
            double atMark = await Share(markDb),
                above = atMark,
                snrDb = markDb - 1,
                below;
            for (; (below = await Share(snrDb)) > 0.7; snrDb--)
            {
                above = below;
            }

            Console.WriteLine(
                $"| {profile}-{hertz} | {mcs} | {link.Antennas}x{antennas} | {layers ?? 1} | {markDb:0.0} | "
                    + $"{atMark:0%} | {snrDb + (0.7 - below) / (above - below):0.0} |"
            );
        }
    }
}
