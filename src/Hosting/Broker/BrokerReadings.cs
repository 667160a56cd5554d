namespace GhcLink.Hosting;

/// <summary>What <c>broker</c> reports, with a part for each terminal in each direction.</summary>
internal sealed class BrokerReadings : SampleReadings
{
    /// <summary>A radio's power moves with its load. An idle LTE cell is 8 dB under a full one.</summary>
    private const double FarAboveDb = 6,
        FarBelowDb = -10;

    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(250);
    private static readonly string[] DirectionNames = ["downlink", "uplink"];

    private readonly Broker broker;
    private readonly Row[] rows;
    private long[]? lostInRun;

    public BrokerReadings(Broker broker)
        : base("broker", name: null, broker.SampleRate)
    {
        this.broker = broker;
        rows =
        [
            .. broker.Directions.SelectMany(direction => direction.Routes.Select(route => new Row(direction, route))),
        ];
        broker.Stopping.Register(() => lostInRun = [.. rows.Select(row => row.Losses.Sum(each => each.Samples))]);
        foreach (string name in DirectionNames)
        {
            Parts(name, [.. rows.Where(row => row.Direction.Name == name).Select(TableOf)]);
        }
    }

    public override LinkState State =>
        Outcome == LinkState.Completed && rows.Any(row => row.TraceHasEnded) ? LinkState.ChannelEnded : Outcome;

    public override StageLoad[] Loads() =>
        [
            .. broker.Directions.SelectMany(each =>
                each.Loads().Select(load => load with { Name = $"{each.Name} {load.Name}" })
            ),
        ];

    /// <summary>A cell always has samples under way when it stops, and its radios may leave before it does.</summary>
    public override IEnumerable<string> StrictLosses() =>
        rows.SelectMany((row, index) =>
        {
            JsonObject fields = TableOf(row).ToJson(Outlets.Summary);
            fields["lost_samples"] = lostInRun?[index];
            fields.Remove("uncounted_losses");
            return LossCheck
                .In(fields)
                .Concat(broker.SocketsOf(row.Input.Radio).Restarts > 0 ? ["restarts"] : [])
                .Select(loss => $"{row.Label} {loss}");
        });

    public override void Serve(Dashboard page)
    {
        ChannelPanel[] panels = Array.ConvertAll(rows, row => new ChannelPanel(row.Channel));
        ReadingTable[] details = [.. rows.Select(_ => new ReadingTable())];
        Field("title",
            () => $"Broker, {Describe.Some(rows.DistinctBy(row => row.Terminal).Count(), "terminal")}", Outlets.Page);
        foreach ((int index, Row row) in rows.Index())
        {
            row.Direction.Watcher += block => panels[index].Observe(block, row.Route.Sender, row.Route.Receiver);
            panels[index].Show(details[index], page, prefix: $"route_{index}_");
            page.Banner(() => row.WrongReference("is"));
            details[index].Field("readings", TableOf(row).Legend);
        }

        foreach (BrokerDirection direction in broker.Directions)
        {
            Array.ForEach(direction.Senders, each => ShowLosses(page, each.Losses, $"from {each.Radio.Name}, "));
            Array.ForEach(direction.Receivers, each => ShowLosses(page, each.Losses, $"to {each.Radio.Name}, "));
        }

        page.Lookups["routes"] = key =>
            int.TryParse(key, out int index) && index >= 0 && index < rows.Length
                ? Reply.Json(details[index].ToJson(Outlets.Page))
                : Reply.Error(
                    404,
                    $"the routes are numbered from 0 to {rows.Length - 1}: the downlinks, then the uplinks"
                );
        page.Settings = () =>
            new(
                from each in rows.Zip(panels)
                from setting in each.Second.Settings()
                select KeyValuePair.Create($"{each.First.Label} {setting.Key}", setting.Value?.DeepClone())
            );
        page.Actions["settings"] = request =>
        {
            // Both directions are checked before either changes.
            SettingValues ValuesFor(Row row) => page.ReadChange(request, row.Label, "terminal", "direction");
            var changes = Addressed(request)
                .Select(index => (rows[index].Channel, Change: panels[index].Check(ValuesFor(rows[index]))))
                .ToList();
            changes.FindAll(each => each.Change is not null).ForEach(each => each.Channel.Change(each.Change!));
            return Dashboard.Accepted;
        };
    }

    public void Announce(Messages messages)
    {
        messages.Say(Table(row => row.DescribeRoute()));
        foreach (Row row in rows.Where(row => row.Channel.Setup.Model is RayFile))
        {
            messages.Say($"{row.Label}: {DescribeChannel.Paths(row.Channel.Settings, 0)}");
        }

        if (broker.Directions[^1].NoiseFloor is double floor)
        {
            messages.Say(
                $"The base station's noise is {Decibels.FromPower(floor):0.##} dBFS. Each uplink is scaled to its SNR."
            );
        }
    }

    /// <summary>Warns of each wrong reference power once, soon after its radio has begun to send.</summary>
    public IDisposable WatchLevels(Action<string> warn)
    {
        // A radio is judged at the second look that finds a signal, so that it is not by its first few samples.
        int[] looks = new int[rows.Length];
        void Look(object? _)
        {
            foreach ((int index, Row row) in rows.Index())
            {
                bool isDue = row.PowerDb is not null && Interlocked.Increment(ref looks[index]) == 2;
                if (isDue && row.WrongReference("is") is string warning)
                {
                    warn(warning);
                }
            }
        }

        return new Timer(Look, null, LookInterval, LookInterval);
    }

