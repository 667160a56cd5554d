using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using GhcLink.Channel;
using GhcLink.IO;
using static System.FormattableString;

namespace GhcLink.Tests.IO;

public sealed class RayFileTests : Scratch
{
    private const double Light = 299_792_458;

    private readonly List<string> warnings = [];

    [SkippableFact]
    public void Sionna_s_file_gives_Sionna_s_response()
    {
        const double SampleRate = 7.68e6;
        RayFile rays = RayFile.Open(Repo.Shared("geometry/sionna-cdl-c.npz"), warn: warnings.Add);
        var settings = new WidebandSettings { SampleRate = SampleRate, Model = rays, Inputs = 4, Outputs = 2 };
        double error = 0,
            power = 0;
        foreach (
            var rows in Links
                .Table(Repo.Shared("geometry/sionna-cdl-c-response.csv"))
                .GroupBy(row => (Tx: (int)row.Number("tx"), Hertz: row.Number("frequency_hz")))
        )
        {
            Complex Sent(int n) => ModelRig.Tone(rows.Key.Hertz, n / SampleRate);
            static int SampleOf(double step) => (int)(step * SampleRate / 2000);
            Complex[][] heard = ModelRig.Send(
                settings,
                SampleOf(rows.Max(row => row.Number("step"))) + 1,
                Sent,
                rows.Key.Tx
            );
            foreach (var row in rows)
            {
                int n = SampleOf(row.Number("step"));
                var expected = new Complex(row.Number("re"), row.Number("im"));
                error += (
                    heard[(int)row.Number("rx")][n] / Sent(n - 16) / Math.Pow(10, rays.ScaleDb / 20) - expected
                ).Power();
                power += expected.Power();
            }
        }

        Assert.InRange(Decibels.FromPower(error / power), -200, -60);
        Assert.Empty(warnings);
    }

    [SkippableFact]
    public void On_the_NIST_walk_the_strongest_path_has_the_Doppler_of_its_delay()
    {
        const double Carrier = 60e9,
            Rate = 10,
            SampleRate = 20e3;
        string path = Repo.Shared("geometry/rays_nist_l_room.csv");
        RayFile rays = RayFile.Open(path, Carrier, Rate, warnings.Add);
        double[] direct =
        [
            .. Links
                .Table(path)
                .GroupBy(row => row["snapshot"])
                .Select(rows => rows.MaxBy(row => row.Number("gain_db"))!.Number("delay_s")),
        ];
        Complex[] heard = ModelRig.Send(new WidebandSettings { SampleRate = SampleRate, Model = rays }, 398_000, _ =>
            1
        )[0];

        // The direct path outweighs the others together, so the sum turns as it does, give or take a quarter turn.
        foreach (int snapshot in (int[])[1, 20, 45, 70])
        {
            double expected = -Carrier * (direct[snapshot + 1] - direct[snapshot]) * Rate;
            Assert.Equal(expected, SampleRate * ModelRig.Frequency(heard, snapshot * 2000, 2000), 2.5);
        }

        // A step of 0.1 m is 200 Hz. A wrong match between snapshots would show as more.
        Assert.InRange(rays.Motion!.DopplerHz, 195, 201);
        Assert.Empty(warnings);
    }

    [Fact]
    public void Paths_are_matched_in_any_order_and_fade_without_a_click()
    {
        const double Carrier = 1e9,
            SampleRate = 10e3;
        IEnumerable<string> Rows(int n) =>
            [
                Invariant($"{n * 0.1},{(100 + 3 * n) / Light},-70"),
                .. n is >= 4 and < 8 ? [Invariant($"{n * 0.1},{(400 - 1.5 * n) / Light},-76")] : Array.Empty<string>(),
            ];
        string table = string.Join(
            '\n',
            Enumerable.Range(0, 12).SelectMany(n => n % 2 == 0 ? Rows(n) : Rows(n).Reverse())
        );
        RayFile rays = RayFile.Open(Save("r.csv", $"time_s,delay_s,gain_db\n{table}"), Carrier);
        Assert.Equal(70 - Decibels.FromPower(1 + 4.0 / 11 * Math.Pow(10, -0.6)), rays.ScaleDb, 1e-9);

        Complex[] heard = ModelRig.Send(new WidebandSettings { SampleRate = SampleRate, Model = rays }, 11_000, _ => 1)[
            0
        ];
        for (int n = 100; n < heard.Length; n++)
        {
            double steps = n / SampleRate / 0.1,
                fade = (1 - double.CosPi(Math.Clamp(Math.Min(steps - 3, 8 - steps), 0, 1))) / 2;
            Complex expected =
                ModelRig.Tone(-Carrier, (100 + 3 * steps) / Light)
                + fade * Math.Pow(10, -0.3) * ModelRig.Tone(-Carrier, (400 - 1.5 * steps) / Light);
            Assert.InRange((heard[n] - Math.Pow(10, (rays.ScaleDb - 70) / 20) * expected).Magnitude, 0, 2e-3);
        }
    }

