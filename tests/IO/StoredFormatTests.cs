using System.Security.Cryptography;
using System.Text.Json;

namespace GhcLink.Tests.IO;

/// <summary>
/// Files that version 1 of each format wrote. They must open, and give the same frames, in every later release.
/// </summary>
public sealed class StoredFormatTests : Scratch
{
    private static readonly string[] Counts =
    [
        "frame",
        "precoder",
        "feedback_frame",
        "best_precoder",
        "bits",
        "bit_errors",
        "symbol_errors",
    ];

    public StoredFormatTests() =>
        Array.ForEach(Directory.GetFiles(Repo.Fixture("v1")), file => File.Copy(file, In(Path.GetFileName(file))));

    [Theory, InlineData("--config config.json --scenario scenario.json"), InlineData("--config metrics.jsonl.run.json")]
    public async Task The_config_scenario_and_run_record_give_the_stored_frames_and_recording(string options)
    {
        await Json($"run {options} --metrics again.jsonl --tap rx=again.cf32");
        static IEnumerable<string> Of(JsonElement[] rows) =>
            rows.SelectMany(row => Counts.Select(name => row.GetProperty(name).GetRawText()));
        Assert.Equal(Of(Rows("metrics.jsonl")), Of(Rows("again.jsonl")));
        Plain.AssertClose(
            IqReaderTests.ReadAll(In("recording"), warn: Assert.Fail),
            IqReaderTests.ReadAll(In("again.cf32"))
        );
    }

    /// <summary>The digests are of what release 1.0.0 received and decided, bit for bit.</summary>
    [Fact]
    public async Task Every_kind_of_link_gives_the_frames_of_the_first_release()
    {
        foreach (Dictionary<string, string> row in Links.Table(In("frames.csv")))
        {
            await Json(
                $"run --rate max --frames 900 --frame-symbols 66 {row["options"]} --tap rx=a.cf32 --tap llr=b.f32 --force"
            );
            byte[] digest = SHA256.HashData([.. File.ReadAllBytes(In("a.cf32")), .. File.ReadAllBytes(In("b.f32"))]);
            Assert.Equal(
                (row["options"], row["rx_and_llr_sha256"]),
                (row["options"], Convert.ToHexStringLower(digest)[..16])
            );
        }
    }

    [Theory, InlineData("metrics.jsonl", 1007), InlineData("metrics.csv", 9)]
    public async Task Stored_metrics_are_summarised_and_replayed(string name, int frame)
    {
        Assert.Equal(10, (await Json($"inspect {name}")).GetProperty("frames").GetInt32());
        Assert.Contains(
            "matches the recorded row",
            (await Ghclink($"inspect {name} --frame {frame}")).Succeeded().Output
        );
    }

    /// <summary>The two versions give different rows for these runs, so each must be replayed as it was made.</summary>
    [Theory, InlineData("outage.jsonl", 171), InlineData("dc.jsonl", 21)]
    public async Task Each_version_of_the_run_record_replays_with_its_own_receiver_and_outer_loop(
        string name,
        int frame
    )
    {
        string first = (await Ghclink($"inspect {name} --frame {frame}")).Succeeded().Output,
            second = (await Ghclink($"inspect {Repo.Fixture("v2")}/{name} --frame {frame}")).Succeeded().Output;
        Assert.NotEqual(first, second);
        await Json($"run --config {name}.run.json --metrics again.jsonl");
        (await Ghclink($"inspect again.jsonl --frame {frame}")).Succeeded();
    }

    [Fact]
    public async Task A_stored_coded_run_is_repeated_by_its_record_and_replayed()
    {
        await Json("run --config coded.jsonl.run.json --metrics again.jsonl");
        string[] names = [.. Counts, "mcs", "block_bits", "transmission", "block_ok", "delivered_bits", "given_up"];
        IEnumerable<string> Of(string file) =>
            Rows(file).SelectMany(row => names.Select(name => row.GetProperty(name).GetRawText()));
        Assert.Equal(Of("coded.jsonl"), Of("again.jsonl"));
        Assert.Equal(
            Rows("coded.jsonl")[^1].GetProperty("mcs").GetInt32(),
            (await Json("inspect coded.jsonl --frame 39")).GetProperty("mcs").GetInt32()
        );
    }

    [Fact]
    public async Task A_stored_sweep_of_a_stored_codebook_resumes_to_the_same_file()
    {
        string stored = File.ReadAllText(In("sweep.csv"));
        File.WriteAllLines(In("sweep.csv"), stored.Split('\n')[..2]);
        (
            await Ghclink("sweep --codebook codebook.json --snr 10,14 --max-bits 1e6 --out sweep.csv --resume")
        ).Succeeded();
        Assert.Equal(stored, File.ReadAllText(In("sweep.csv")));
    }
}
