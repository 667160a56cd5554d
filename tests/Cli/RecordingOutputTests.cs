using System.Text;
using System.Text.Json;
using GhcLink.IO;
using static GhcLink.Tests.Wavs;

namespace GhcLink.Tests.Cli;

/// <summary>What an output keeps of its input, how other programs see it, and which files it touches.</summary>
public sealed class RecordingOutputTests : Scratch
{
    public RecordingOutputTests()
    {
        Save("in.sigmf-data", new byte[8 * 1000]);
        Save(
            "in.sigmf-meta",
            """
            {"global": {"core:datatype": "cf32_le", "core:sample_rate": 2e6, "core:offset": 5000, "core:author": "metadata",
              "core:data_doi": "10.1/x", "core:recorder": "rec", "antenna:gain": 3, "packed12:order": 1, "core:hw": 7,
              "core:extensions": [{"name": "antenna", "version": "1.0.0", "optional": false},
                                  {"name": "packed12", "version": "1.0.0", "optional": false}]},
             "captures": [{"core:sample_start": 5000, "core:frequency": 433.92e6, "core:datetime": "2024-05-06T07:08:09.5+02:00"},
                          {"core:sample_start": 5800, "core:frequency": 868e6}],
             "annotations": [{"core:sample_start": 5900, "core:label": "late"}, {"core:sample_start": 5100, "core:sample_count": 800}]}
            """
        );
    }

    [Fact]
    public async Task A_shortened_output_keeps_what_is_still_true_and_names_the_rest()
    {
        string warned = (await Ghclink("channel --input in --output out.sigmf-meta --samples 500")).Succeeded().Error;
        JsonElement meta = JsonElement.Parse(File.ReadAllText(In("out.sigmf-meta"))),
            global = meta.GetProperty("global");

        Assert.Equal(
            """{"core:sample_start":5100,"core:sample_count":400}""",
            Assert.Single(meta.GetProperty("annotations").EnumerateArray()).GetRawText()
        );
        Assert.Equal(
            433.92e6,
            Assert.Single(meta.GetProperty("captures").EnumerateArray()).GetProperty("core:frequency").GetDouble()
        );
        Assert.Equal(
            (5000, 3),
            (global.GetProperty("core:offset").GetInt32(), global.GetProperty("antenna:gain").GetInt32())
        );
        Assert.Equal("10.1/x", global.GetProperty("ghclink:input").GetProperty("core:data_doi").GetString());
        Assert.Equal(
            ["ghclink", "antenna"],
            global.GetProperty("core:extensions").EnumerateArray().Select(each => each.GetProperty("name").GetString())
        );
        Assert.DoesNotContain(global.EnumerateObject(), member =>
            member.Name is "core:data_doi" or "packed12:order" or "core:hw"
        );
        Assert.All(
            (string[])
                [
                    "requires the extension 'packed12'",
                    "core:hw of the wrong type",
                    "1 capture past the end",
                    "1 annotation past the end",
                ],
            words => Assert.Contains(words, warned)
        );
        Assert.DoesNotContain("antenna", warned);
    }

    [Fact]
    public async Task Inputs_that_disagree_are_named()
    {
        Save("other.sigmf-data", new byte[8 * 1000]);
        Save(
            "other.sigmf-meta",
            """{"global": {"core:datatype": "cf32_le", "core:author": "Bo", "core:license": "x:y"}, "captures": [{"core:frequency": 1e9}]}"""
        );
        string warned = (await Ghclink("channel --input in --input other --output out.sigmf-meta")).Succeeded().Error;
        Assert.Matches("core:author of other.sigmf-data; the captures of other", warned);
        Assert.Contains("\"core:license\": \"x:y\"", File.ReadAllText(In("out.sigmf-meta")));
    }

