using System.Diagnostics;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace GhcLink.Tests.Cli;

public sealed partial class RunCommandTests : Scratch
{
    private static readonly string[] Fields =
    [
        "frame",
        "time_s",
        "precoder",
        "feedback_frame",
        "best_precoder",
        "tx_power_db",
        "snr_db",
        "selection_loss_db",
        "evm_percent",
        "bits",
        "bit_errors",
        "symbol_errors",
        "latency_us",
    ];

    [Fact]
    public async Task Rows_and_summary_agree_and_the_summary_s_config_repeats_the_run()
    {
        Variables["LC_ALL"] = "de_DE.UTF-8";
        JsonElement summary = await Json(
            "RUN --Codebook DFT --qam 64QAM --snr 17.5dB --rate 30.72M --doppler-hz 300 --frames 300 --metrics a.jsonl"
        );
        JsonElement[] rows = Rows("a.jsonl");
        Assert.Equal(Fields, rows[0].EnumerateObject().Select(field => field.Name));
        Assert.Equal(summary.GetProperty("frames").GetInt32(), rows.Length);
        Assert.Equal(
            summary.GetProperty("bit_errors").GetInt32(),
            rows.Sum(row => row.GetProperty("bit_errors").GetInt32())
        );
        Assert.Equal(0.01, summary.GetProperty("config").GetProperty("doppler").GetDouble(), 1e-15);
        Assert.Equal(3 * 1024 / 30.72e6, rows[3].GetProperty("time_s").GetDouble(), 1e-9);
        Assert.Equal(JsonValueKind.Null, rows[0].GetProperty("feedback_frame").ValueKind);

        Save("config.json", summary.GetProperty("config").GetRawText());
        (await Ghclink("run --config config.json --metrics b.jsonl")).Succeeded();
        Assert.Equal(WithoutLatency(File.ReadAllText(In("a.jsonl"))), WithoutLatency(File.ReadAllText(In("b.jsonl"))));
    }

    [Fact]
    public async Task The_rate_may_be_given_twice_if_both_are_the_same_number()
    {
        Assert.Equal(
            1e6,
            (await Json("run --frames 1 --rate 1M --sample-rate 1e6"))
                .GetProperty("config")
                .GetProperty("rate")
                .GetDouble()
        );
        (await Ghclink("run --frames 1 --rate 1M --sample-rate 2e6")).Refused("--sample-rate");
    }

    [Fact]
    public async Task Csv_holds_the_same_values_as_json_lines()
    {
        await Json("run --frames 20 --rate max --with-channel --metrics m.csv");
        await Json("run --frames 20 --rate max --with-channel --metrics m.jsonl");
        foreach ((Dictionary<string, string> cells, JsonElement row) in Links.Table(In("m.csv")).Zip(Rows("m.jsonl")))
        {
            Assert.All(
                Fields[..^1],
                field => Assert.Equal(row.GetProperty(field).GetRawText().Replace("null", ""), cells[field])
            );
            Assert.Equal(row.GetProperty("h")[3][1].GetRawText(), cells["h3_im"]);
        }

        Assert.Equal(21, File.ReadLines(In("m.csv")).Count());
    }

    [Fact]
    public async Task Eb_N0_and_the_matching_SNR_give_the_same_counts()
    {
        JsonElement byBit = await Json("run --frames 500 --rate max --ebn0 6"),
            bySymbol = await Json("run --frames 500 --rate max --snr 12.020599913279624");
        Assert.Equal(bySymbol.GetProperty("bit_errors").GetInt64(), byBit.GetProperty("bit_errors").GetInt64());
        Assert.True(byBit.GetProperty("bit_errors").GetInt64() > 10_000);
    }

    [Theory]
    [InlineData("--snr 10")]
    [InlineData("--qam 64 --frame-symbols 86 --antennas 8 --codebook ghc-weighted --csi pilots --predictor wiener")]
    [InlineData("--qam 4 --frame-symbols 38 --antennas 2 --fading block --snr 0")]
    [InlineData("--qam 256 --frame-symbols 50 --codebook dft --delay 0")]
    [Trait("Speed", "Slow")]
    public async Task Every_vector_width_and_core_count_gives_the_same_rows(string options)
    {
        async Task<string> Run(string variable, string value)
        {
            Variables.Clear();
            Variables[$"DOTNET_{variable}"] = value;
            return WithoutLatency(
                (await Ghclink($"run --frames 400 --rate max --with-channel --metrics - {options}")).Succeeded().Output
            );
        }

        string expected = await Run("PROCESSOR_COUNT", "1");
        Assert.Equal(400, expected.Count('\n'));
        Assert.Equal(expected, await Run("EnableAVX512", "0"));
        Assert.Equal(expected, await Run("EnableAVX2", "0"));
        Assert.Equal(expected, await Run("EnableHWIntrinsic", "0"));
    }

