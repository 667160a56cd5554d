using System.Diagnostics;
using GhcLink.Channel;
using GhcLink.Pipeline;
using GhcLink.Tests;

namespace GhcLink.Bench;

/// <summary>The figures of docs/modem.md: what synchronising costs in SNR, and in time.</summary>
internal static class ModemCost
{
    private static readonly Impairments Offsets = new() { CarrierOffsetHz = 50_000, ClockOffsetPpm = -50 };

    /// <param name="scale">Multiplies the frames of each point.</param>
    public static async Task ReportLossAsync(double scale)
    {
        Console.WriteLine("| Blocks | Antennas | Channel | MCS | Told (dB) | Modem (dB) | Cost (dB) |");
        foreach (
            (int blocks, int sending, int receiving, string? profile, int hertz, int mcs, double nearDb) in ((
                int,
                int,
                int,
                string?,
                int,
                int,
                double
            )[])
                [
                    (6, 1, 1, null, 0, 0, -5),
                    (25, 1, 1, null, 0, 0, -5),
                    (25, 1, 1, null, 0, 10, 4),
                    (25, 1, 1, null, 0, 28, 19),
                    (106, 1, 1, null, 0, 28, 19),
                    (25, 1, 4, null, 0, 0, -11),
                    (6, 1, 1, "TDLC300", 100, 4, 5),
                    (25, 1, 1, "TDLC300", 100, 16, 14),
                    (25, 1, 2, "TDLB100", 400, 2, -2),
                    (25, 4, 1, "TDLA30", 100, 0, 1),
                    (25, 4, 2, "TDLC300", 100, 20, 12),
                ]
        )
        {
            ModemRig rig = ModemRig.Of(blocks, mcs) with
            {
                ReceiveAntennas = receiving,
                Profile = profile,
                DopplerHz = hertz,
            };
            rig = rig with { Transmitter = rig.Transmitter with { Antennas = sending }, Impairments = Offsets };
            int frames = (int)(scale * (profile is null ? 1000 : 10_000));
            double step = profile is null ? 0.2 : 1,
                told = await CrossingAsync(db => (rig with { SnrDb = db }).ToldBlerAsync(frames), nearDb, step),
                found = await CrossingAsync(db => Task.FromResult((rig with { SnrDb = db }).Bler(frames)), told, step);
            Console.WriteLine(
                $"| {blocks} | {sending}x{receiving} | {(profile is null ? "Noise only" : $"{profile}-{hertz}")} | {mcs} "
                    + $"| {told:0.00} | {found:0.00} | {found - told:0.00} |"
            );
        }
    }

    public static void ReportSpeed()
    {
        Console.WriteLine("| Blocks | Input | Cores for real time |");
        foreach (int blocks in (int[])[25, 106])
        {
            foreach ((int? mcs, double snrDb) in ((int?, double)[])[(4, 0), (16, 10), (28, 20), (null, 0)])
            {
                string input = mcs is null ? "Noise" : $"MCS {mcs} at {snrDb} dB";
                Console.WriteLine($"| {blocks} | {input} | {Cores(blocks, mcs, snrDb):0.00} |");
            }
        }
    }

    /// <summary>Times only the receiver's calls.</summary>
    private static double Cores(int blocks, int? mcs, double snrDb)
    {
        const int Frames = 3000,
            WarmUp = 100;
        ModemRig rig = ModemRig.Of(blocks, mcs ?? 0) with { SnrDb = snrDb, Impairments = Offsets };
        var transmitter = new ModemTransmitter(rig.Format, rig.Transmitter);
        var receiver = new ModemReceiver(rig.Format, antennas: 1, _ => { }, _ => { });
        WidebandChannel channel = rig.CreateChannel();
        var received = new IqBuffer(channel.MostOutput(rig.Format.FrameSamples));
        byte[] data = ModemRig.RandomBytes(transmitter.MostBytes);
        var busy = new Stopwatch();
        for (int frame = -WarmUp; frame < Frames; frame++)
        {
            _ = mcs is null ? 0 : transmitter.Send(data, isAll: false);
            int count = channel.Process(transmitter.Samples, rig.Format.FrameSamples, received);
            (frame == 0 ? busy.Restart : (Action)busy.Start)();
            receiver.Write(received, count);
            busy.Stop();
        }

        return busy.Elapsed.TotalSeconds / (Frames * (rig.Format.FrameSamples / rig.Format.Slot.SampleRate));
    }

    /// <summary>Steps to the two SNRs on either side of a BLER of 0.1, and joins them on a log scale.</summary>
    public static async Task<double> CrossingAsync(Func<double, Task<double>> blerAt, double db, double step)
    {
        async Task<double> Excess(double at) => Math.Log(Math.Max(await blerAt(at), 1e-3) / 0.1);
        double here = await Excess(db);
        for (step = here > 0 ? step : -step; ; db += step)
        {
            double next = await Excess(db + step);
            if (next > 0 != here > 0)
            {
                return db + step * here / (here - next);
            }

            here = next;
        }
    }
}