    [Fact]
    public void Angles_give_each_port_its_phase()
    {
        RayFile rays = RayFile.Open(
            Save("r.csv", "Snapshot;Delay (ns);Gain [dB];aod_deg;zod_deg;aoa_deg;zoa_deg\n7;0;-3,5;30;60;-90;90"),
            1e9
        );
        var channel = new WidebandChannel(
            new()
            {
                SampleRate = 1e6,
                Model = rays,
                Inputs = 4,
                Outputs = 2,
                TransmitArray = new(2, 2, 1),
                ReceiveArray = new(1, 2, 1),
            }
        );

        // The second port is half a wavelength down, the third as far along +y, and the receiver's second along -y.
        Assert.Equal(-Math.PI * 0.5, channel.Gain(0, 1, 0).Phase, 1e-6);
        Assert.Equal(Math.PI * 0.5 * Math.Sqrt(0.75), channel.Gain(0, 2, 0).Phase, 1e-6);
        Assert.Equal(-1, channel.Gain(0, 0, 1).Real, 1e-6);
        Assert.Equal(double.PositiveInfinity, rays.Duration);
    }

    [Fact]
    public void Elevations_from_the_horizon_and_a_skipped_snapshot_get_warnings()
    {
        const string Header = "snapshot,delay_s,gain_db,aod_deg,aod_elevation_deg,aoa_deg,aoa_elevation_deg";
        RayFile rays = RayFile.Open(Save("r.csv", $"{Header}\n0,0,0,0,5,0,0\n4,0,0,0,5,0,0"), 1e9, 1, warnings.Add);
        Assert.Collection(
            warnings,
            gap => Assert.Contains("snapshot 4 follows 0", gap),
            steep => Assert.Contains("90 the horizon", steep)
        );
        Assert.Empty(rays.Departures(2));
    }

    [Theory]
    [InlineData("delay_s,gain_db\n0,0", "time_s or snapshot")]
    [InlineData("time_s,delay,gain_db\n0,0,0", "delay_s and gain_db")]
    [InlineData("time_s,delay_s,gain_db", "no paths")]
    [InlineData("time_s,delay_s,gain_db\n1,0,0\n0,0,0", "line 3: 0 comes after 1")]
    [InlineData("time_s,delay_s,gain_db\n0,0,nan", "line 2, column 'gain_db': 'nan' is not a finite")]
    [InlineData("time_s,delay_s,gain_db\n0,0", "line 2, column 'gain_db': has no value")]
    [InlineData("time_s,delay_s,gain_db\n0,0,0,5", "4 cells for 3")]
    [InlineData("time_s,delay_s,gain_db\n0,1.5,0", "use 0 to 1 s")]
    [InlineData("time_s,delay_s,gain_db\n0,0,0\n1,1e-9,0", "--carrier-frequency")]
    [InlineData("snapshot,delay_s,gain_db\n0,0,0\n1,0,0", "--ray-rate")]
    [InlineData("time_s,delay_s,gain_db,aod_deg\n0,0,0,0", "only some angles")]
    [InlineData("time_s,delay_s,gain_db,aod_deg,zod_deg,aoa_deg,aoa_elevation_deg\n0,0,0,0,0,0,-5", "from the zenith")]
    public void A_wrong_table_is_refused_by_its_row(string text, string words) =>
        Assert.Contains(words, Assert.Throws<InvalidInputException>(() => RayFile.Open(Save("r.csv", text))).Message);

