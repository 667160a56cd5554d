namespace GhcLink.Cli;

/// <summary>The waveform's flags and some more of the link's, for one end of the modem.</summary>
/// <param name="own">That end's settings, each with its help if the link's does not fit.</param>
internal sealed class ModemFlags(params (string Name, string? Help)[] own)
{
    private readonly SettingFlags settings = new([
        .. own.Prepend(
                ("resource-blocks", "The width in groups of 12 subcarriers, 6 to 273; the same at both ends [106]")
            )
            .Prepend(("scs", "The subcarrier spacing, 15k or 30k; the same at both ends [15k]"))
            .Select(each => WithHelp(SettingTable.All.First(setting => setting.Name == each.Item1), each.Item2)),
    ]);

    /// <summary>It is there only to be refused with a reason.</summary>
    private readonly Option<string> layers = new("--layers") { Hidden = true };

    public IEnumerable<Option> Options => [.. settings.Options, layers];

    /// <summary>The payload's file, which a user could take for a place of samples.</summary>
    public static string Bytes(ParseResult parsed, Option<string> option) =>
        parsed.Need(option) is var path && ZeroMQAddress.IsOne(path)
            ? throw new InvalidInputException(
                option.Name,
                "is for bytes, and only samples go on sockets; use a file or -"
            )
            : path;

    public string? ConfigPath(ParseResult parsed) => settings.ConfigPath(parsed);

    /// <summary>Gives the link that the flags and the config make of a coded one with one antenna.</summary>
    public (ModemFormat Format, RunConfig Config, SettingValues Given) Read(ParseResult parsed)
    {
        ConfigFile given = settings.Read(parsed);
        BadInput.ThrowIf(
            parsed.GetValue(layers) is not null || given.LeftOut.Contains("layers"),
            "--layers",
            "the modem sends only the Alamouti code, since its header has no rank; layers are for run, sweep and net"
        );
        Describe.NoteLeftOut(
            given with
            {
                LeftOut = [.. given.LeftOut.Concat(given.Changes is null ? [] : ["changes"]).Except(["waveform"])],
            },
            Terminal.Messages
        );
        if (given.Values.TryGetValue("resource-blocks", out SettingValue? blocks))
        {
            int count = Quantity.At(blocks.Place, blocks.Text, Quantity.Int32);
            BadInput.ThrowIfOutside(
                blocks.Place,
                count,
                ModemFormat.FewestResourceBlocks,
                OfdmFormat.MaxResourceBlocks
            );
        }

        given.Values["waveform"] = new SettingValue("ofdm", "--waveform");
        RunConfig config = given.Values.Parse(Terminal.Warn)(
            new RunConfig
            {
                Link = new() { Antennas = 1, Mcs = 0 },
            }
        );
        return (new ModemFormat(config.Link.Ofdm!), config, given.Values);
    }

    private static Setting WithHelp(Setting setting, string? help) => setting with { Help = help ?? setting.Help };
}