    /// <summary>
    /// SDR++ takes the format from fixed places and plays from byte 44. SDRangel takes only 16-bit samples, and from
    /// byte 36 looks for the chunks that it knows in steps of 8 bytes.
    /// </summary>
    [Theory, MemberData(nameof(WavLayouts))]
    public void A_WAV_is_laid_out_as_SDR_programs_read_it(string format, bool withNotes, bool lengthKnown)
    {
        Save("plain.cf32", new byte[8 * 1000]);
        using (var reader = IqReader.Open(In(withNotes ? "in" : "plain.cf32")))
        {
            IqLayout layout = reader.Inputs.Layout(1, format) with
            {
                SampleRate = 2e6,
                MostSamples = lengthKnown ? 1000 : null,
            };
            using IqWriter writer = new IqTarget(new OutputGuard(false, []), "", In("a.wav"), layout).Open(
                new IqContext(_ => { })
            );
            writer.Write(Plain.Planes([new Complex(0.5, -0.25)]));
        }

        byte[] file = File.ReadAllBytes(In("a.wav")),
            sample = format == "cs16" ? [0, 0x40, 0, 0xE0] : Plain.AsBytes([0.5f, -0.25f]);
        int samplesAt = file.AsSpan().IndexOf(sample);
        Assert.Equal(
            ("RIFF", "WAVEfmt ", 16, 2_000_000),
            (Text(0, 4), Text(8, 8), BitConverter.ToInt32(file, 16), BitConverter.ToInt32(file, 24))
        );
        Assert.Equal(0, (samplesAt - 44) % sample.Length);
        Assert.Equal(lengthKnown && !withNotes, samplesAt == 44);
        if (withNotes)
        {
            int[] time = [.. file[44..60].Chunk(2).Select(part => (int)BitConverter.ToUInt16(part))];
            Assert.Equal([2024, 5, 1, 6, 5, 8, 9, 500], time);
            Assert.Equal(("auxi", 433_920_000), (Text(36, 4), BitConverter.ToInt32(file, 76)));
        }

        int at = 36;
        while (format == "cs16" && Text(at, 4) != "data")
        {
            at += Text(at, 4) == "auxi" ? 8 + 164 : 8;
        }

        Assert.True(format != "cs16" || at + 8 == samplesAt);
        string Text(int start, int length) => Encoding.ASCII.GetString(file, start, length);
    }

    [Fact]
    public async Task Audio_keeps_its_tags_and_SDR_Console_s_frequency_and_a_tap_s_name_sets_its_format()
    {
        byte[] xml = Encoding.Unicode.GetBytes(
                """<?xml version="1.0"?><SDR-XML-Root><Definition RadioCenterFreq="7100000" UTCSeconds="1700000000"/>"""
            ),
            info = Chunk("LIST", [.. "INFO"u8, .. Chunk("INAM", "Title\0"u8.ToArray())]);
        Save("in.wav", Riff(Format(16), Chunk("auxi", xml), Chunk("data", new byte[400]), Chunk("bext", [1, 2]), info));
        string warned = (await Ghclink("run --rate max --audio-in in.wav --audio-out out.wav --tap rx=rx.cs16.wav"))
            .Succeeded()
            .Error;

        byte[] file = File.ReadAllBytes(In("out.wav"));
        Assert.Equal((2023, 7_100_000), (BitConverter.ToUInt16(file, 44), BitConverter.ToInt32(file, 76)));
        Assert.Equal(info, file[^info.Length..]);
        Assert.Contains("'bext'", warned);
        Assert.Equal(16, File.ReadAllBytes(In("rx.cs16.wav"))[34]);
    }

    [Theory]
    [
        InlineData("channel --input in --output cap.sigmf", "cap.sigmf"),
        InlineData("run --frames 2 --tap rx=cap.sigmf.zip", "cap.sigmf.zip")
    ]
    [InlineData("channel --input in --output CAP2.SIGMF-META", "CAP2.SIGMF-META CAP2.SIGMF-DATA")]
    [
        InlineData("run --frames 2 --metrics cap.csv", "cap.csv cap.csv.run.json"),
        InlineData("sweep --snr 0 --max-bits 1e4 --out cap.csv", "cap.csv")
    ]
    [Trait("Speed", "Slow")]
    public async Task Even_when_forced_only_the_named_files_change(string command, string named)
    {
        string[] bystanders =
        [
            "cap.sigmf",
            "cap.sigmf-meta",
            "cap.sigmf-data",
            "cap.sigmf.zip",
            "cap.csv",
            "cap.csv.tmp",
            "cap",
        ];
        Array.ForEach(bystanders, name => Save(name, name));
        Dictionary<string, string> Contents() =>
            Directory.GetFileSystemEntries(Folder).ToDictionary(path => Path.GetFileName(path), File.ReadAllText);
        Dictionary<string, string> before = Contents();

        (await Ghclink(command + " --force")).Succeeded();
        Dictionary<string, string> after = Contents();
        Assert.Equal(
            named.Split(' ').Order(),
            after.Except(before).Concat(before.Except(after)).Select(file => file.Key).Distinct().Order()
        );
    }

    [Fact]
    public async Task A_file_that_only_has_a_run_record_s_name_is_never_replaced()
    {
        Save("m.csv.run.json", """{"snr": 3}""");
        (await Ghclink("run --frames 1 --metrics m.csv --force")).Refused("m.csv.run.json", "not a run record");
        Assert.Equal(("""{"snr": 3}""", false), (File.ReadAllText(In("m.csv.run.json")), File.Exists(In("m.csv"))));
    }

    public static IEnumerable<object[]> WavLayouts =>
        from format in (string[])["cs16", "cf32"]
        from withNotes in (bool[])[false, true]
        from lengthKnown in (bool[])[false, true]
        select new object[] { format, withNotes, lengthKnown };
}
