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
    public void A_wrong_profile_is_refused_with_its_place(string text, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InvalidInputException>(() => ProfileFile.Read(Save("p.csv", text), _ => { })).Message
        );
}
