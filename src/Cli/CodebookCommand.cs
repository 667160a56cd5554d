namespace GhcLink.Cli;

internal sealed class CodebookCommand : Command
{
    private readonly Argument<string> name = new("name")
    {
        Description = "A codebook's name or file",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly SettingFlags settings = new(SettingTable.For(SettingUse.Link));
    private readonly Option<bool> json = CommandLine.Switch("--json", "Print it as a file that --codebook reads");

    public CodebookCommand()
        : base("codebook", "Show a codebook's entries, power, distances and theoretical BER, as the link would send it")
    {
        Arguments.Add(name);
        this.AddAll([.. settings.Options, json]);
        SetAction(Run);
    }

    private int Run(ParseResult parsed)
    {
        using var interrupts = new Interrupts();
        SettingValues values = settings.Read(parsed).Values;
        if (parsed.GetValue(name) is string given)
        {
            values["codebook"] = new SettingValue(given, "codebook");
        }

        LinkSettings link = values.Parse(Terminal.Warn)(new RunConfig()).Link;
        string report = CodebookReport.For(link, parsed.GetValue(json), Terminal.Warn);
        interrupts.BeginOutput();
        Terminal.Print(report);
        return ExitCode.Done;
    }
}
