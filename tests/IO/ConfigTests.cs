using System.Text;
using GhcLink.IO;
using GhcLink.Pipeline;

namespace GhcLink.Tests.IO;

public sealed class ConfigTests : Scratch
{
    private const string Untidy = """
        // Saved by hand.
        { "Codebook": "DFT", "frame_symbols": "1k", /* dB */ "SNR": "12.5 dB", "qam": "QPSK", "feedbackBer": 1E-2, "delay": 4.0, "seed": null, }
        """;

    [
        Theory,
        InlineData("utf-8", false),
        InlineData("utf-8", true),
        InlineData("utf-16", true),
        InlineData("utf-16", false),
        InlineData("utf-16BE", true),
        InlineData("utf-32", true)
    ]
    public void A_config_reads_the_same_however_it_was_saved(string encodingName, bool mark)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        string path = Save(
            "c.json",
            [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(Untidy.ReplaceLineEndings("\r\n"))]
        );
        Assert.Equal(
            new LinkSettings
            {
                Codebook = "dft",
                FrameSymbols = 1000,
                SnrDb = 12.5,
                Qam = 4,
                FeedbackBer = 0.01,
                Delay = 4,
            },
            Build(path).Link
        );
    }

    [Theory]
    [InlineData("{\"dopler\": 0.1}", "unknown key 'dopler'; did you mean 'doppler'?")]
    [InlineData("{\"snr_db\": 1}", "did you mean 'snr'?")]
    [InlineData("{\n\"snr\": 1\n\"qam\": 4}", "line 3")]
    [InlineData("{\"snr\": 1, \"SNR\": 2}", "given twice")]
    [InlineData("{\"doppler\": \"0,01\"}", "doppler: '0,01' is not a number")]
    [InlineData("{\"delay\": 1.5}", "not a whole number")]
    [InlineData("{\"delay\": 99999}", "c.json: delay: 99999 is out of range")]
    [InlineData("{\"snr\": true}", "is not a number")]
    [InlineData("{\"version\": 2}", "format version 2")]
    [InlineData("[]", "expected a JSON object")]
    [InlineData("", "is empty")]
    public void A_wrong_config_is_refused_with_its_place(string json, string message) =>
        Assert.Contains(message, Assert.Throws<InvalidInputException>(() => Build(Save("c.json", json))).Message);

    [Theory]
    [InlineData("{\"entries\": [[[1, 0], [0, 1]], [[1, 0]]]}", "entries[1]: has 1 rows")]
    [InlineData("{\"entries\": [[[1, 0], [0, [1, 2, 3]]]]}", "entries[0][1][1]")]
    [InlineData("{\"entries\": [[[0, 0], [0, 0]]]}", "all zero")]
    [InlineData("{\"entries\": [[[1e999, 0], [0, 1]]]}", "too large")]
    [InlineData("{\"entrys\": []}", "did you mean 'entries'?")]
    public void A_wrong_codebook_is_refused_with_its_place(string json, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InvalidInputException>(() => CodebookFile.Read(Save("b.json", json))).Message
        );

    [Fact]
    public void A_codebook_file_keeps_every_bit_and_is_found_beside_its_config()
    {
        Codebook original = GhcLink.Tx.Codebooks.Create("dfrst", 8);
        Save("b.json", CodebookFile.Format(original));
        LinkSettings settings = Build(Save("c.json", "{\"codebook\": \"b.json\", \"power\": \"paper\"}")).Link;
        Assert.Equal(8, settings.Antennas);
        Assert.Equal(
            original.Select(entry => (entry[7, 0], entry[3, 1])),
            settings.CreateCodebook().Select(entry => (entry[7, 0], entry[3, 1]))
        );
    }

    [Fact]
    public async Task Flags_win_over_the_config_even_in_another_form()
    {
        Save("c.json", "{\"snr\": 3, \"delay\": 7, \"qam\": 4, \"duration\": \"1h\"}");
        var config = (await Json("run --config c.json --ebn0 10 --delay 2 --frames 3")).GetProperty("config");
        Assert.Equal(10 + 10 * Math.Log10(2), config.GetProperty("snr").GetDouble(), 1e-12);
        Assert.Equal((2, 4), (config.GetProperty("delay").GetInt32(), config.GetProperty("qam").GetInt32()));
    }

    [Fact]
    public async Task Running_a_config_unpaced_keeps_its_doppler_in_hertz()
    {
        Save("c.json", "{\"rate\": \"2M\", \"doppler-hz\": 100, \"frames\": 3}");
        Assert.Equal(
            0.0512,
            (await Json("run --config c.json --rate max")).GetProperty("config").GetProperty("doppler").GetDouble(),
            1e-12
        );
    }

    private static RunConfig Build(string path) => ConfigFile.Read(path).Build(Assert.Fail);
}