    public override string? Summarise(Messages messages)
    {
        messages.Say(Table(row => row.DescribeResult(broker.SampleRate)));
        foreach (Row row in rows)
        {
            messages.WarnOf(row.WrongReference("was"));
            if (row.TraceHasEnded)
            {
                messages.Note(
                    $"{row.Label}: the {DescribeChannel.Recording(row.Channel.Settings)} has ended, and so has the run"
                );
            }

            ChannelReadings.NoteUnreached(row.Channel, note => messages.Note($"{row.Label}: {note}"));
        }

        return null;
    }

    private ReadingTable TableOf(Row row)
    {
        var table = new ReadingTable(new("terminal", row.Terminal), new("direction", row.Direction.Name));
        table.Field("terminal", () => row.Terminal);
        table.Count("samples", Sample, "Samples passed on, for each antenna", () => row.Direction.Samples);
        table.Count("silent_samples", Sample, "Those that were zero on every antenna", () => row.Input.SilentSamples);
        table.Gauge("input_power_db", "dBFS", "The mean power of the others", () => row.PowerDb);
        ChannelReadings.AddChannel(table, row.Channel);
        AddLosses(table, row.Losses);
        AddZeroed(table, row.Input.Losses);
        RadioSockets sender = broker.SocketsOf(row.Input.Radio);
        table.Count("restarts", "{restart}", "Restarts of the sender", () => sender.Restarts);
        table.Count("filled_samples", Sample, "Zeros put in to keep its timing", () => sender.FilledSamples);
        table.Count("dropped_samples", Sample, "Samples left out to keep its timing", () => sender.DroppedSamples);
        table.Gauge("scale_db", "dB", "The gain that gives it its SNR against the receiver's one noise floor",
            () => Decibels.FromPower(row.Channel.OutputGain?.Invoke(row.Channel.Settings) ?? 1), Outlets.Json);
        table.Field("seed", () => row.Channel.Settings.Seed);
        table.Field("changes",
            () => row.Channel.ToJson(withRate: false)["changes"]?.DeepClone() ?? new JsonArray(), Outlets.Summary);
        return table;
    }

    /// <summary>The routes that a request names: a terminal's, in one direction or in all that it has.</summary>
    private int[] Addressed(JsonElement request)
    {
        string? Text(string key) =>
            JsonFile.Find(request, key) is JsonElement value ? JsonFile.Text(value, $"request: {key}") : null;
        string? terminal = Text("terminal"),
            direction = Text("direction")?.ToLowerInvariant();
        Row[] own = Array.FindAll(rows, row => row.Terminal == terminal);
        BadInput.ThrowIf(
            own.Length == 0,
            "request: terminal",
            $"name one of {string.Join(", ", rows.Select(row => row.Terminal).Distinct())}"
        );
        Row[] chosen = Array.FindAll(own, row => direction is null || row.Direction.Name == direction);
        BadInput.ThrowIf(
            chosen.Length == 0,
            "request: direction",
            $"use {string.Join(" or ", own.Select(row => row.Direction.Name))}, or leave it out"
        );
        return Array.ConvertAll(chosen, row => Array.IndexOf(rows, row));
    }

    private string Table(Func<Row, string> describe) =>
        Messages.Table(rows.Select(row => (row.Label, describe(row)))).TrimEnd();

    /// <summary>One terminal in one direction.</summary>
    private sealed record Row(BrokerDirection Direction, LiveRoute Route)
    {
        public LiveChannel Channel => Route.Channel;

        public RadioInput Input => Direction.Senders[Route.Sender];

        public string Terminal => (Direction.Name == "downlink" ? Output.Radio : Input.Radio).Name;

        public string Label => $"{Terminal} {Direction.Name}";

        public double? PowerDb => Input.Power is double power ? Decibels.FromPower(power) : null;

        public Losses[] Losses => [Input.Losses, Output.Losses];

        public bool TraceHasEnded => Direction.Samples >= Channel.Setup.Samples;

        private RadioOutput Output => Direction.Receivers[Route.Receiver];

        public string? WrongReference(string verb) =>
            PowerDb is double power && power - Channel.ReferenceDb is var excess and (> FarAboveDb or < FarBelowDb)
                ? $"{Label}: the input {verb} {Math.Abs(excess):0.0} dB {(excess > 0 ? "above" : "below")} "
                    + $"reference-power, and so {verb} its SNR against the one set; to match it, give "
                    + $"\"reference-power\": \"{power:0.0}dB\""
                : null;

        public string DescribeRoute() =>
            $"{string.Join(", ", Input.Radio.Tx)} to {string.Join(", ", Output.Radio.Rx)}; SNR "
            + $"{Channel.Settings.SnrDb:0.##} dB against {Channel.ReferenceDb:0.##} dBFS, seed {Channel.Settings.Seed}";

        public string DescribeResult(double sampleRate) =>
            $"{Direction.Samples:N0} samples ({Direction.Samples / sampleRate:0.000} s), "
            + (PowerDb is double power ? $"input power {power:0.00} dBFS, " : "no signal, ")
            + $"latency {Channel.Latency} samples, {Input.Losses.NotFinite:N0} zeroed, "
            + $"{Losses.Sum(each => each.Samples):N0} lost"
            + (Losses.Any(each => each.Uncounted) ? " and perhaps more" : "");
    }
}
