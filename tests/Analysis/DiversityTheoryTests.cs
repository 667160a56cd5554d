using GhcLink.Analysis;
using GhcLink.Channel;
using GhcLink.Pipeline;

namespace GhcLink.Tests.Analysis;

public sealed class DiversityTheoryTests
{
    private static readonly LinkSettings Slots = new()
    {
        Waveform = Waveform.Ofdm,
        ResourceBlocks = 16,
        Codebook = "none",
        Antennas = 2,
        Qam = 4,
        SnrDb = 2,
        Doppler = 0.2,
        Delay = 0,
    };

    private static readonly LinkSettings Multipath = Slots with { Profile = DelayProfile.Standard("TDLC300") };

    private static readonly Dictionary<string, LinkSettings> Exact = new()
    {
        ["AWGN, 4x4"] = new()
        {
            Fading = FadingKind.None,
            ReceiveAntennas = 4,
            SnrDb = 6,
        },
        ["AWGN, OFDM 2x2"] = Slots with { Fading = FadingKind.None, ReceiveAntennas = 2 },
        ["1x4"] = new()
        {
            Fading = FadingKind.Block,
            Antennas = 1,
            ReceiveAntennas = 4,
            SnrDb = 6,
        },
        ["open loop, 4x2"] = new()
        {
            Fading = FadingKind.Block,
            Codebook = "none",
            ReceiveAntennas = 2,
            SnrDb = 8,
        },
        ["multipath, 1x2"] = Multipath with { Antennas = 1, ReceiveAntennas = 2 },
        ["multipath, open loop, 2x2"] = Multipath with { ReceiveAntennas = 2 },
        ["one path, feedback"] = Slots with
        {
            Codebook = "dft",
            ResourceBlocks = 1,
            Doppler = 0.02,
            Delay = 8,
            SnrDb = -2,
        },
    };

    public static TheoryData<string> Cases => [.. Exact.Keys];

    [Theory]
    [MemberData(nameof(Cases))]
    [Trait("Speed", "Slow")]
    public void The_simulated_link_agrees(string name)
    {
        SweepResult result = BerSweep.Run([Exact[name]], new SweepOptions { Precision = 0.025, MaxBits = 40_000_000 })[
            0
        ];
        Plain.AssertRatio(result.Theory!.Value, result.Ber.Ber, 0.05);
    }

    [Fact]
    public void There_is_none_where_the_model_does_not_hold() =>
        Assert.All(
            [
                Multipath with
                {
                    Codebook = "dft",
                    Doppler = 0.01,
                },
                Multipath with
                {
                    MimoCorrelation = AntennaCorrelation.High,
                },
                Multipath with
                {
                    SnrDb = 40,
                },
                Slots with
                {
                    Profile = DelayProfile.Standard("TDL-D", 30e-9),
                },
                Slots with
                {
                    Profile = DelayProfile.Standard("TDL-C", 1e-6),
                },
                Slots with
                {
                    Codebook = "dft",
                },
                new LinkSettings { ReceiveAntennas = 2 },
            ],
            link => Assert.Null(new LinkTheory().Ber(link))
        );

    [Fact]
    public void Impairments_take_the_rate_of_the_waveform()
    {
        LinkSettings link = Slots with { Impairments = new() { CarrierOffsetHz = 600e3 } };
        Assert.Equal(3.84e6, link.Impairments.SampleRate);
        Assert.Equal(5, SettingChange.Apply(link, settings => settings with { SnrDb = 5 }).SnrDb);
    }
}
