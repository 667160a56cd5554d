using System.Text.Json.Nodes;
using GhcLink.Pipeline;

namespace GhcLink.Cli;

/// <summary>What <c>broker</c> says before and after it runs.</summary>
internal sealed class BrokerSummary(IReadOnlyList<BrokerDirection> directions, double sampleRate)
{
    /// <summary>A radio's power moves by a few decibels with its load, which is no mistake in the config.</summary>
    private const double FarDb = 6;

    private readonly Row[] rows =
    [
        .. directions.SelectMany(direction => direction.Routes.Select(route => new Row(direction, route))),
    ];

    public void Announce() =>
        Terminal.Say(Messages.Table(rows.Select(row => (row.Label, row.DescribeChannel()))).TrimEnd());

    public void Report(bool asJson)
    {
        Terminal.Say(Messages.Table(rows.Select(row => (row.Label, row.DescribeResult(sampleRate)))).TrimEnd());
        foreach (Row row in rows)
        {
            Remark(row);
        }

        if (asJson)
        {
            var json = new JsonObject
            {
                ["sample_rate"] = sampleRate,
                ["downlink"] = ToJson("downlink"),
                ["uplink"] = ToJson("uplink"),
                ["version"] = ProductVersion.Text,
            };
            Terminal.Print(json.ToJsonString() + "\n");
        }
    }

    private static void Remark(Row row)
    {
        ChannelSetup setup = row.Open.Route.Setup;
        if (row.PowerDb - row.ReferenceDb is double excess && Math.Abs(excess) > FarDb)
        {
            Terminal.Warn(
                $"{row.Label}: the input was {Math.Abs(excess):0.0} dB {(excess > 0 ? "above" : "below")} "
                    + "reference-power, and so was its SNR against the one set; to match it, give "
                    + $"\"reference-power\": \"{row.PowerDb:0.0}dB\""
            );
        }

        if (row.Direction.Samples >= setup.Samples)
        {
            Terminal.Say($"note: {row.Label}: the channel trace has ended, and so has the run");
        }

        if (row.Open.Channel.Unreached is > 0 and int left)
        {
            Terminal.Say($"note: {row.Label}: the run ended before {left} of its {setup.Config.Changes.Count} changes");
        }
    }

    private JsonArray ToJson(string direction) =>
        [.. rows.Where(row => row.Direction.Name == direction).Select(row => row.ToJson())];

    /// <summary>One terminal in one direction.</summary>
    private sealed record Row(BrokerDirection Direction, OpenRoute Open)
    {
        public string Label => $"{TerminalName} {Direction.Name}";

        public double? PowerDb => Open.Input.Power is double power ? Decibels.FromPower(power) : null;

        public double ReferenceDb => Decibels.FromPower(Open.Route.ReferencePower);

        private string TerminalName => (Direction.Name == "downlink" ? Open.Route.To : Open.Route.From).Name;

        private LinkSettings Settings => Open.Route.Setup.Settings;

        private long LostSamples => Open.Input.Losses.Samples + Open.Output.Losses.Samples;

        private bool HasUncountedLosses => Open.Input.Losses.Uncounted || Open.Output.Losses.Uncounted;

        public string DescribeChannel() =>
            $"{string.Join(", ", Open.Route.From.Tx)} to {string.Join(", ", Open.Route.To.Rx)}; "
            + $"SNR {Settings.SnrDb:0.##} dB against {ReferenceDb:0.##} dBFS, seed {Settings.Seed}";

        public string DescribeResult(double sampleRate) =>
            $"{Direction.Samples:N0} samples ({Direction.Samples / sampleRate:0.000} s), "
            + (PowerDb is double power ? $"input power {power:0.00} dBFS, " : "no signal, ")
            + $"latency {Open.Channel.Latency} samples, {Open.Input.Losses.NotFinite:N0} zeroed, "
            + $"{LostSamples:N0} lost{(HasUncountedLosses ? " and perhaps more" : "")}";

        public JsonObject ToJson() =>
            new()
            {
                ["terminal"] = TerminalName,
                ["samples"] = Direction.Samples,
                ["silent_samples"] = Open.Input.SilentSamples,
                ["input_power_db"] = PowerDb,
                ["reference_power_db"] = ReferenceDb,
                ["snr_db"] = Settings.SnrDb,
                ["seed"] = Settings.Seed,
                ["latency_samples"] = Open.Channel.Latency,
                ["zeroed_samples"] = Open.Input.Losses.NotFinite,
                ["lost_samples"] = LostSamples,
                ["uncounted_losses"] = HasUncountedLosses,
            };
    }
}
