using System.Text;
using GhcLink.Channel;
using GhcLink.IO;

namespace GhcLink.Tests.IO;

public sealed class ProfileFileTests : Scratch
{
    [Theory]
    [InlineData("delay_ns,power_db\n0,0\n1500,-3.5\n")]
    [InlineData("# mine\r\n\"Power (dB)\",\"Delay (µs)\"\r\n0,0\r\n\r\n\u22123.5,1.5\r\n,\r\n")]
    [InlineData("sep=;\ndelay [us];gain_db\n0;0\n1,5;-3,5")]
    [InlineData("delay\tpower\n0s\t0dB\n1.5 us\t-3.5 dB\n")]
    [InlineData("# delay_s,power_db\n0.0e+00,0.0e+00\n1.5e-06,-3.5e+00\n")]
    [InlineData("delay_ns,power_db\n0,0 # direct\n1500,-3.5 # a wall, far")]
    [InlineData("0ns,0\r1500ns,-3.5\r")]
    [InlineData("delay_s,power_linear\n0,1\n1.5e-6,0.446683592\n")]
    [InlineData(
        "profile,tap,delay,delay_unit,power_db,power_normalised,fading\nX,1,0,ns,0,0.7,rayleigh\nX,2,1500,ns,-3.5,0.3,\n"
    )]
    public void The_ways_that_people_save_a_profile_give_the_same_paths(string text)
    {
        foreach (Encoding encoding in (Encoding[])[Encoding.UTF8, Encoding.Unicode])
        {
            DelayProfile profile = ProfileFile
                .Read(Save("p.csv", [.. encoding.GetPreamble(), .. encoding.GetBytes(text)]), Assert.Fail)
                .Scale(null);
            Assert.Equal(
                [(0, 0), (1500, -3.5)],
                profile.Paths.Select(path => (Math.Round(path.DelaySeconds * 1e9, 6), Math.Round(path.PowerDb, 6)))
            );
        }
    }

    [Theory]
    [InlineData("Excess tap delay [ns]\tRelative power [dB]\n0\t0.0\n1 500\t\u20133.5")]
    [InlineData("Excess tap delay [ns] Relative power [dB]\n0 0.0\n1500 -3.5")]
    [InlineData("Excess tap delay\tRelative power\n[ns]\t[dB]\n0 \t\t\t0.0\n1500\t\t-3.5")]
    [InlineData("Tap Relative delay Average power\n(ns) (dB)\n1 0 0\n2 1500 -3.5")]
    [InlineData("\"Excess tap delay\n[ns]\",\"Relative power\n[dB]\"\n0,0\n1500,-3.5")]
    [InlineData("Tap # Delay [ns] Power [dB] Fading distribution\n1 0 0 Rayleigh\n2 1500 -3.5 Rayleigh")]
    [InlineData("Tap Delay (ns) Power (dB)\n1 0 0\n2 1500 -3.5")]
    [InlineData("Tap number;Relative time (\u00b5s);Average relative power (dB)\n1;0;0\n2;1,5;-3,5")]
    [InlineData("| Delay in ns | Relative Mean Power [dB] |\n|---|---:|\n| 0 | 0 |\n| 1500 | -3.5 |")]
    [InlineData("```csv\ntap,delay,power\n-,ns,dB\n1,0,0\n2,1500,-3.5\n```")]
    [InlineData("PathDelays_s,AveragePathGains_dB\n0,0\n1.5e-6,-3.5")]
    [InlineData("# delay_ns power_db\n0.0e+00 0.0e+00\n1.5e+03 -3.5e+00"), InlineData("0 ns 0 dB\n1.5 us -3.5 dB")]
    public void So_do_the_ways_that_standards_print_one(string text) =>
        The_ways_that_people_save_a_profile_give_the_same_paths(text);