    [Theory]
    [InlineData("--snr NaN", "--snr"), InlineData("--delay -1", "0 to 10000"), InlineData("--frame-symbols 7", "odd")]
    [
        InlineData("--frame-symbols 1e9", "1048576"),
        InlineData("--codebook golden", "ghc-real"),
        InlineData("--fading rayleigh", "jakes")
    ]
    [
        InlineData("--snr 3 --ebn0 3", "--ebn0"),
        InlineData("--rate 0", "--rate"),
        InlineData("--queue-depth 0", "--queue-depth")
    ]
    [
        InlineData("--dealy 3", "--delay"),
        InlineData("--frames", "--frames"),
        InlineData("--doppler-hz 1e6", "--doppler-hz")
    ]
    [InlineData("--csi pilots --delay 0", "after it is sent"), InlineData("--config none.json", "no such file")]
    public async Task A_bad_option_is_refused_in_one_line_before_anything_is_written(string options, string word)
    {
        (await Ghclink($"run --metrics m.csv {options}")).Refused(word);
        Assert.Empty(Directory.GetFiles(Folder));
    }

    [SkippableFact]
    [Trait("Speed", "Slow")]
    public async Task An_existing_file_is_kept_unless_forced_and_an_input_always()
    {
        Repo.NeedLinux();
        Save("m.csv", "precious");
        Save("c.json", "{\"frames\": 5}");
        await Shell("ln c.json hard.json; ln -s c.json soft.json");
        (await Ghclink("run --frames 5 --metrics m.csv")).Refused("m.csv", "--force");
        foreach (string alias in (string[])["c.json", "./c.json", "hard.json", "soft.json"])
        {
            (await Ghclink($"run --config c.json --force --metrics {alias}")).Refused("also an input");
        }

        Assert.Equal(["precious", "{\"frames\": 5}"], [File.ReadAllText(In("m.csv")), File.ReadAllText(In("c.json"))]);
        (await Ghclink("run --frames 5 --metrics m.csv --force")).Succeeded();
        Assert.Equal(6, File.ReadLines(In("m.csv")).Count());
    }

    [SkippableTheory, InlineData("INT"), InlineData("TERM")]
    public async Task A_signal_drains_flushes_and_prints_the_summary(string signal)
    {
        Repo.NeedLinux();

        // A test run started in the background inherits an ignored SIGINT.
        Process run = StartProgram(
            "bash",
            ["-c", $"exec env --default-signal {ToolCommand} run --metrics m.jsonl --json"]
        );
        await Until(() => new FileInfo(In("m.jsonl")) is { Exists: true, Length: > 0 });
        await Signal(run, signal);
        JsonElement summary = JsonElement.Parse((await Finish(run)).Succeeded().Output);
        Assert.Equal(Rows("m.jsonl").Length, summary.GetProperty("frames").GetInt32());
    }

    [
        SkippableTheory,
        InlineData("--metrics /dev/full", "No space left"),
        InlineData("--metrics - | head -n 1", "Broken pipe")
    ]
    public async Task A_full_disk_or_a_closed_pipe_ends_an_endless_run_with_the_cause(string options, string cause)
    {
        Repo.NeedLinux();
        Outcome outcome = await Shell($"{ToolCommand} run {options}");
        Assert.Equal(1, outcome.ExitCode);
        Assert.Contains(cause, outcome.Error.TrimEnd().Split('\n')[^1]);
    }

    [Fact]
    public async Task It_says_when_it_radiates_extra_power_and_when_it_cannot_keep_up()
    {
        Outcome outcome = (await Ghclink("run --power paper --rate 1000G --duration 1.2s")).Succeeded();
        Assert.Contains("3.21 dB more than unit power", outcome.Error);
        Assert.Contains("were late", outcome.Error);
        Assert.Matches(@"(?m)^\d\.\d s: \d+ frames", outcome.Error);
        Assert.DoesNotContain('\e', outcome.Error);
    }

    private static string WithoutLatency(string rows) => Latency().Replace(rows, "");

    [GeneratedRegex("\"latency_us\":[0-9.]+")]
    private static partial Regex Latency();
}