    [Theory]
    [InlineData("<c16", "(1, 1, 1, 1, 2)", "(1, 1, 2)", 1, "#a: has the shape (1, 1, 1, 1, 2); expected")]
    [InlineData("<c16", "(2, 1, 1, 1, 1, 1)", "(2, 1, 1)", 1, "one receiver")]
    [InlineData("<c16", "(1, 1, 1, 1, 2, 1)", "(1, 2)", 1, "#tau: has the shape (1, 2)")]
    [InlineData("<f8", "(1, 1, 1, 1, 2, 2)", "(1, 1, 2)", 1, "#a: is real")]
    [InlineData("|O", "(1, 1, 1, 1, 2, 1)", "(1, 1, 2)", 1, "#a: is an array of pickled")]
    [InlineData("<c16", "(1, 1, 1, 1, 2, 1)", "(1, 1, 2)", double.NaN, "#a, path 1, step 0")]
    [InlineData("<c16", "(1, 1, 1, 1, 2, 9)", "(1, 1, 2)", 1, "#a: is damaged")]
    [InlineData("<c16", "(1, 1, 1, 1, 2, 900000000)", "(1, 1, 2)", 1, "limit of 4 GiB")]
    public void A_wrong_archive_is_refused_by_its_array(
        string type,
        string aShape,
        string tauShape,
        double gain,
        string words
    )
    {
        string path = Archive(("a", type, aShape, [1, 0, gain, 0]), ("tau", "<f8", tauShape, [0, 1e-7]));
        Assert.Contains(words, Assert.Throws<InvalidInputException>(() => RayFile.Open(path)).Message);
    }

    /// <summary>Its gains pass the 16 MiB that stay in memory.</summary>
    [Fact]
    public void A_long_archive_from_the_ray_tracer_is_read_between_its_steps_and_without_its_padding()
    {
        const int Steps = 300_000;
        static Complex Gain(int antenna, double step) => antenna == 0 ? 1e-6 : 1e-6 * ModelRig.Tone(0.05, step);
        double[] gains =
        [
            .. from antenna in Enumerable.Range(0, 2)
            from path in Enumerable.Range(0, 2)
            from step in Enumerable.Range(0, Steps)
            let gain = path == antenna ? Gain(antenna, step) : 0
            from part in (double[])[gain.Real, gain.Imaginary]
            select part,
        ];
        RayFile rays = RayFile.Open(
            Archive(
                ("a", "<c16", $"(1, 1, 1, 2, 2, {Steps})", gains),
                ("tau", "<f8", "(1, 1, 1, 2, 2)", [1e-3, -1, -1, 2e-3])
            ),
            snapshotsPerSecond: 1000
        );
        Assert.Equal((2, 1e-3, 2e-3), (rays.PathCount, rays.ShortestDelay, rays.LongestDelay));
        Assert.Equal(120, rays.ScaleDb, 1e-6);

        var settings = new WidebandSettings { SampleRate = 3000, Model = rays, Inputs = 2 };
        Complex[] heard = ModelRig.Send(settings, 3 * (Steps - 1), _ => 1, input: 1)[0];
        Assert.InRange(
            Enumerable.Range(10, heard.Length - 10).Max(n => (heard[n] - 1e6 * Gain(1, n / 3.0)).Magnitude),
            0,
            1e-4
        );
    }

    private string Archive(params (string Name, string Type, string Shape, double[] Numbers)[] arrays)
    {
        using ZipArchive zip = ZipFile.Open(In("r.npz"), ZipArchiveMode.Create);
        foreach ((string name, string type, string shape, double[] numbers) in arrays)
        {
            byte[] header = Encoding.ASCII.GetBytes(
                $"{{'descr': '{type}', 'fortran_order': False, 'shape': {shape}, }}\n"
            );
            using Stream array = zip.CreateEntry($"{name}.npy", CompressionLevel.Fastest).Open();
            array.Write([0x93, .. "NUMPY"u8, 1, 0, (byte)header.Length, 0, .. header]);
            array.Write(MemoryMarshal.AsBytes(numbers.AsSpan()));
        }

        return In("r.npz");
    }
}