    /// <summary>The table is laid out as in TR 38.901, and compared with the start of the built-in one.</summary>
    [Theory, InlineData("\t"), InlineData(" "), InlineData(",")]
    public void TDL_D_is_read_with_its_title_its_shared_tap_and_its_note(string separator)
    {
        const string Table = """
            3GPP TR 38.901 V16.1.0
            Table 7.7.2-4. TDL-D power delay profile
            Tap #|Normalized delay|Power in [dB]|Fading distribution
            1|0|-0.2|LOS path
            |0|-13.5|Rayleigh
            2|0.035|-18.8|Rayleigh
            NOTE: The first tap is Ricean, with a K-factor of 13.3 dB.
            """;
        List<string> warnings = [];
        ProfileTable read = ProfileFile.Read(Save("p.txt", Table.Replace("|", separator)), warnings.Add);
        Assert.Equal(StandardProfiles.Find("TDL-D")!.Scale(1e-7).Paths.Take(3), read.Scale(1e-7).Paths);
        Assert.Equal(["1", "2", "7"], warnings.Select(each => each.Split(" line ")[1].Split(':')[0]));
    }

    [Theory]
    [InlineData("delay_ns;power_db\n1,500;-3", "1,500 is taken as a decimal", 1.5)]
    [InlineData("Time (s),delay_ns,power_db\n7,2,-3", "'Time (s)' is not used", 2)]
    public void A_doubtful_reading_is_named(string text, string warning, double nanoseconds)
    {
        List<string> warnings = [];
        ChannelPath path = ProfileFile.Read(Save("p.csv", text), warnings.Add).Scale(null).Paths[0];
        Assert.Equal(nanoseconds, path.DelaySeconds * 1e9, 6);
        Assert.Contains(warning, Assert.Single(warnings));
    }

    [Fact]
    public void Rays_scaled_delays_and_unused_columns_are_understood()
    {
        List<string> warnings = [];
        string path = Save(
            "p.csv",
            "delay,delay_unit,power_db,fading,ray_doppler,angle\n0,delay_spread,0,los,,1\n2,delay_spread,-1,,-0.5,2\n3,delay_spread,-2\n"
        );
        Assert.Equal(
            [new(0, 0) { RayDoppler = 0.7 }, new(0.5, -1) { RayDoppler = -0.5 }, new ChannelPath(0.75, -2)],
            ProfileFile.Read(path, warnings.Add).Scale(0.25).Paths
        );
        Assert.Contains("'angle' is not used", Assert.Single(warnings));
    }

    [Theory]
    [
        InlineData("", "is empty"),
        InlineData("delay_ns,power_db\n", "has 0 paths"),
        InlineData("a,b\n1,2", "names no delay")
    ]
    [InlineData("delay,power_db\n30,0", "line 2: the delay has no unit"), InlineData("30,0", "has no unit")]
    [
        InlineData("delay_ns,power\n30,0.5", "the power has no unit"),
        InlineData("delay_ns,power_db\n1,5,-3,5", "more than 2")
    ]
    [InlineData("delay_ns,power_db\n-1,0", "line 2"), InlineData("delay_ns,power_db\n1,NaN", "not a number")]
    [InlineData("delay_ns,power_db\n1", "not a number"), InlineData("delay_ns,power_linear\n1,0", "for a power")]
    [
        InlineData("delay_ns,delay_us,power_db\n1,1,0", "two columns"),
        InlineData("delay_ns,power_db\n\"1,0", "quotation")
    ]
    [InlineData("delay_ns,power_db\n#N/A,0\n1,0", "line 2"), InlineData("delay_ns;power_db\n1.200;-3,5", "thousands")]
    [InlineData("delay_samples,power_db\n1,0", "'samples' is no unit")]
    [InlineData("profile,delay_ns,power_db\nA,0,0\nB,0,0", "several profiles")]
    [InlineData("Tap Delay (ns) Power (dB)\n1 0 0\n2 17 100 -3", "line 3: has 4 cells for 3 headings")]
    [InlineData("delay_ns,power_db\n\"1,090\",0", "'1,090' is not a number")]
    [InlineData("Relative delay,Relative power [dB]\n30,0", "the delay has no unit")]
    [InlineData("Relative delay (ns),Relative power\n30,0.5", "the power has no unit")]
    [InlineData("Relative delay (ns),Mean power (dB),Relative delay (ns),Mean power (dB)\n0,0,0,0", "two columns")]
    [InlineData("delay_ns,power_db\n0,0\nNote,\n10,-3", "line 3")]
    public void A_wrong_profile_is_refused_with_its_place(string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InvalidInputException>(() => ProfileFile.Read(Save("p.csv", text), _ => { })).Message
        );
}
