namespace GhcLink.Cli;

internal sealed class CodebookCommand : ToolCommand
{
    private readonly Argument<string> name = new("name")
    {
        Description = "A codebook's name or file",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly SettingFlags settings = new(SettingTable.For(SettingUse.Link));
    private readonly Option<bool> json = Switch("--json", "Print it as a file that --codebook reads");

    public CodebookCommand()
        : base("codebook", "Show a codebook's entries, power, distances and theoretical BER, as the link would send it")
    {
        Arguments.Add(name);
        this.AddAll([.. settings.Options, json]);
    }

    protected override void Run()
    {
        SettingValues values = settings.Read(Parsed).Values;
        if (Parsed.GetValue(name) is string given)
        {
            values["codebook"] = new SettingValue(given, "codebook");
        }

        // A codebook has no receiver and no MCS, so these need not be given for the link's rules to hold.
        string? layers = values.GetValueOrDefault("layers")?.Text.Trim().ToLowerInvariant();
        SettingValues implied = layers is null or "off" ? [] : new() { ["rx-antennas"] = new("4", "--rx-antennas") };
        if (layers == "auto")
        {
            implied["mcs"] = new("auto", "--mcs");
        }

        LinkSettings link = values.Over(implied).Parse(Terminal.Warn)(new RunConfig()).Link;
        string report = CodebookReport.For(link, Parsed.GetValue(json), Terminal.Warn);
        Interrupts.BeginOutput();
        Terminal.Print(report);
    }
}
