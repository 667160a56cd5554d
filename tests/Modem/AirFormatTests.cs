using GhcLink.Pipeline;

namespace GhcLink.Tests.Modem;

public sealed class AirFormatTests : Scratch
{
    private const string Text = "Version 1 of the modem's frames.\n";

    [Fact]
    public async Task A_stored_recording_is_still_decoded_and_still_what_the_transmitter_sends()
    {
        string stored = Repo.Fixture("v1/modem.cs8");
        (await Ghclink($"rx --input {stored} --output heard --resource-blocks 6")).Succeeded();
        Assert.Equal(Text, File.ReadAllText(In("heard")));

        (await Ghclink($"tx --input {Save("text", Text)} --output again.cs8 --mcs 9 --resource-blocks 6")).Succeeded();
        Assert.Equal(File.ReadAllBytes(stored), File.ReadAllBytes(In("again.cs8"))[..(int)new FileInfo(stored).Length]);
    }

    [Fact]
    public void The_chirps_are_where_and_what_the_manual_says()
    {
        const int Size = 512,
            Prefix = 36,
            Width = 300;
        ModemRig rig = ModemRig.Of(25, mcs: 0);
        Complex[] sent = ModemSignals.Send(rig, [1]);
        Assert.Equal(4 * (Size + Prefix) + 7680, rig.Format.FrameSamples);
        foreach ((int symbol, int sign) in ((int, int)[])[(0, -1), (3, 1)])
        {
            for (int n = -Prefix; n < Size; n++)
            {
                Complex expected = Enumerable
                    .Range(0, Width)
                    .Aggregate(Complex.Zero, (sum, k) =>
                        sum
                        + Complex.FromPolarCoordinates(
                            1 / Math.Sqrt(Width),
                            Math.PI * (sign * k * k / (double)Width + 2.0 * (k - Width / 2) * n / Size)
                        )
                    );
                Assert.InRange((expected - sent[symbol * (Size + Prefix) + Prefix + n]).Magnitude, 0, 1e-5);
            }
        }
    }

    [Theory, InlineData(1, "none"), InlineData(2, "ghc-complex"), InlineData(4, "nr"), InlineData(8, "dft")]
    public void Any_number_of_antennas_sends_unit_power_and_is_heard_without_being_told(int antennas, string codebook)
    {
        ModemRig rig = ModemRig.Of(25, mcs: 10) with { Profile = "TDLA30", ReceiveAntennas = 2 };
        rig = rig with { Transmitter = rig.Transmitter with { Antennas = antennas, Codebook = codebook } };
        byte[] payload = rig.Blocks(3);
        var transmitter = new ModemTransmitter(rig.Format, rig.Transmitter);
        transmitter.Send(payload, isAll: false);
        double Power(Range part) =>
            Enumerable
                .Range(0, antennas)
                .Sum(antenna => transmitter.Samples[antenna].ToArray()[part].Average(x => x.Power()));
        Assert.Equal(1, Power(..rig.Format.PreambleSamples), 0.05);
        Assert.Equal(1, Power(rig.Format.PreambleSamples..), 0.05);

        ModemOutcome heard = rig.Carry(payload);
        Assert.Equal(payload, heard.Bytes);
        Assert.All(heard.Frames, frame =>
            Assert.Equal((antennas, codebook), (frame.Found.Header.Antennas, frame.Found.Header.Codebook))
        );
    }

    [Fact]
    public void Every_codebook_that_a_header_names_fits_its_six_bits() =>
        Assert.All(
            from name in FrameHeader.Codebooks
            from antennas in GhcLink.Tx.Codebooks.AntennasOf(name).DefaultIfEmpty()
            where antennas <= 8 && (name != "nr" || antennas == 4)
            select GhcLink.Tx.Codebooks.Create(name, antennas),
            codebook => Assert.InRange(codebook.Count, 1, 64)
        );
}
